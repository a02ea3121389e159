"""What a header of an FMEA worksheet says. Forms differ too much to list whole headers, so it is read by terms."""

import difflib
import functools
import re
import tomllib
from importlib import resources
from typing import NamedTuple

from optim.reading.vocabulary.lexicon import Lexicon, spellings, tokens, words_for
from optim.reading.vocabulary.units import is_unit, is_unit_word

RATINGS = ("severity", "occurrence", "detection")
# What the rows may be about, the narrowest first.
SUBJECTS = ("component", "item", "equipment", "step", "system", "description")

_SORTS = (
    *(*RATINGS, "impact", "likelihood", "rpn", "mode", "failure", "cause", "effect", "action", *SUBJECTS, "name"),
    *("code", "before", "now", "after", "measure", "share", "per", "rate", "filler"),
)
_FROM_TABLES = {**{rating: rating for rating in RATINGS}, "modes": "mode", "component": "component"}
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z])(?=[A-Z]{3})")
_UPRIGHT = re.compile(r"^[^\W\d](?: [^\W\d]){2,}(?!\w)")  # a letter to a line, over a narrow column
_PLURAL = re.compile(r"(?<=\w)\(s\)")
_PRIMED = re.compile(r"(?<=[^\W\d])['′’]+\s*\)?$")
_DIVIDED = re.compile(r"/\s*(?:10\s*[\^e⁶⁹]|10{2,}|1[.,]0|1e|[^\W\d])|⁻¹|\^-1|[e^]-0?[69]", re.IGNORECASE)
_EACH = ("a", "an", "each", "al", "ao", "za", "na", "в", "за")  # right before a unit of time
_PERIODS = ("annum", "a", "an", "y", "million", "mh", "demand", "start", "mission", "operation")
_SHORTEST_CUT, _SHORTEST_MISSPELT, _LIKENESS = 4, 6, 0.86


class Header(NamedTuple):
    """The sorts of its terms, its single letters, and whether that is all of it but for numbers and signs."""

    sorts: frozenset[str]
    letters: tuple[str, ...]
    whole: bool

    def has(self, *sorts: str) -> bool:
        return not self.sorts.isdisjoint(sorts)


@functools.cache
def terms() -> dict[str, str]:
    """Each term's sort."""
    text = (resources.files("optim.reading.vocabulary") / "worksheets.toml").read_text("utf-8")
    languages, found = tomllib.loads(text).values(), dict[str, str]()
    for sort in _SORTS:
        listed = (word.strip() for lists in languages for word in lists.get(sort, "").split(","))
        found = dict.fromkeys(filter(None, listed), sort) | found
    return found | {
        word: sort for key, sort in _FROM_TABLES.items() for word in words_for("headers", key) if word not in found
    }


@functools.cache
def _lexicon() -> Lexicon[str]:
    return Lexicon(terms().items())


@functools.lru_cache(maxsize=2**12)
def read_header(header: str) -> Header:
    text = _UPRIGHT.sub(lambda found: found[0].replace(" ", "").lower(), header[:200])
    words = tuple(map(_respelt, tokens(_PLURAL.sub("", _CAMEL.sub(" ", text)))))
    scanned = [(word, sort) for word, sort in _lexicon().scan(words) if word[0].isalpha()]
    letters = tuple(word for word, _ in scanned if len(word) == 1 and word.isascii())
    sorts = [sort for word, sort in scanned if word not in letters] + ["after"] * bool(_PRIMED.search(header))
    return Header(frozenset(filter(None, sorts)), letters, None not in sorts)


def is_rate(header: str) -> bool:
    """Whether a header counts something per unit of time, as `Failures (per million hours)` and `λ` do."""
    said, words = read_header(header), tokens(header)
    timed = any(word.isdigit() or is_unit(word) or is_unit_word(word) for word in words)
    divided = bool(_DIVIDED.search(header)) or said.has("per")
    if said.has("rate") or "rate" in words or words[-2:] == ("p", "a"):
        return True
    if len(words) > 1 and words[-2] in _EACH and is_unit(words[-1]):
        return True
    return divided and (timed or not header.isascii() or words[-1] in _PERIODS)


def may_be_rate(header: str) -> bool:
    """Whether it is per something, or names a unit of time with no number of them, in words that are not known."""
    words = tokens(header)
    timed = any(map(is_unit_word, words)) or (len(words) > 2 and is_unit(words[-1]))
    return read_header(header).has("per") or (timed and not any(map(str.isdigit, words)))


@functools.cache
def _words() -> frozenset[str]:
    return frozenset(word for term in terms() for spelling in spellings(term) for word in tokens(spelling))


def _respelt(word: str) -> str:
    """A rating that is cut short, or a longer word that is slightly misspelt."""
    if len(word) < _SHORTEST_CUT or word in _words():
        return word
    alike = [term for term in terms() if term[0] == word[0]]
    whole = [term for term in alike if term.startswith(word) and terms()[term] in RATINGS and " " not in term]
    near = difflib.get_close_matches(word, alike, 1, _LIKENESS) if len(word) >= _SHORTEST_MISSPELT else []
    return (*whole, *near, word)[0]
