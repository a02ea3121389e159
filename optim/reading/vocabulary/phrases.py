"""The parts of a phrase that says what happened, and what its negations do to them."""

import functools
import re
from typing import NamedTuple

from optim.reading.vocabulary.lexicon import Lexicon, lists, spellings, tokens, words_for

# A word in two lists, as `ne` may be in two languages, counts in the earlier: a negation is never passed over.
_DENIALS = ("not", "without")
_EVENTS = ("failure", "preventive", "installation", "replacement", "retired", "running", "visit", "topic")
_SORTS = (*_DENIALS, *_EVENTS, "doubt", "intent", "halt", "flaw", "before", "free", "job", "filler")
_FAULTS = ("failure", "flaw")  # a flaw, such as `damage`, need not be a failure; but with none, nothing failed
_UNKNOWN, _PAUSE, _NO_FAILURE = "unknown", "pause", "no failure"
_SIGNS = {",": _PAUSE, ";": _PAUSE, ":": _PAUSE, "/": _PAUSE, "?": "doubt"}
_CODE = re.compile(
    r"\b[A-Za-z]{1,3}\d\w*|\b\d+[A-Za-z]{1,3}\b"
)  # PM01 is a breakdown in one plant, and not in the next
_LONGEST_ENDING = 3  # letters that inflect a stem; more make another word of it
_SHORT = re.compile("[a-z]{1,4}")  # a foreign word of so few letters may be an English word or code


class Term(NamedTuple):
    sort: str
    english: bool = False


class Parts(NamedTuple):
    """What a phrase names, whether it denies a failure, and whether every word of it is known."""

    named: frozenset[str]
    no_failure: bool
    whole: bool


class _Terms:
    def __init__(self) -> None:
        listed = sorted(
            ((word, Term(sort, language == "en")) for language, sort, words in lists("events") for word in words),
            key=lambda entry: _SORTS.index(entry[1].sort) if entry[1].sort in _SORTS else len(_SORTS),
        )
        listed = [(word, term) for word, term in listed if term.sort in _SORTS]
        self.exact = Lexicon((word.strip("*"), term) for word, term in listed)
        spelt = [
            (word, "".join(tokens(each)), term) for word, term in listed if "*" in word for each in spellings(word)
        ]
        self.stems = {stem: term for word, stem, term in spelt if word[-1] == "*"}
        self.tails = {tail: term for word, tail, term in spelt if word[0] == "*"}
        self.endings = words_for("events", "endings")

    def within(self, word: str) -> list[Term]:
        """The terms in a word that no list has: `Lagerschaden` is an unknown word and a failure."""
        for ending in self.endings:
            head, _, rest = word.rpartition(ending)
            if head and len(rest) < _LONGEST_ENDING:
                found = (self.exact.get((spelling,)) for spelling in (head, head.removesuffix("s")))
                if any(term and term.sort in _FAULTS for term in found):
                    return [Term(_NO_FAILURE)]
        for cut in range(min(len(word), 40) - 1, 0, -1):
            if term := self.stems.get(word[:cut]):
                return [term] if len(word) - cut <= _LONGEST_ENDING else [term, Term(_UNKNOWN)]
            if term := self.tails.get(word[-cut:]):
                return [self.exact.get((word[:-cut],)) or Term(_UNKNOWN), term]
        return [Term(_SIGNS.get(word, _UNKNOWN))]


@functools.cache
def _terms() -> _Terms:
    return _Terms()


def sorts_in(label: str) -> list[str]:
    """The sort of each term of a phrase, in order."""
    scanned = list(_terms().exact.scan(tokens(_CODE.sub(" code ", label[:400]))))
    found = [(word, each) for word, term in scanned for each in ([term] if term else _terms().within(word))]
    english = any(term.english and term.sort in _EVENTS for _, term in found)
    english &= not any(term.sort in _FAULTS and not term.english and not _SHORT.fullmatch(word) for word, term in found)
    return [
        _UNKNOWN
        if english and not term.english and _SHORT.fullmatch(word) and term.sort in _SORTS[len(_DENIALS) :]
        else term.sort
        for word, term in found
    ]


def parts_of(label: str) -> Parts | None:
    """None if a word of the phrase may turn it round in a way that is not understood."""
    sorts = _with_denials_applied(sorts_in(label))
    for place, sort in enumerate(sorts):
        before, after = sorts[place - 1 : place] if place else [], sorts[place + 1 :]
        aside = before == [_PAUSE] and after[:1] == [_UNKNOWN]  # as in `failure, possible overload`
        if (
            sort == "not"
            or (sort == "doubt" and not aside)
            or (sort == "intent" and "failure" not in sorts[:place])
            or (sort == "intent" and not {"replacement", "job", _PAUSE}.intersection(sorts))
            or (sort in ("halt", "flaw") and "running" in sorts)
            or (sort == "flaw" and not {"failure", "preventive", "replacement", "visit"}.intersection(sorts))
            or (sort == "free" and "failure" in sorts)
            or (sort == "without" and ("failure" in after or after[:1] != [_UNKNOWN]))
        ):
            return None
    named = {sort for sort in sorts if sort in _EVENTS}
    whole = all(sort in (*_EVENTS, _PAUSE, _NO_FAILURE, "job") for sort in sorts)
    if "topic" in named:  # `oil` names a visit, unless it is the oil pump that failed
        named, whole = (named - {"topic"}, False) if "failure" in named else (named - {"topic"} | {"visit"}, whole)
    return Parts(frozenset(named), _NO_FAILURE in sorts, whole)


def _with_denials_applied(sorts: list[str]) -> list[str]:
    """Without fillers, and with each failure and the word that denies it made one."""
    kept: list[str] = []
    for place, sort in enumerate(sorts):
        ends = all(later in ("filler", _PAUSE) for later in sorts[place + 1 :])
        if sort in _FAULTS and kept and kept[-1] in (*_DENIALS, "before", "free") and not _names_more(sorts, place):
            kept[-1] = _NO_FAILURE
        elif sort in _FAULTS and kept and kept[-1] == _NO_FAILURE:  # two words for one thing, as in 无故障损坏
            kept.append(_UNKNOWN)
        elif sort == "free" and place and sorts[place - 1] in _FAULTS and _UNKNOWN not in sorts[place:]:
            kept[-1] = _NO_FAILURE
        elif sort in _DENIALS and ends and (last := kept[-2 if kept[-1:] == [_PAUSE] else -1 :]) and last[0] in _FAULTS:
            kept[-len(last) :] = [_NO_FAILURE]
        elif sort != "filler":
            kept.append(sort)
    return kept


def _names_more(sorts: list[str], place: int) -> bool:
    """`no wear failure` denies only one kind of failure."""
    return sorts[place] == "flaw" and "failure" in sorts[place:]
