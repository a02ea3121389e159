"""What the words in a column of events mean."""

import enum
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formulations.core.errors import InputError, listed, quote, suggest
from formulations.core.fields import as_text
from optim.reading.tables import Grid
from optim.reading.tables.numbers import NOT_GIVEN
from optim.reading.vocabulary.units import words_of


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


_MOST_WORDS = 5000
Events = NDArray[np.int8]
Meanings = Mapping[str, Event]

_MEANINGS = {
    **{event.name.lower(): event for event in Event if Event.FAILURE <= event <= Event.INTERVAL},
    "censored": Event.RUNNING,
    "ignore": Event.RUNNING,
}
_YES = {"1", "yes", "y", "true", "t", "x", "ja", "oui", "si", "co", "wahr", "vrai", "是"}
_NO = {"0", "no", "n", "false", "nein", "non", "khong", "falsch", "faux", "否"}
_WHOLE = {
    Event.FAILURE: "f|event|observed|exact|uncensored|not censored|down",
    Event.RUNNING: "s|c|right|up|good|no event|survivor",
    Event.LEFT: "left( censor.*)?",
    Event.INTERVAL: "interval( censor.*)?",
    Event.INSTALLATION: "new|start(ed)?|start ?up|put in(to)? service",
    Event.RETIRED: "end|out of service",
}
_PARTS = {
    "failure": r"fail\w*|fault\w*|broke\w*|break ?downs?|breakage|corrective|cm|unplanned|unscheduled|emergency|dead|"
    r"died|death|defect\w*|seized|burst|burnt|worn out|ausfall|ausgefallen|defekt|storung|panne|defaill\w+|fall[oa]|"
    r"averia|correcti\w+|hong|su co|\w*(故障|失效)\w*",
    "preventive": r"prevent\w+|pm|planned|scheduled|proactive|overhaul\w*|vorbeugend\w*|praventiv\w*|geplant\w*|"
    r"dinh ky|phong ngua|\w*预防\w*",
    "installation": r"install\w*|instal\w+|fitted|commission\w*|new (part|unit)|einbau|eingebaut|inbetriebnahme|"
    r"mise en service|lap( dat| moi)?|\w*安装\w*",
    "replacement": r"replac\w+|renew\w*|chang\w+|exchang\w+|swap\w*|\w*tausch\w*|\w*wechsel|remplac\w+|reemplaz\w+|"
    r"thay( the)?|\w*更换\w*",
    "retired": r"remov\w+|retire\w*|scrap\w*|sold|decommission\w*|withdrawn|disposed|uninstall\w*|ausbau|ausgebaut",
    "running": r"censor\w*|cens|susp\w*|surviv\w+|running|working|operat\w+|in (service|use|betrieb)|active|alive|ok|"
    r"okay|healthy|intact|functioning|unfailed|zensiert|lauft|censure\w*|en service|dang chay|\w*(运行|删失|正常)\w*",
    "visit": r"inspe[ck]\w+|check\w*|test\w*|reading|meter|odometer|measure\w*|lubric\w+|greas\w+|oil|clean\w*|wash\w*|"
    r"adjust\w*|calibrat\w+|align\w*|survey|audit|visit|observation|note|kiem tra|\w*检查\w*",
}
_PATTERNS = {name: re.compile(rf"\b(?:{pattern})\b") for name, pattern in _PARTS.items()}
_DENIED_FAILURE = re.compile(
    rf"\b(?:no|not|non|never|without|before|kein\w*|nicht|sans|sin|khong|chua) "
    rf"(?:yet )?(?:{_PARTS['failure']})\b|[无未]故障|未失效"
)
_DENIAL = re.compile(r"\b(?:no|not|non|never|cancel\w+|postponed|deferred|nicht|khong)\b")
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


def meaning_of(label: str) -> Event:
    """Of words such as `Failed`, `no fault found` or `PM replacement`. A mixture such as `failed test` is unknown."""
    text = " ".join(words_of(label))
    if label.casefold() in NOT_GIVEN:
        return Event.BLANK
    for event, pattern in _WHOLE.items():
        if re.fullmatch(pattern, text):
            return event
    text, denied = _DENIED_FAILURE.subn(" ", text)
    parts = {name for name, pattern in _PATTERNS.items() if pattern.search(text)}
    if _DENIAL.search(text):
        return Event.UNKNOWN
    if re.fullmatch(r"oil chang\w+", text):
        return Event.RUNNING
    event = _BY_PARTS.get(frozenset(parts), Event.RUNNING if denied and not parts else Event.UNKNOWN)
    return Event.PREVENTIVE if denied and event == Event.REPLACEMENT else event


