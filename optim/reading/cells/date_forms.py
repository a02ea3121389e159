"""The ways of writing a date: which of a cell's digits are its year, month, day and time."""

import functools
import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from optim.reading.cells.numbers import DIRECTION_MARKS
from optim.reading.vocabulary import calendar
from optim.reading.vocabulary.words import MONTH_NAMES

ORDERS = ("dmy", "mdy", "ymd")

# All patterns are for a cell in lower case with 1 for each digit.
_HALF = f"(?:{calendar.MORNING}|{calendar.AFTERNOON})"
_ZONE = (
    rf"(?: ?(?:z|utc|gmt|{calendar.ZONES})(?![^\W\d]))?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hours>11?)(?::?(?P<zone_minutes>11))?(?![1/.-]))?(?: \([a-z ]+\)|\[[a-z_/]+\])?"
)
_CLOCKS = [
    re.compile(
        rf"{lead}(?:(?:{calendar.BEFORE_CLOCK}) )?(?:(?P<before>{_HALF}) ?)?(?P<hours>{hours}){first}(?P<minutes>11)"
        rf"(?:{second}(?P<seconds>11)(?:[.,:](?P<fraction>1+))?)?[分분秒초]?"
        rf"(?: ?(?:(?P<after>{_HALF})|{calendar.AFTER_CLOCK})(?![^\W\d]))?{_ZONE}{end}"
    )
    for lead, hours, first, second, end in (
        (
            r"(?:^|(?<=1)[t:_-]|(?<=[日일])|,? +(?:- )?)",
            "11?",
            "(?:[:hg时時点]|시 ?| ?giờ ?)",
            "(?:[:分]|분 ?)",
            r"(?:$|,? (?:- )?)",
        ),
        (r"(?:(?<=1)[t_-]|,? +)", "11?", r"\.", r"\.", "$"),  # as Oracle, DB2 and Finland write it
        (r"(?<=^1{8})[t _]?", "11", "", "", "$"),
    )
]
_WHOLE_HOUR = re.compile(rf"(?<=[ 日])11?(?=[h时時点시]$| giờ$| uhr$| ?{_HALF}$)")
_BETWEEN = r"(?: ?[/\\_–-] ?|\. ?)"
_NUMERIC = re.compile(rf"1{{1,4}}{_BETWEEN}11?{_BETWEEN}1{{1,4}}(?:\.| ?[rг]\.?)?|1111 11? 11?|11? 11? 1111")
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii".split()  # noqa: SIM905
_UNSEEN = str.maketrans("", "", DIRECTION_MARKS)
_COMPACT = re.compile("(1111)(11)(11)")
_WEEKDAY = re.compile(rf"^(?:{calendar.WEEKDAYS})\.?,? |,? ?\(?(?<![a-z])(?:{calendar.WEEKDAYS})\.?\)?$| ?\(\w\)$")

Field = slice | int  # some of the cell's digits, or a value that a word gives


class Clock(NamedTuple):
    hours: slice
    minutes: slice
    seconds: slice
    fraction: slice
    zone_hours: slice
    zone_minutes: slice
    zone_sign: int
    afternoon: bool | None


class Form(NamedTuple):
    """`days` gives the year, month and day under each order that the cell can have."""

    days: Mapping[str, tuple[slice, Field, slice]]
    clock: Clock | None = None
    compact: bool = False


def form_of(text: str) -> Form | None:
    if len(text) > 80:
        return None
    # An apostrophe keeps a spreadsheet from converting a date, and Access puts # around one.
    text = unicodedata.normalize("NFKC", text).lower().translate(_UNSEEN).strip("#'")
    return _form(re.sub(r"\d", "1", text))


