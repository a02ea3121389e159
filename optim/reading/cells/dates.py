"""Dates and times as people write them. Those with an offset are turned into UTC, and the rest left as they are."""

import datetime
import functools
import re
import unicodedata
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from optim.reading.cells.column import Strings, filled_runs
from optim.reading.vocabulary.words import MONTH_NAMES, NOT_GIVEN

Dates = NDArray[np.datetime64]

_DAY = 86_400_000_000
_EPOCH = datetime.datetime(1970, 1, 1)
_SERIAL_OF_EPOCH = 25_569
SERIALS = (20_000, 80_000)  # 1954 to 2119, as spreadsheets count days
_ISO_LINES = re.compile(r"(?:\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?\n)*+", re.ASCII)
_CLOCK = re.compile(
    r"(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)?"
    r" ?(?:Z|UTC|GMT)?(?:([-+])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE,
)
_NUMERIC = re.compile(r"(\d{1,4})(?:[/-]|\. ?|[年년] ?)(\d\d?)(?:[/-]|\. ?|[月월] ?)(\d{1,4})[.日일]?")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", re.IGNORECASE)


def microseconds(text: str, order: str) -> int | None:
    """The time since 1970 that a cell spells, where `order` places day, month and year if the cell does not."""
    if len(text) > 60:
        return None
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
    if _SERIAL.fullmatch(text):
        serial = float(text.replace(",", "."))
        return round((serial - _SERIAL_OF_EPOCH) * 86_400) * 10**6 if SERIALS[0] <= serial <= SERIALS[1] else None
    clock = _CLOCK.search(text) if ":" in text else None
    day = _day(text[: clock.start()] if clock else text, order)
    time = _time_of_day(clock) if clock else 0
    return None if day is None or time is None else day * _DAY + time


def is_date(text: str) -> bool:
    """Whether a cell is a date beyond doubt, which a bare number is not."""
    return not _SERIAL.fullmatch(text) and not text.isdigit() and bool(_readings(text))


def is_ambiguous(text: str) -> bool:
    return len(set(_readings(text).values())) > 1


def evident_order(texts: Iterable[str]) -> str | None:
    """The order shown by the first cell that can be read in only one way. Dates with points put the day first."""
    dotted = False
    for day in dict.fromkeys(text.partition(" ")[0] if ":" in text else text for text in texts):
        found = _readings(day.rstrip(","))
        if len(found) == 1:
            return next(iter(found))
        dotted = dotted or (len(set(found.values())) > 1 and "." in day)
    return "dmy" if dotted else None


def read_date(cell: object, order: str | None = None) -> datetime.datetime | None:
    """One cell on its own. None if it is empty, no date, or ambiguous."""
    text = cell.isoformat() if isinstance(cell, datetime.date) else str(cell).strip()
    order = order or evident_order([text])
    found = None if order is None and is_ambiguous(text) else microseconds(text, order or "dmy")
    try:
        return None if found is None else _EPOCH + datetime.timedelta(microseconds=found)
    except OverflowError:
        return None


def _iso_dates(texts: list[str]) -> Dates | None:
    """The fast way, for a run of cells that are all ISO dates without an offset."""
    try:
        return np.array(texts, dtype="datetime64[us]") if _ISO_LINES.fullmatch("\n".join(texts) + "\n") else None
    except ValueError:
        return None


def is_iso(cells: Strings) -> bool:
    return all(_ISO_LINES.fullmatch("\n".join(texts) + "\n") for _, texts in filled_runs(cells))


def parse_dates(cells: Strings, order: str) -> tuple[Dates, list[int]]:
    """The values, NaT where there is none, and the rows that are unreadable."""
    values = np.full(len(cells), np.datetime64("NaT", "us"))
    counts = values.view(np.int64)
    unreadable = []
    parse = functools.lru_cache(maxsize=2**15)(microseconds)  # a long log names each day many times
    for rows, texts in filled_runs(cells):
        if (plain := _iso_dates(texts)) is not None:
            values[rows] = plain
            continue
        for row, text in zip(rows.tolist(), texts, strict=True):
            if (found := parse(text, order)) is not None:
                counts[row] = found
            elif text.casefold() not in NOT_GIVEN:
                unreadable.append(row)
    return values, unreadable


def _readings(text: str) -> dict[str, int]:
    return {order: found for order in ("dmy", "mdy") if (found := microseconds(text, order)) is not None}


@functools.lru_cache(maxsize=2**15)
def _day(text: str, order: str) -> int | None:
    """Days since 1970."""
    if parts := _NUMERIC.fullmatch(text) or _COMPACT.fullmatch(text):
        named = dict(zip("ymd" if len(parts[1]) > 2 else order, parts.groups(), strict=True))
    else:
        named = _with_month_name(_WEEKDAY.sub("", text).casefold(), order)
    if not named or len(named["y"]) not in (2, 4):
        return None
    year = int(named["y"])
    if len(named["y"]) == 2:
        year += 2000 if year < 69 else 1900
    try:
        return datetime.date(year, int(named["m"]), int(named["d"])).toordinal() - _EPOCH.toordinal()
    except ValueError:
        return None


def _with_month_name(text: str, order: str) -> dict[str, str]:
    digits = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[^\W\d]+", text) if word not in ("st", "nd", "rd", "th", "of", "de")]
    if len(digits) != 2 or len(words) != 1 or len(words[0]) < 3 or max(map(len, digits)) > 4:
        return {}
    months = [number for number, names in enumerate(MONTH_NAMES, 1) if f" {words[0]}" in f" {names}"]
    year_first = len(digits[0]) == 4 or (order == "ymd" and len(digits[1]) < 4)
    year, day = digits if year_first else reversed(digits)
    return {"y": year, "m": str(months[0]), "d": day} if len(months) == 1 else {}


def _time_of_day(clock: re.Match[str]) -> int | None:
    hours, minutes, seconds, fraction, half, sign, offset_hours, offset_minutes = clock.groups("")
    hour, minute, second = int(hours), int(minutes), int(seconds or 0)
    if minute > 59 or second > 60 or (hour, minute, second) > ((12, 59, 60) if half else (24, 0, 0)):
        return None
    if half:
        hour = hour % 12 + 12 * (half in "pP")
    if sign:
        minute -= int(sign + "1") * (int(offset_hours) * 60 + int(offset_minutes or 0))
    return ((hour * 60 + minute) * 60 + second) * 10**6 + int(fraction[:6].ljust(6, "0"))
