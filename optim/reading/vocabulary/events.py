"""What the words in a column of events mean."""

import enum
import re
from collections.abc import Mapping

from formulations.core.errors import InputError, quote, suggest
from formulations.core.fields import as_text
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


def mark_of(label: str) -> bool | None:
    """Yes or no, whatever punctuation is around it; but `F` stands for a failure, and -1 is not 1."""
    word = " ".join(words_of(re.sub(r"[.,]0*$", "", label))) or label
    return None if label.startswith("-") or word == "f" else truth_of(word)


def names_survivor(label: str) -> bool:
    return bool(_PATTERNS["running"].search(" ".join(words_of(label))))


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
