"""Headers that no list has whole, read from their words: `Cost to replace`, `Materialkosten`, `平均使用寿命`."""

import functools
from collections import defaultdict
from typing import NamedTuple

from optim.reading.vocabulary.headers import header_key
from optim.reading.vocabulary.lexicon import Lexicon, lists, spellings, tokens, words_for
from optim.reading.vocabulary.phrases import sorts_in
from optim.reading.vocabulary.units import read_label

Sorts = frozenset[str]  # all that one word may be


class _Rule(NamedTuple):
    """Each field lists sorts of word. A header needs all those of one entry in `needs`."""

    needs: tuple[str, ...]
    allows: str
    hints: tuple[str, ...] = ()  # as `needs`, but only enough for a guess
    turns: str = ""


_ABOUT_COST = "cost link part each job priced typical money"
_FAILURE_COST = _Rule(("cost failure",), _ABOUT_COST, (), "not_cost denial preventive")
_RULES = {
    "name": _Rule(("name", "part"), "name link part"),
    "cost": _Rule(("cost",), _ABOUT_COST, ("maybe_cost",), "not_cost denial failure age"),
    "preventive_cost": _Rule(("cost preventive",), _ABOUT_COST, (), "not_cost denial failure"),
    "failure_cost": _FAILURE_COST,
    "corrective_cost": _FAILURE_COST,
    "life": _Rule(
        ("life", "interval job"),
        "life interval link part each job typical age magnitude",
        ("maybe_life", "interval"),
        "not_life denial cost",
    ),
}
_HEADS = {"name": ("name",), "cost": ("cost",), "life": ("life", "allowed_life")}
_SHORTEST_STEM, _LONGEST_WORD = 3, 40


def composes(header: str, key: str) -> bool:
    """Whether every word of a header is known, and together they name the key."""
    if (rule := _RULES.get(key)) is None:
        return False
    words = _words(header_key(header))
    return any(
        _has(words, needed) and all(sorts.intersection(f"{needed} {rule.allows}".split()) for sorts in words)
        for needed in rule.needs
    )


def likeness(header: str, key: str) -> int:
    """2 if a header names the key among other words, 1 if it hints at it; 0 if not, or if a word may turn it round."""
    if (rule := _RULES.get(key)) is None:
        return 0
    words = _words(header_key(header))
    if any(sorts.intersection(rule.turns.split()) and not sorts.intersection(rule.allows.split()) for sorts in words):
        return 0
    return 2 if any(_has(words, each) for each in rule.needs) else int(any(_has(words, each) for each in rule.hints))


def describes_life(label: str) -> bool:
    """Whether a bracket such as `design` or `Lebensdauer` is known to be no unit."""
    return all(sorts.intersection(_RULES["life"].allows.split()) for sorts in _words(label))


def _has(words: tuple[Sorts, ...], needed: str) -> bool:
    return all(any(sort in sorts for sorts in words) for sort in needed.split())


@functools.lru_cache(maxsize=2**10)
def _words(text: str) -> tuple[Sorts, ...]:
    found: list[Sorts] = []
    for word, sorts in _lexicon().scan(tokens(text)):
        found += [sorts] if sorts else _split(word[:_LONGEST_WORD]) or [_other(word)]
    return tuple(found)


@functools.lru_cache(maxsize=2**10)
def _split(word: str) -> tuple[Sorts, ...]:
    """The words that are run together in one, perhaps with an `s` between them; none unless the last is known."""
    for cut in range(_SHORTEST_STEM, len(word) - _SHORTEST_STEM):
        if last := _lexicon().get((word[cut:],)):
            first = _lexicon().get((word[:cut],)) or _lexicon().get((word[:cut].removesuffix("s"),))
            return (first, last) if first else (*(_split(word[:cut]) or [_other(word[:cut])]), last)
    return ()


def _other(word: str) -> Sorts:
    label = read_label(word)
    if label.whole and (label.units or label.currency):
        return frozenset({"age" if label.units else "money"})
    if label.whole and label.factor != 1:
        return frozenset({"money", "magnitude"})
    events = set(sorts_in(word))  # which knows the endings of words
    return frozenset(events if events in ({"failure"}, {"preventive"}) else ())


@functools.cache
def _lexicon() -> Lexicon[Sorts]:
    listed = [(word, sort) for _, sort, words in lists("header_words") for word in words]
    listed += [(word, sort) for sort, keys in _HEADS.items() for word in words_for("headers", *keys)]
    listed += [(word, sort) for sort in ("failure", "preventive") for word in words_for("events", sort)]
    listed += [(word, "denial") for word in words_for("events", "not", "without") if len(word) > 2 or word > "z"]
    listed += [(word, "age") for _, _, words in lists("units") for word in words if len(word) > 1]
    sorts: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for word, sort in listed:
        for spelling in spellings(word):
            sorts[tokens(spelling)].add(sort)
    return Lexicon((" ".join(words), frozenset(found)) for words, found in sorts.items())
