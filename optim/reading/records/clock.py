"""The column that times the records: dates, which are counted in days from 2000, or the readings of a meter."""

import re
from dataclasses import dataclass

import numpy as np

from formulations.core.errors import InputError, quote
from formulations.core.limits import LARGEST_NUMBER
from formulations.numerics.arrays import Floats, Mask
from optim.reading.cells.dates import is_date, read_date
from optim.reading.cells.numbers import read_number
from optim.reading.records.table import OPEN_ENDS, Records
from optim.reading.tables import Grid
from optim.reading.vocabulary.events import Event, meaning_of
from optim.reading.vocabulary.units import Conversion, unit_in
from optim.reading.vocabulary.words import DATE_WORDS

EPOCH = np.datetime64("2000-01-01", "us")
DAY = np.timedelta64(1, "D")
YEAR = 365.25
_BARE_YEAR = re.compile(r"(?:19|20)[0-9][0-9]")


def date_of(moment: float) -> np.datetime64:
    return EPOCH + np.timedelta64(round(moment * 86_400e6), "us")


def day_text(moment: float) -> str:
    return str(date_of(moment).astype("datetime64[D]"))


def _days(grid: Grid, column: int, /, required: bool = False, lenient: bool = False) -> Floats:
    return (grid.dates(column, required=required, lenient=lenient) - EPOCH) / DAY


def _middle_of(year: Floats) -> Floats:
    """Years of one length, so that two bare years are a whole number of years apart."""
    return (year - 2000 + 0.5) * YEAR


@dataclass(frozen=True)
class Clock:
    records: Records
    column: int
    dated: bool

    @property
    def in_years(self) -> bool:
        """Whether every date of the records is a bare year."""
        columns = self.records.columns
        dated = columns.each("installed", "failed", "removed") if columns.has("installed") else []
        return all(column in columns.years or columns.content[column] == "empty" for column in (self.column, *dated))

    def conversion(self) -> Conversion:
        unit = "years" if self.in_years and not self.records.unit else ""
        return self.records.conversion(self.column, self.dated, unit)

    def lenient(self) -> Floats:
        """NaN where a cell cannot be read as it stands."""
        return (_days if self.dated else Grid.numbers)(self.records.grid, self.column, lenient=True)

    def rough_days(self) -> Floats:
        """As `lenient`, for a column of dates that may all be bare years."""
        if self.column in self.records.columns.years:
            return _middle_of(self.records.grid.numbers(self.column, lenient=True))
        return self.lenient()

    def moments(self, required: bool = False, apart: Mask | None = None) -> Floats:
        """NaN where blank, and in the rows `apart`. A bare year stands for its middle."""
        records, column = self.records, self.column
        if not self.dated:
            return records.numbers(column, required, apart=apart)
        try:
            return records.cells(column, _days, required, apart)
        except InputError:
            if not (years := self._bare_years()).any():
                raise
        moments = records.cells(column, _days, required, years if apart is None else years | apart)
        moments[years] = _middle_of(records.grid.take(years).numbers(column))
        if not self.in_years:
            records.warn(years, f"a bare year in the column {records.columns.header(column)} was taken as its middle")
        return moments

    def put_in_order(self, start: Floats, end: Floats, end_column: int | None) -> None:
        """Where the middle of a bare year would end a life before it starts, take that of what the year leaves."""
        if self.dated and end_column is not None and not self.in_years and (close := (start >= end)).any():
            vague_start, vague_end = self._bare_years(), Clock(self.records, end_column, True)._bare_years()
            close &= start - end < YEAR / 2
            start[close & vague_start] = ((start - YEAR / 2 + end) / 2)[close & vague_start]
            end[close & vague_end] = ((end + YEAR / 2 + start) / 2)[close & vague_end]

    def setting(self, key: str) -> float | None:
        """`as_of` or `since`, on this clock."""
        if (value := getattr(self.records.request, key)) is None:
            return None
        if not self.dated:
            if (reading := read_number(value)) is None or not abs(reading) <= LARGEST_NUMBER:
                name_unreadable_dates(self.records, value)
                raise InputError(f"the records hold readings, so give a number, not {quote(value)}", (key,))
            return reading
        if self.in_years and _BARE_YEAR.fullmatch(str(value)):
            return float(_middle_of(np.array(float(value))))
        date = read_date(value) or read_date(value, self.records.grid.date_order(self.column))
        if date is None:
            raise InputError(f"must be a date such as 2025-12-31, not {quote(value)}", (key,))
        return float((np.datetime64(date, "us") - EPOCH) / DAY)

    def assume_end(self, latest: float) -> None:
        self.records.note(
            f"Parts still in service were counted up to {day_text(latest)[: 4 if self.in_years else 10]}, the latest "
            "date in the records. If they run later than that, lives are underestimated: give their end with "
            f"{self.records.advice.as_of}."
        )

    def before_recording(self, since: float | Floats, end: Floats, failed: Mask) -> Mask:
        """The lives that ended before recording began."""
        earlier = (end < since) | ((end == since) & ~failed)
        option = self.records.advice.option("since")
        if earlier.all():
            raise self.records.grid.error(f"every life ended before {option}")
        if failures := int((earlier & failed).sum()):
            self.records.note(f"Failures before {option} were left out: {failures:,}.", left_out=True)
        return earlier

    def _bare_years(self) -> Mask:
        unread = np.isnan(self.lenient()) & ~self.records.grid.blank(self.column)
        return self.records.saying(self.column, unread, _BARE_YEAR.fullmatch)


def recognise_years(records: Records) -> None:
    """Take for dates the columns that hold bare years, alone or among dates."""
    columns, found = records.columns, {}
    for column, holds in enumerate(columns.content):
        label = columns.unit_label(column)
        unit = unit_in(label)
        if holds not in ("number", "text") or (label and (unit is None or unit.name != "years")):
            continue
        cells = records.grid.columns[column].sample()
        if not any(map(_BARE_YEAR.fullmatch, cells)):
            continue
        others = [cell for cell in set(cells) if not _BARE_YEAR.fullmatch(cell) and not is_no_end(cell)]
        role = columns.role_if(column, "date")
        if all(map(is_date, others)) and (role != "date" or label or others or "date" in records.grid.keys[column]):
            found[column] = role, not others
    spans = columns.has("installed") or any(role == "installed" for role, _ in found.values())
    clocks = {columns.likeliest(role) for role in ("time", "meter", "date", "lower", "upper")} - {None, *found}
    for column, (role, all_years) in found.items():
        if role in (
            ("installed", "failed", "removed", "entry") if spans else () if clocks else ("date", "failed", "removed")
        ):
            columns.retype(column, "date")
            if all_years:
                columns.years.add(column)


def is_no_end(text: str) -> bool:
    return text in OPEN_ENDS or meaning_of(text) in (Event.RUNNING, Event.BLANK)


def name_unreadable_dates(records: Records, given: object) -> None:
    """A date was `given` for records that seem to have none. If a header says date, its cells are the cause."""
    grid = records.grid
    for column, key in enumerate(grid.keys) if read_date(given) else ():
        if DATE_WORDS.intersection(key.split("_")) and grid.content(column) in ("number", "text"):
            text = grid.columns[column].text(row := int(grid.blank(column).argmin()))
            raise grid.error(f"must be a date such as 2024-01-31, not {quote(text)}", row, column)
