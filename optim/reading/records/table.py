"""A table of records as it is being read: the checked columns that layouts share, and notes on what was assumed."""

import datetime
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from formulations.core.errors import InputError, listed, quote
from formulations.core.limits import LARGEST_NUMBER, SMALLEST_NUMBER
from formulations.numerics.arrays import Floats, Indices, Mask
from optim.reading.cells.dates import read_date
from optim.reading.cells.numbers import read_number
from optim.reading.records.columns import Columns
from optim.reading.records.request import Advice
from optim.reading.tables import Grid
from optim.reading.vocabulary.events import Meanings
from optim.reading.vocabulary.units import Conversion, from_dates, from_label
from optim.reading.vocabulary.words import words_of

Events = NDArray[np.int8]
Layout = Literal["ages", "installations", "log", "readings"]
UNNAMED = "(blank)"
_EPOCH = np.datetime64("2000-01-01", "us")
_DAY = np.timedelta64(1, "D")


def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def split(names: list[str], places: Indices) -> dict[str, Indices]:
    """The positions in `places` of each name."""
    order = np.argsort(places, kind="stable")
    parts = np.split(order, np.searchsorted(places[order], np.arange(1, len(names))))
    return {name or UNNAMED: rows for name, rows in zip(names, parts, strict=True) if name or len(rows)}


class Note(NamedTuple):
    """A warning. One that tells of rows `left_out` may explain why nothing can be fitted."""

    text: str
    left_out: bool = False


