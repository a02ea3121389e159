"""How likely a word is in each language, judged by a sample of its words."""

import functools
import math
import tomllib
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from importlib import resources
from itertools import pairwise
from typing import NamedTuple

Spelling = Callable[[str], float]  # the log probability of a word in lower case

_EDGE = " "
_FOREIGN_LETTER = 1e-5
_TRUST = 0.4  # in a count, against the vaguer estimate behind it; low, since the samples are small
# The part of each large character set that everyday text keeps to: its last lead byte, and its size.
_EVERYDAY = {
    "gb18030": ("gb2312", 0xD7, 3800),
    "cp932": ("shift_jis", 0x98, 3200),
    "cp949": ("euc_kr", 0xC8, 2400),
    "cp950": ("big5", 0xC6, 5400),
}


class Language(NamedTuple):
    pages: list[str]
    weight: float
    spelling: Spelling
    latin: bool = False


@functools.cache
def languages() -> list[Language]:
    found = []
    for entry in tomllib.loads((resources.files(__package__) / "spellings.toml").read_text("utf-8")).values():
        pages = entry["pages"].split()
        if words := lowered(entry.get("words", "")).split():
            found.append(Language(pages, entry["weight"], _Letters(words), any(map(str.isascii, words))))
        else:
            found.append(Language(pages, entry["weight"], _Characters(entry["characters"], pages[0])))
    return found


def lowered(word: str) -> str:
    return word.replace("İ", "i").lower()


@functools.cache
def _sort(letter: str) -> str:
    """Vowels stand where other vowels do, and so do consonants."""
    base = unicodedata.normalize("NFD", letter)[0]
    return _EDGE if letter == _EDGE else "vowel" if base in "aeiouyæøœıаеиоуыэюяіαεηιουω" else "consonant"


class _Letters:
    """Each letter given the two before it, falling back on one, and then on vowels and consonants (Witten-Bell)."""

    def __init__(self, words: Iterable[str]) -> None:
        self._after: dict[str, Counter[str]] = defaultdict(Counter)
        self._sorts_after: dict[str, Counter[str]] = defaultdict(Counter)
        self._of_sort: dict[str, Counter[str]] = defaultdict(Counter)
        self._known: dict[str, float] = {}
        for word in words:
            for first, second, letter in _triples(word):
                self._after[first + second][letter] += 1
                self._after[second][letter] += 1
                self._sorts_after[_sort(first) + _sort(second)][_sort(letter)] += 1
                self._of_sort[_sort(letter)][letter] += 1
        self._latin = "a" in self._of_sort["vowel"]

    def __call__(self, word: str) -> float:
        return sum(self._log_chance(*triple) for triple in _triples(word))

    def _log_chance(self, first: str, second: str, letter: str) -> float:
        if (key := first + second + letter) in self._known:
            return self._known[key]
        sorts, alike = self._sorts_after[_sort(first) + _sort(second)], self._of_sort[_sort(letter)]
        chance = _FOREIGN_LETTER
        if count := alike[letter] or 0.5 * (self._latin and letter.isascii()):
            chance = (sorts[_sort(letter)] + 0.5) / (sorts.total() + 1.5) * count / max(alike.total(), 1)
        for context in (second, first + second):
            if seen := self._after.get(context):
                chance = (_TRUST * seen[letter] + len(seen) * chance) / (_TRUST * seen.total() + len(seen))
        return self._known.setdefault(key, math.log(chance))


def _triples(word: str) -> Iterable[tuple[str, str, str]]:
    return zip(2 * _EDGE + word, _EDGE + word, word + _EDGE, strict=False)


class _Characters:
    """Each character by itself: a common one, an everyday one, or a rare one."""

    def __init__(self, common: str, page: str) -> None:
        self._common = frozenset(common) - {"\n"}
        self._core, self._last_lead, self._size = _EVERYDAY[page]

    def __call__(self, word: str) -> float:
        scripts = sum(a.isascii() != b.isascii() for a, b in pairwise(word))
        return sum(math.log(0.7 * self._chance(character)) for character in word) - 3 * scripts - 1

    def _chance(self, character: str) -> float:
        if character.isascii():
            return 1 / 26
        if character in self._common:
            return 0.75 / len(self._common)
        code = character.encode(self._core, "ignore")
        everyday = character >= "\u3041" and len(code) == 2 and code[0] <= self._last_lead
        return (0.24 if everyday else 0.002 if code else 0.0002) / self._size
