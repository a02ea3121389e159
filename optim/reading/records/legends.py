"""Headers that explain their own marks, as `Status (0=failed)` does."""

import functools
import re

from optim.reading.vocabulary.events import Event, Meanings, mark_of, meaning_of, word_key

_PAIR = re.compile(r"([^\s=:,;/(\[]+)\s*[=:]\s*([^=:,;/()\[\]]+?)(?=\s*(?:[,;/)\]]|$)|\s+\S+\s*[=:])")
_OPPOSITES = {Event.FAILURE: Event.RUNNING, Event.RUNNING: Event.FAILURE, Event.PREVENTIVE: Event.FAILURE}
_OTHER_MARK = {"0": "1", "1": "0"}


@functools.lru_cache(maxsize=2**8)
def _pairs(header: str) -> list[tuple[str, str]]:
    """Each mark, which is a number or a letter, with the words beside it."""
    pairs = _PAIR.findall(header[:200].translate(str.maketrans("（），；：＝", "(),;:=")))
    pairs = [(second, first) if second.isdigit() else (first, second) for first, second in pairs]
    return [(word_key(mark), words) for mark, words in pairs if len(mark) == 1]


def has_legend(header: str) -> bool:
    return bool(_pairs(header))


def legend_of(header: str, yes: Event = Event.UNKNOWN, no: Event = Event.UNKNOWN) -> Meanings:
    """The marks whose words are understood. `yes` and `no` are what those answers to the header mean."""
    answers = {True: yes, False: no}
    found = {
        mark: meaning_of(words) if (answer := mark_of(words)) is None else answers[answer]
        for mark, words in _pairs(header)
    }
    found = {mark: event for mark, event in found.items() if event not in (Event.UNKNOWN, Event.BLANK)}
    if len(found) == 1:
        ((mark, event),) = found.items()
        if mark in _OTHER_MARK and event in _OPPOSITES:
            found[_OTHER_MARK[mark]] = _OPPOSITES[event]
    return found