@dataclass
class Records:
    """A table as it is being read, with what the user asked for and the notes so far."""

    grid: Grid
    columns: Columns
    meanings: Meanings
    unit: str
    as_of: object
    advice: Advice
    notes: list[Note] = field(default_factory=list)
    outcomes: Events | None = None

    def note(self, text: str) -> None:
        self.notes.append(Note(text))

    def warnings(self, naming_file: bool = False) -> list[str]:
        """Those about the table, which always name its file, and the notes."""
        notes = [self.grid.remark(note.text) if naming_file else note.text for note in self.notes]
        return list(dict.fromkeys([*self.grid.warnings, *notes, *self.grid.unused(set(self.columns.used.values()))]))

    def refusal(self, cause: str) -> InputError:
        """Why the records cannot be fitted, with what was left out of them, which may be the reason."""
        left_out = [*self.grid.left_out, *(note.text for note in self.notes if note.left_out)]
        return self.grid.error(". ".join([cause, *(text.rstrip(".") for text in left_out[:2])]))

    def refuse(self, bad: Mask, cause: str | Callable[[int], str], column: int | None = None) -> None:
        """Raise for the first bad row, if there is one."""
        if bad.any():
            row, others = int(np.argmax(bad)), int(bad.sum()) - 1
            more = f" ({others:,} more row{'s are' if others > 1 else ' is'} like it)" if others else ""
            raise self.grid.error((cause if isinstance(cause, str) else cause(row)) + more, row, column)

    def warn(self, rows: Indices | Mask, sentence: str, left_out: bool = False) -> None:
        """Warn of these rows, if there are any. The sentence has no full stop."""
        rows = np.flatnonzero(rows) if rows.dtype == bool else np.sort(rows).astype(np.intp)
        if len(rows):
            numbers = np.asarray(self.grid.row_numbers)[rows[:5]]
            more = f" and {len(rows) - 5:,} more" if len(rows) > 5 else ""
            text = f"Row{'s' if len(rows) > 1 else ''} {listed(map(str, numbers))}{more}: {sentence}."
            self.notes.append(Note(text, left_out))

    def numbers(self, column: int, required: bool = False, lenient: bool = False, endless: bool = False) -> Floats:
        """NaN where blank. Infinity is allowed only in a column that may be `endless`."""
        values = self.grid.numbers(column, required=required, lenient=lenient)
        size = np.abs(values)
        outside = ((size > LARGEST_NUMBER) & ~(endless & (values == np.inf))) | ((size < SMALLEST_NUMBER) & (size > 0))
        self.refuse(
            outside,
            lambda row: f"{values[row]:g} is outside the limits of {SMALLEST_NUMBER:g} to {LARGEST_NUMBER:g}",
            column,
        )
        return values

    def ages(self, column: int, required: bool = False, endless: bool = False) -> Floats:
        ages = self.numbers(column, required, endless=endless)
        self.refuse(ages < 0, lambda row: f"an age cannot be negative, and this is {ages[row]:g}", column)
        return ages

    def counts(self, column: int | None, required: bool = True) -> Floats:
        if column is None:
            return np.ones(len(self.grid))
        counts = np.nan_to_num(self.numbers(column, required))
        wrong = (counts < 0) | (counts > 1e15) | (counts != np.floor(counts))
        self.refuse(wrong, lambda row: f"a count must be a whole number from 0 to 1e15, not {counts[row]:g}", column)
        return counts

    def moments(self, column: int, dated: bool, required: bool = False, lenient: bool = False) -> Floats:
        """Meter readings, or dates as days; NaN where blank."""
        if not dated:
            return self.numbers(column, required, lenient)
        return (self.grid.dates(column, required=required, lenient=lenient) - _EPOCH) / _DAY

    def conversion(self, column: int, dated: bool = False, unit: str = "") -> Conversion:
        """From the unit of this column to `unit`, or else to the one that was asked for."""
        unit = unit or self.unit
        try:
            found = from_dates(unit) if dated else from_label(self.columns.unit_label(column), unit)
        except InputError as error:
            raise self.grid.error(error.cause, None, column) from None
        self.notes += map(Note, found.warnings)
        return found

    def end_of_records(self, column: int, dated: bool) -> float | None:
        """`as_of`, on the clock of this column."""
        if self.as_of is None:
            return None
        if not dated:
            if (reading := read_number(self.as_of)) is None or not abs(reading) <= LARGEST_NUMBER:
                raise InputError(f"the records hold readings, so give a number, not {quote(self.as_of)}", ("as_of",))
            return reading
        date = read_date(self.as_of) or read_date(self.as_of, self.grid.date_order(column))
        if date is None:
            raise InputError(f"must be a date such as 2025-12-31, not {quote(self.as_of)}", ("as_of",))
        return float((np.datetime64(date, "us") - _EPOCH) / _DAY)

    def assume_end(self, latest: float) -> None:
        date = (_EPOCH + np.timedelta64(int(np.floor(latest)), "D")).astype(datetime.datetime)
        self.note(
            f"Parts still in service were counted up to {str(date)[:10]}, the latest date in the records. "
            f"If they run later than that, lives are underestimated: give their end with {self.advice.as_of}."
        )

    def identities(self, *roles: str) -> Indices:
        """A number for each distinct combination of the columns with these roles, such as asset and component."""
        identity = np.zeros(len(self.grid), dtype=np.intp)
        for role in roles:
            if (column := self.columns.use(role)) is not None:
                names, places = self.groups(column)
                if "" in names and len(names) > 1:
                    self.refuse(places == names.index(""), f"is empty, so the row belongs to no {role}", column)
                identity = identity * len(names) + places
        return np.unique(identity, return_inverse=True)[1]

    def groups(self, column: int) -> tuple[list[str], Indices]:
        """A column's distinct names and each row's place among them. `Pump 1` and `PUMP 1` are one name."""
        labels, places = self.grid.labels(column)
        first: dict[str, tuple[int, str]] = {}
        merged = [first.setdefault(name_key(label), (len(first), label))[0] for label in labels]
        if len(first) < len(labels):
            header = self.columns.header(column)
            self.note(f"Names in the column {header} that differ only in case or spacing were taken as one.")
        names, places = [label for _, label in first.values()], np.array(merged, dtype=np.intp)[places]
        self._warn_of_misspelling(names, places, column)
        return names, places

    def _warn_of_misspelling(self, names: list[str], places: Indices, column: int) -> None:
        """One row for `P-2` among many for `P2` would cut that asset's history in two."""
        rows = np.bincount(places, minlength=len(names)).tolist()
        usual = {"".join(words_of(name)): name for name, count in zip(names, rows, strict=True) if count > 1}
        for name in (name for name, count in zip(names, rows, strict=True) if usual and count == 1):
            if other := usual.get("".join(words_of(name))):
                self.warn(
                    places == names.index(name),
                    f"{quote(name)} in the column {self.columns.header(column)} was kept apart from {quote(other)}; "
                    "is it misspelt? Check the other names too",
                )
                return
