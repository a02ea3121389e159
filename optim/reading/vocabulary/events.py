"""What the words in a column of events mean."""

import enum
import functools
import re
from collections.abc import Mapping
from typing import NamedTuple

from formulations.core.errors import InputError, quote, suggest
from formulations.core.fields import as_text
from optim.reading.vocabulary.lexicon import Lexicon, lists, tokens
from optim.reading.vocabulary.phrases import parts_of, sorts_in
from optim.reading.vocabulary.words import NOT_GIVEN, truth_of, words_of


class Event(enum.IntEnum):
    BLANK = 0
    FAILURE = 1
    PREVENTIVE = 2  # replaced before it failed
    INSTALLATION = 3
    RUNNING = 4  # seen at work, or anything else that renews nothing
    RETIRED = 5  # taken out, and nothing put in its place
    LEFT = 6  # found failed, at some time before
    INTERVAL = 7
    REPLACEMENT = 8  # with no reason given
    UNKNOWN = 9


FAILED = (Event.FAILURE, Event.LEFT, Event.INTERVAL)
Meanings = Mapping[str, Event]

MEANINGS = {
    **{event.name.lower(): event for event in Event if Event.FAILURE <= event <= Event.INTERVAL},
    "censored": Event.RUNNING,
    "ignore": Event.RUNNING,
}
_READINGS = {
    Event.FAILURE: [
        "failure",
        "failure replacement",
        "failure retired",
        "failure installation",
        "failure installation replacement",
        "failure replacement retired",
    ],
    Event.PREVENTIVE: [
        "preventive",
        "preventive replacement",
        "preventive retired",
        "preventive replacement retired",
        "installation preventive",
    ],
    Event.INSTALLATION: ["installation", "installation replacement"],
    Event.REPLACEMENT: ["replacement", "replacement retired"],
    Event.RETIRED: ["retired", "retired running"],
    Event.RUNNING: ["running", "visit", "running visit", "preventive visit", "preventive running visit"],
}
_BY_PARTS = {frozenset(parts.split()): event for event, readings in _READINGS.items() for parts in readings}
_MOST_GUESSES = 30


class Phrase(NamedTuple):
    """A `guess` has a known word among others, such as `bearing failure`, and must be shown to the user."""

    event: Event
    guess: bool = False


@functools.lru_cache(maxsize=2**13)
def read_phrase(label: str) -> Phrase:
    """Of words such as `Failed`, `no fault found` or `PM replacement`. A mixture such as `failed test` is unknown."""
    if label.casefold() in NOT_GIVEN:
        return Phrase(Event.BLANK)
    if (event := _alone().get(tokens(label))) is not None:
        return Phrase(event)
    parts = parts_of(label)
    if parts is None or (parts.no_failure and "failure" in parts.named):
        return Phrase(Event.UNKNOWN)
    event = _BY_PARTS.get(parts.named, Event.RUNNING if parts.no_failure and not parts.named else Event.UNKNOWN)
    if parts.no_failure and event == Event.REPLACEMENT:
        event = Event.PREVENTIVE
    return Phrase(event, event != Event.UNKNOWN and not parts.whole)


def meaning_of(label: str) -> Event:
    return read_phrase(label).event


def guess_warning(guesses: Mapping[str, tuple[int, Event]]) -> str:
    """About phrases with their counts of rows and their readings, the commonest first. It has no full stop."""
    ranked = sorted(guesses.items(), key=lambda guess: -guess[1][0])
    each = [
        f"{quote(label)} ({count:,} row{'s' * (count != 1)}) as {event.name.lower()}"
        for label, (count, event) in ranked[:_MOST_GUESSES]
    ]
    more = f"; and {len(ranked) - _MOST_GUESSES:,} more" if len(ranked) > _MOST_GUESSES else ""
    return f"These phrases are known only in part, and were read by that part: {'; '.join(each)}{more}"


@functools.cache
def _alone() -> Lexicon[Event]:
    return Lexicon((word, MEANINGS[name]) for _, name, words in lists("alone") for word in words)


def mark_of(label: str) -> bool | None:
    """Yes or no, whatever punctuation is around it; but `F` stands for a failure, and -1 is not 1."""
    word = " ".join(words_of(re.sub(r"[.,]0*$", "", label))) or label
    return None if label.startswith("-") or word == "f" else truth_of(word)


def names_survivor(label: str) -> bool:
    return "running" in sorts_in(label)


def read_meanings(given: object) -> Meanings:
    """The user's own words, by `word_key`."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"must map words to meanings, as in {{ZM01: failure}}, not {quote(given)}", ("events",))
    meanings = {}
    for word, meaning in (given or {}).items():
        name = as_text(meaning).strip().lower()
        if name not in MEANINGS:
            raise InputError(f"unknown meaning {quote(meaning)}; {suggest(name, MEANINGS)}", ("events",))
        meanings[word_key(as_text(word))] = MEANINGS[name]
    return meanings


def word_key(label: str) -> str:
    return " ".join(re.sub(r"(?<=\d)[.,]0*$", "", label).casefold().split())