def truth_of(label: str) -> bool | None:
    word = " ".join(words_of(re.sub(r"[.,]0*$", "", label)))
    return None if label.startswith("-") else True if word in _YES else False if word in _NO else None


def read_meanings(given: Any) -> Meanings:
    """The user's own words, from `--event WORD=MEANING`."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"must map words to meanings, as in {{ZM01: failure}}, not {quote(given)}", ("events",))
    meanings = {}
    for word, meaning in (given or {}).items():
        name = as_text(meaning).strip().lower()
        if name not in _MEANINGS:
            raise InputError(f"unknown meaning {quote(meaning)}; {suggest(name, _MEANINGS)}", ("events",))
        meanings[_key(as_text(word))] = _MEANINGS[name]
    return meanings


def read_events(grid: Grid, column: int, meanings: Meanings, yes: Event, no: Event) -> Events:
    """Each row's event. `yes` and `no` are what such marks, and 1 and 0, mean in this column."""
    labels, places = _labels(grid, column)
    if len(labels) > _MOST_WORDS:
        raise grid.error(f"has more than {_MOST_WORDS:,} different entries, so it is no column of events", None, column)
    truths = [truth_of(label) for label in labels]
    found = [
        meanings.get(_key(label), meaning_of(label) if truth is None else yes if truth else no)
        for label, truth in zip(labels, truths, strict=True)
    ]
    if no == Event.FAILURE:  # the kind of censoring, of which a failure has none
        found = [no if label.lower() == "none" else event for label, event in zip(labels, found, strict=True)]
    if set(found) == {Event.BLANK, yes} or (set(found) == {Event.BLANK, Event.RUNNING} and no == Event.FAILURE):
        found = [no if event == Event.BLANK else event for event in found]  # only one kind of row is marked
    events = np.array(found, dtype=np.int8)[places]
    if unknown := [label for label, event in zip(labels, found, strict=True) if event == Event.UNKNOWN]:
        raise grid.error(
            f"cannot tell what is meant by {listed(map(quote, unknown))}; say so, as in --event "
            f"{quote(unknown[0] + '=failure')}. The meanings are {', '.join(_MEANINGS)}",
            int(np.argmax(events == Event.UNKNOWN)),
            column,
        )
    return events


def holds_events(grid: Grid, column: int, meanings: Meanings) -> bool:
    """Whether most of a column's entries are words for events, a failure among them."""
    labels, places = _labels(grid, column)
    if len(labels) > _MOST_WORDS:
        return False
    found = np.array([meanings.get(_key(label), meaning_of(label)) for label in labels])
    return Event.FAILURE in found and bool(np.mean(found[places] != Event.UNKNOWN) > 0.8)


def mentions_survivors(grid: Grid, column: int) -> bool:
    """Whether a column of a few words, such as modes of failure, calls some units censored or running."""
    labels = _labels(grid, column)[0]
    return len(labels) <= 30 and any(_PATTERNS["running"].search(" ".join(words_of(label))) for label in labels)


def _labels(grid: Grid, column: int) -> tuple[list[str], NDArray[np.intp]]:
    """A long column of 0 and 1 is not worth turning into text, nor one whose start has too many words already."""
    if len(grid) > 10 * _MOST_WORDS:
        start = grid.take(np.arange(2 * _MOST_WORDS)).labels(column)
        if len(start[0]) > _MOST_WORDS:
            return start
    if len(grid) > _MOST_WORDS and grid.content(column) == "number":
        values = grid.numbers(column, lenient=True)
        if ((values == 0) | (values == 1)).all():
            return ["0", "1"], values.astype(np.intp)
    return grid.labels(column)


def _key(label: str) -> str:
    return " ".join(re.sub(r"(?<=\d)[.,]0*$", "", label).casefold().split())
