"""Dates and times as people write them, for one cell or for a column. One piece of arithmetic serves both."""

import datetime
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from optim.reading.cells.date_forms import ORDERS, Clock, Form, form_of, size
from optim.reading.cells.number_columns import values_of_shape
from optim.reading.cells.texts import WIDEST, Bytes, Rows, Texts, in_blocks, whole_numbers
from optim.reading.vocabulary.words import NOT_GIVEN

Dates = NDArray[np.datetime64]
Mask = NDArray[np.bool_]
_Whole = Any  # an int for one cell, and an array of them for many; likewise a truth
_Digits = Callable[[slice], _Whole]

DAY = 86_400_000_000  # microseconds
NO_DAY = -(2**30)
SERIALS = (20_000, 80_000)  # 1954 to 2119, as spreadsheets count days
_SERIAL_OF_EPOCH, _LAST_SERIAL = 25_569, 2_958_465
_EPOCH = datetime.datetime(1970, 1, 1)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?|\d{7}")
# Zeros, nines, an input mask that was not filled in, and the ways in which a spreadsheet shows 0 as a date.
_NO_DATE = re.compile(
    r"(?:0+[./-]0+[./-]0+|0?[01][./-]0?[01][./-](?:19)?00|1900[./-]0?1[./-]0?0)(?:[ T][0:.]+)?"
    r"|0|0{8}|9{8}|99[./]99[./]9{2,4}|[_ ]*[./][_ ]*[./][_ ]*|#|0?0:00(?::00)?|12:00(?::00)? AM"
)
_MEANT_AS_DATE = re.compile(
    r"(?<!\d)(?:19|20)\d\d(?!\d)|\d\d?\W+\w+\W+\d\d|^\d\d?[/月]\d\d?\D?$|^###+$|^/Date\("
    r"|^[^\W\d]{3,4}[ -]\d\d$|^\d\d?[ -][^\W\d]{3}$"
)
_DAY, _MONTH = r"(?:0[1-9]|[12]\d|3[01])", r"(?:0[1-9]|1[0-2])"
_DAY_AND_MONTH = rf"(?:(?:{_DAY}|[1-9]){_MONTH}|(?:{_MONTH}|[1-9]){_DAY})"
_RUN_TOGETHER = [
    re.compile(form)
    for form in (
        rf"1?\d\d{_MONTH}{_DAY}",
        rf"{_DAY_AND_MONTH}(?!00)\d\d",
        rf"(?:19|20)\d\d(?:\.?{_MONTH}|\.1)",
        rf"{_DAY_AND_MONTH}(?:19|20)\d\d",
    )
]
_LIKE_A_DATE = re.compile(r"(?<!\d)(?:\d\d?([./-])\d\d?\1\d{4}|\d{4}([./-])\d\d?\2\d\d?|\d\d?/\d\d?/\d\d)(?![\d./])")


def read_date(cell: object, order: str | None = None) -> datetime.datetime | None:
    """One cell on its own, in UTC if it has an offset. None if it is empty, no date, or ambiguous."""
    text = cell.isoformat() if isinstance(cell, datetime.date) else str(cell).strip()
    found = _readings(text)
    if order is None:
        found.pop("ymd", None)
        if len(set(found.values())) > 1 and "." not in (text.partition(" ")[0] if ":" in text else text):
            return None  # dates with points put the day first
    moment = found.get(order or next(iter(found), ""))
    try:
        return None if moment is None else _EPOCH + datetime.timedelta(microseconds=moment)
    except OverflowError:
        return None


def is_date(text: str) -> bool:
    """Whether a cell is a date beyond doubt, which a bare number is not."""
    return not _SERIAL.fullmatch(text) and not text.isdigit() and bool(_readings(text).keys() - {"ymd"})


def has_one_order(shape: str) -> bool:
    """Whether cells of this shape are dates that say which is the month, as those that a spreadsheet has stored do."""
    form = form_of(shape)
    return bool(_SERIAL.fullmatch(shape)) or (form is not None and form.days.get("dmy") == form.days.get("mdy", ()))


def is_ambiguous(text: str) -> bool:
    return len({moment for order, moment in _readings(text).items() if order != "ymd"}) > 1


def looks_like_date(text: str, expected: bool) -> bool:
    """Whether a cell seems meant as a date, though it may be unreadable. Less will do where one is `expected`."""
    return len(text) <= 60 and bool(_LIKE_A_DATE.match(text) or (expected and _MEANT_AS_DATE.search(text)))


def are_run_together(texts: list[str]) -> bool:
    """Whether all are numbers such as 310124 or 2024.01, which are dates that cannot be read with certainty."""
    return len(set(texts)) > 5 and any(all(map(form.fullmatch, texts)) for form in _RUN_TOGETHER)


