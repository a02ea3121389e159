"""The words of every language, from `languages/`, and the one way to find them in a phrase.

A language's file has these sections, each optional, with lists that commas separate:

    headers         for each key of a row and each role in records; the likeliest first
    header_words    what may stand in a header beside those, by its sort; compounds.py has the rules
    events          the parts of a phrase that says what happened; `*` stands for the rest of a word
    alone           what names an event only when it is the whole cell
    units           units of age, which count wherever they stand
    short_units     those that may be other words, and so count only beside a number or alone in brackets
    unclear_units   those that may be one unit or another
    intervals       words such as `monthly`, by the time that they stand for
    magnitudes      by their factor
    currencies      by their ISO code
    choices         for the words that a key may take, such as the names of lifetimes
    words           yes and no, months, totals and the like
"""

import functools
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator
from importlib import resources
from typing import Generic, TypeVar

_Meaning = TypeVar("_Meaning")

# Where two headers fit one role, that of the earlier language is taken.
_FIRST = ("en", "de", "fr", "es", "vi", "zh")
_HAN = "\u3400-\u9fff"
_TOKEN = re.compile(rf"\d+|[{_HAN}]|[^\W\d_{_HAN}]+|[,;:?/$£¤¥€฿\u20a0-\u20bf]")
_PLAIN_LETTERS = str.maketrans("đıłø", "dilo")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@functools.cache
def _languages() -> dict[str, dict[str, dict[str, str]]]:
    folder = resources.files("optim.reading.vocabulary") / "languages"
    files = {file.name.removesuffix(".toml"): file for file in folder.iterdir() if file.name.endswith(".toml")}
    return {name: tomllib.loads(files[name].read_text("utf-8")) for name in (*_FIRST, *sorted(files.keys() - _FIRST))}


def lists(section: str) -> Iterator[tuple[str, str, list[str]]]:
    """The language, key and words of each list in a section."""
    for language, sections in _languages().items():
        for key, words in sections.get(section, {}).items():
            yield language, key, [word.strip() for word in words.split(",") if word.strip()]


def words_for(section: str, *keys: str) -> list[str]:
    """The words of these keys in all languages."""
    found = (word for key in keys for sections in _languages().values() for word in _listed(sections, section, key))
    return list(dict.fromkeys(filter(None, found)))


def _listed(sections: dict[str, dict[str, str]], section: str, key: str) -> Iterator[str]:
    return map(str.strip, sections.get(section, {}).get(key, "").split(","))


def folded(text: str) -> str:
    """In lower case and without accents, which people type or leave out as their keyboard allows."""
    letters = unicodedata.normalize("NFKD", text[:200].casefold())
    if letters.isascii():
        return letters
    return "".join(letter for letter in letters.translate(_PLAIN_LETTERS) if not unicodedata.combining(letter))


def tokens(text: str) -> tuple[str, ...]:
    """Words with their accents, numbers, signs of money and punctuation. Each Chinese character is one."""
    lower = unicodedata.normalize("NFKC", text[:400]).casefold()
    return tuple(_TOKEN.findall(lower.replace("i\u0307", "i").replace("ı", "i")))  # Turkish capitals blur the two


def spellings(word: str) -> list[str]:
    """As written, and as typed with no accents. Other accents make another word: `lõi` is not `lỗi`."""
    return list(dict.fromkeys((word, folded(word), word.translate(_UMLAUTS))))


class Lexicon(Generic[_Meaning]):
    """Terms of one or more words. Of two meanings for one spelling, the first holds."""

    def __init__(self, terms: Iterable[tuple[str, _Meaning]]) -> None:
        self._meanings: dict[tuple[str, ...], _Meaning] = {}
        for term, meaning in terms:
            for spelling in spellings(term):
                self._meanings.setdefault(tokens(spelling), meaning)
        self._longest = max(map(len, self._meanings))

    def get(self, words: tuple[str, ...]) -> _Meaning | None:
        return self._meanings.get(words)

    def scan(self, words: tuple[str, ...]) -> Iterator[tuple[str, _Meaning | None]]:
        """Each term, the longest first, with its meaning; and each other word with None."""
        start = 0
        while start < len(words):
            ends = range(min(len(words), start + self._longest), start, -1)
            end = next((end for end in ends if words[start:end] in self._meanings), start + 1)
            yield " ".join(words[start:end]), self._meanings.get(words[start:end])
            start = end