@functools.lru_cache(maxsize=2**12)
def _form(shape: str) -> Form | None:
    if shape.count("1") < 3:
        return None
    for pattern in _CLOCKS:
        # Blanked out, not cut out, so that the day keeps its place in the cell.
        if (time := pattern.search(shape)) and (
            form := _day(shape, shape[: time.start()] + " " * len(time[0]) + shape[time.end() :])
        ):
            half = time["before"] or time["after"]
            afternoon = bool(re.fullmatch(calendar.AFTERNOON, half)) if half else None
            fields = (_digits(shape, *time.span(name)) for name in Clock._fields[:6])
            return form._replace(clock=Clock._make([*fields, {"+": 1, "-": -1}.get(time["sign"], 0), afternoon]))
    if (hour := _WHOLE_HOUR.search(shape)) and (form := _day(shape, shape[: hour.start()])):
        half, none = shape[hour.end() :].strip(), slice(0, 0)
        afternoon = bool(re.fullmatch(calendar.AFTERNOON, half)) if re.fullmatch(_HALF, half) else None
        return form._replace(clock=Clock(_digits(shape, *hour.span()), none, none, none, none, none, 0, afternoon))
    return _day(shape, shape)


def _day(shape: str, day: str) -> Form | None:
    start, end = len(day) - len(day.lstrip()), len(day.rstrip())
    if form := _plain_day(shape, day, start, end):
        return form
    weekday = _WEEKDAY.search(day[start:end])
    if weekday is None:
        return None
    return _plain_day(
        shape, day, *((start, start + weekday.start()) if weekday.start() else (start + weekday.end(), end))
    )


def _plain_day(shape: str, day: str, start: int, end: int) -> Form | None:
    text = day[start:end]
    runs = [_digits(shape, start + run.start(), start + run.end()) for run in re.finditer("1+", text)]
    if _COMPACT.fullmatch(text):
        at = runs[0].start
        return Form(
            dict.fromkeys(ORDERS, (slice(at, at + 4), slice(at + 4, at + 6), slice(at + 6, at + 8))), None, True
        )
    days: dict[str, tuple[slice, Field, slice]] = {}
    if len(runs) == 3:
        first, middle, last = runs
        numeric = _NUMERIC.fullmatch(text.removeprefix("ngày "))
        if re.fullmatch(calendar.YEAR_FIRST, text) or (numeric and size(first) > 2):
            days = dict.fromkeys(ORDERS, (first, middle, last))
        elif re.fullmatch(calendar.DAY_FIRST, text):
            days = dict.fromkeys(ORDERS, (last, middle, first))
        elif numeric:
            days = {"dmy": (last, middle, first), "mdy": (last, first, middle), "ymd": (first, middle, last)}
    elif len(runs) == 2 and (month := _month(text)):
        first, last = runs
        days = dict.fromkeys(ORDERS, (first, month, last) if size(first) == 4 else (last, month, first))
        if size(last) < 4:
            days["ymd"] = (first, month, last)
    days = {order: fields for order, fields in days.items() if size(fields[0]) in (2, 4) and size(fields[2]) <= 2}
    return Form(days) if days else None


def _month(text: str) -> int | None:
    words = [word for word in re.findall(r"[^\W\d]+", text.casefold()) if word not in calendar.FILLERS]
    if (
        len(words) == 1
        and words[0] in _ROMAN
        and re.fullmatch(r"11?[ ./-]+[ivx]+[ ./-]+1111\D*|1111\. ?[ivx]+\. ?11?\.?", text)
    ):
        return _ROMAN.index(words[0]) + 1
    if len(words) != 1 or len(words[0]) < 3:
        return None
    for spelling in (f" {words[0]} ", f" {words[0]}"):  # whole, or else cut short
        if months := [number for number, names in enumerate(MONTH_NAMES, 1) if spelling in f" {names} "]:
            return months[0] if len(months) == 1 else None
    return None


def _digits(shape: str, start: int, end: int) -> slice:
    return slice(shape.count("1", 0, max(start, 0)), shape.count("1", 0, max(end, 0)))


def size(digits: slice) -> int:
    return digits.stop - digits.start