@dataclass(frozen=True, eq=False)
class WrittenDates:
    """A column's cells as days since 1970 under each order, NO_DAY where that gives none, and as times of day."""

    days: dict[str, NDArray[np.int32]]
    time: NDArray[np.int64]
    offset: NDArray[np.int16]  # minutes ahead of UTC
    given: Mask  # neither empty nor a word for nothing
    zeros: Mask  # 00.00.0000, or whatever else stands for no date and is none

    @classmethod
    def of(cls, cells: Texts) -> Self:
        count = len(cells)
        days = {order: np.full(count, NO_DAY, np.int32) for order in ORDERS}
        given = cells.shapes.where(lambda shape: shape.casefold() not in NOT_GIVEN)
        dates = cls(days, np.zeros(count, np.int64), np.zeros(count, np.int16), given, np.zeros(count, bool))
        for shape, rows in cells.shapes.groups():
            if _SERIAL.fullmatch(shape):
                dates._add_serials(cells.take(rows), shape, rows)
            elif form := form_of(shape):
                for block in in_blocks(rows):
                    dates._add(cells.take(block), shape, form, block)
        if (unread := given & (days["dmy"] == NO_DAY) & (days["mdy"] == NO_DAY)).any():
            dates.zeros[unread] = cells.take(unread).distinct.where(_NO_DATE.fullmatch)
        return dates

    def moments(self, days: NDArray[np.int32], utc: bool) -> Dates:
        counts = days.astype(np.int64) * DAY + self.time
        if utc and self.offset.any():
            counts -= self.offset.astype(np.int64) * 60_000_000
        return np.where(days == NO_DAY, np.datetime64("NaT", "us"), counts.view("datetime64[us]"))

    def _add(self, cells: Texts, shape: str, form: Form, rows: Rows) -> None:
        spelt = shape.encode()
        places = [at for at, byte in enumerate(spelt) if chr(byte) in "01"]
        if len(spelt) <= WIDEST and len(places) == len(_digits_of(shape)):
            matrix: Bytes = cells.matrix(len(spelt))
        else:  # digits of other scripts
            places = list(range(len(_digits_of(shape))))
            matrix = Texts.of([_digits_of(text) for text in cells.tolist()]).matrix(len(places))

        @cache
        def number(start: int, stop: int) -> NDArray[np.int64]:
            return whole_numbers(matrix, places[start:stop])

        def digits(field: slice) -> NDArray[np.int64]:
            return number(field.start, field.stop)

        timed = True
        if form.clock:
            self.time[rows], self.offset[rows], timed = _time_of_day(form.clock, digits)
        last, days = None, np.empty(0, np.int32)
        for order, fields in form.days.items():
            if fields != last:
                day, real = _day(form, order, digits)
                last, days = fields, np.where(real & timed, day, NO_DAY).astype(np.int32)
            self.days[order][rows] = days

    def _add_serials(self, cells: Texts, shape: str, rows: Rows) -> None:
        serials = values_of_shape(cells, shape, "," if "," in shape else ".", float(shape.replace(",", ".")))
        if serials is None:
            serials = np.array([float(text.replace(",", ".")) for text in cells.tolist()])
        moments, real = _from_serial(serials)
        self.time[rows] = moments % DAY
        for days in self.days.values():
            days[rows] = np.where(real, moments // DAY, NO_DAY)


def _readings(text: str) -> dict[str, int]:
    """The microseconds since 1970 that a cell spells, under each order that makes it a date."""
    if len(text) <= 60 and _SERIAL.fullmatch(text):
        moment, real = _from_serial(float(text.replace(",", ".")))
        return dict.fromkeys(ORDERS, int(moment)) if real else {}
    if (form := form_of(text)) is None:
        return {}
    digits = partial(_number_in, _digits_of(text))
    time, offset, timed = _time_of_day(form.clock, digits) if form.clock else (0, 0, True)
    days = {order: _day(form, order, digits) for order in form.days if timed}
    return {order: int(day) * DAY + time - offset * 60_000_000 for order, (day, real) in days.items() if real}


def _digits_of(text: str) -> str:
    digits = re.findall(r"\d", unicodedata.normalize("NFKC", text))
    return "".join(digits if text.isascii() else (str(int(digit)) for digit in digits))


def _number_in(digits: str, field: slice) -> int:
    return int(digits[field] or 0)


def _from_serial(serial: _Whole) -> tuple[_Whole, _Whole]:
    real = ((serial >= SERIALS[0]) & (serial <= SERIALS[1])) | (serial == _LAST_SERIAL)
    return np.rint((serial - _SERIAL_OF_EPOCH) * 86_400).astype(np.int64) * 10**6, real


def _day(form: Form, order: str, digits: _Digits) -> tuple[_Whole, _Whole]:
    """Days since 1970, and whether there is such a day."""
    years, months, days = form.days[order]
    year, month, day = digits(years), months if isinstance(months, int) else digits(months), digits(days)
    if size(years) == 2:
        year = year + 1900 + 100 * (year < 69)
    real = (year > 0) & (month > 0) & (month <= 12) & (day > 0)
    if form.compact:
        real = real & (((year >= 1900) & (year < 2100)) | (year == 9999))
    starts, place = _month_starts(), (12 * year + month - 1) * real
    found = starts[place] + day - 1
    return found, real & (found < starts[place + 1])


@cache
def _month_starts() -> NDArray[np.int64]:
    """The first day of each month from the year 0 to the year 10,000."""
    return (np.arange(120_001) - 12 * 1970).astype("datetime64[M]").astype("datetime64[D]").view(np.int64)


def _time_of_day(clock: Clock, digits: _Digits) -> tuple[_Whole, _Whole, _Whole]:
    """Microseconds since midnight, minutes ahead of UTC, and whether there is such a time."""
    hour, minute, second = digits(clock.hours), digits(clock.minutes), digits(clock.seconds)
    real = (minute < 60) & (second <= 60)
    if clock.afternoon is None:
        real = real & ((hour < 24) | ((hour == 24) & (minute + second == 0)))
    else:  # some systems write 14:30 PM
        real = real & (hour <= (23 if clock.afternoon else 12))
        hour = hour % 12 + 12 * clock.afternoon
    places = min(size(clock.fraction), 6)
    fraction = digits(slice(clock.fraction.start, clock.fraction.start + places)) * 10 ** (6 - places)
    offset = clock.zone_sign * (60 * digits(clock.zone_hours) + digits(clock.zone_minutes))
    return ((hour * 60 + minute) * 60 + second) * 10**6 + fraction, offset, real
