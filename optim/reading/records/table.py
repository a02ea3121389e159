"""A table of records as it is being read: the checked columns that layouts share, and notes on what was assumed."""

import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from formulations.core.errors import InputError, listed, quote
from formulations.core.limits import LARGEST_NUMBER, SMALLEST_NUMBER
from formulations.numerics.arrays import Floats, Indices, Mask
from optim.reading.records.columns import Columns
from optim.reading.records.request import Advice, Request
from optim.reading.tables import Grid
from optim.reading.tables.captions import stated_unit
from optim.reading.tables.quantities import doubt_of_points, in_unit, unit_column
from optim.reading.vocabulary.events import Meanings
from optim.reading.vocabulary.units import Conversion, from_dates, from_label
from optim.reading.vocabulary.words import NOT_GIVEN, words_of

Events = NDArray[np.int8]
Layout = Literal["ages", "lists", "inspections", "cycles", "installations", "log", "cumulative", "readings"]
UNNAMED = "(blank)"
# The roles that together say which part of which asset a row is about.
PLACE_ROLES = ("asset", "position", "component")
OPEN_ENDS = frozenset({"*", "-1", "-1.0", "-1,0", "∞", "+∞", "-∞", "-inf"})


def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def split(names: list[str], places: Indices) -> dict[str, Indices]:
    """The positions in `places` of each name."""
    order = np.argsort(places, kind="stable")
    parts = np.split(order, np.searchsorted(places[order], np.arange(1, len(names))))
    return {name or UNNAMED: rows for name, rows in zip(names, parts, strict=True) if name or len(rows)}


def carried_down(names: list[str], places: Indices) -> Indices:
    """Where each name is written once, over rows that leave it empty, those rows get it too. Otherwise `places`."""
    if "" not in names or not names[places[0]]:
        return places
    named = places != names.index("")
    if named.sum() != len(names) - 1 or (~named).sum() < max(2, 0.2 * len(places)):
        return places
    return places[np.maximum.accumulate(np.where(named, np.arange(len(places)), 0))]


class Parser(Protocol):
    def __call__(self, grid: Grid, column: int, /, required: bool = ..., lenient: bool = ...) -> Floats: ...


class Note(NamedTuple):
    """A warning. One that tells of rows `left_out` may explain why nothing can be fitted."""

    text: str
    left_out: bool = False


class Doubt(NamedTuple):
    """A warning that columns might have these roles, the table this layout, or words these meanings."""

    text: str
    roles: dict[str, int]
    layout: str | None = None
    events: Mapping[str, str] | None = None


class BadRows(InputError):
    """An error in some rows, without which the table might be read."""

    rows: Mask
    column: int | None

    @classmethod
    def of(cls, error: InputError, rows: Mask, column: int | None) -> "BadRows":
        bad = cls(error.cause, error.path, error.place)
        bad.rows, bad.column = rows, column
        return bad


@dataclass
class Records:
    """A table as it is being read, with what the user asked for and the notes so far."""

    grid: Grid
    columns: Columns
    meanings: Meanings
    unit: str
    request: Request
    notes: list[Note] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    outcomes: Events | None = None
    _groups: dict[int, tuple[list[str], Indices]] = field(default_factory=dict)

    @property
    def advice(self) -> Advice:
        return self.request.advice

    def note(self, text: str, left_out: bool = False) -> None:
        self.notes.append(Note(text, left_out))

    def doubt(self, text: str, role: str, column: int) -> None:
        self.doubts.append(Doubt(text, {role: column}))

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
            error = self.grid.error((cause if isinstance(cause, str) else cause(row)) + more, row, column)
            raise BadRows.of(error, bad, column)

    def warn(self, rows: Indices | Mask, sentence: str, left_out: bool = False) -> None:
        """Warn of these rows, if there are any; -1 stands for none. The sentence has no full stop."""
        rows = np.flatnonzero(rows) if rows.dtype == bool else np.sort(rows[rows >= 0]).astype(np.intp)
        if len(rows):
            numbers = np.asarray(self.grid.row_numbers)[rows[:5]]
            more = f" and {len(rows) - 5:,} more" if len(rows) > 5 else ""
            text = f"Row{'s' if len(rows) > 1 else ''} {listed(map(str, numbers))}{more}: {sentence}."
            self.notes.append(Note(text, left_out))

    def cells(self, column: int, parse: Parser, required: bool = False, apart: Mask | None = None) -> Floats:
        """A column's values, NaN in the rows `apart`. An error knows every row that cannot be read."""
        rows = slice(None) if apart is None else ~apart
        grid, values = self.grid if apart is None else self.grid.take(~apart), np.full(len(self.grid), np.nan)
        try:
            values[rows] = parse(grid, column, required=required)
        except InputError as error:
            bad = np.zeros(len(values), dtype=bool)
            bad[rows] = np.isnan(parse(grid, column, lenient=True))
            if not required:
                bad &= ~self.saying(column, bad, lambda text: text.casefold() in NOT_GIVEN)
            raise (BadRows.of(error, bad, column) if bad.any() else error) from None
        return values

    def saying(self, column: int, among: Mask, test: Callable[[str], object]) -> Mask:
        """Those of the rows `among` whose cell passes the test."""
        found = np.zeros(len(among), dtype=bool)
        if among.any():
            labels, places = self.grid.take(among).labels(column)
            found[among] = np.array([bool(test(label)) for label in labels])[places]
        return found

    def open_ends(self, column: int) -> Mask:
        """The cells that mark an end as unknown."""
        values = self.grid.numbers(column, lenient=True)
        return self.saying(column, ~(values >= 0) & ~self.grid.blank(column), lambda text: text.lower() in OPEN_ENDS)

    def numbers(self, column: int, required: bool = False, endless: bool = False, apart: Mask | None = None) -> Floats:
        """NaN where blank. Only a column that may be `endless` can hold infinity, or a mark for an open end."""
        if (beside := unit_column(self.grid, column)) is not None:
            self.columns.used.setdefault("unit", beside)
        parse = partial(in_unit, self.columns.unit_label(column))
        values = self.cells(column, parse, required, self.open_ends(column) if endless else apart)
        size = np.abs(values)
        outside = ((size > LARGEST_NUMBER) & ~(endless & (values == np.inf))) | ((size < SMALLEST_NUMBER) & (size > 0))
        self.refuse(
            outside,
            lambda row: f"{values[row]:g} is outside the limits of {SMALLEST_NUMBER:g} to {LARGEST_NUMBER:g}",
            column,
        )
        return values

    def ages(self, column: int, required: bool = False, endless: bool = False) -> Floats:
        ages = self.numbers(column, required, endless)
        self.refuse(ages < 0, lambda row: f"an age cannot be negative, and this is {ages[row]:g}", column)
        return ages

    def counts(self, column: int | None, required: bool = True) -> Floats:
        if column is None:
            return np.ones(len(self.grid))
        counts = np.nan_to_num(self.numbers(column, required))
        wrong = (counts < 0) | (counts > 1e15) | (counts != np.floor(counts))
        self.refuse(wrong, lambda row: f"a count must be a whole number from 0 to 1e15, not {counts[row]:g}", column)
        return counts

    def conversion(self, column: int, dated: bool = False, unit: str = "") -> Conversion:
        """From the unit of this column to `unit`, or else to the one that was asked for."""
        unit = unit or self.unit
        label = self.columns.unit_label(column) or stated_unit(self.grid.captions, "life")
        try:
            found = from_dates(unit) if dated else from_label(label, unit)
        except InputError as error:
            raise self.grid.error(error.cause, None, column) from None
        self.notes += map(Note, (*found.warnings, *([] if dated else doubt_of_points(self.grid, column))))
        return found

    def identities(self, *roles: str) -> Indices:
        """A number for each distinct combination of the columns with these roles, such as asset and component."""
        identity = np.zeros(len(self.grid), dtype=np.intp)
        for role in roles:
            if (column := self.columns.use(role)) is not None:
                names, places = self.names(role, column)
                identity = identity * len(names) + places
        return np.unique(identity, return_inverse=True)[1]

    def names(self, role: str, column: int, needed: Mask | bool = True) -> tuple[list[str], Indices]:
        """As `groups`, for a column that must name something in the rows where that is `needed`."""
        names, places = self.groups(column)
        if role == "asset" and (filled := carried_down(names, places)) is not places:
            self.note(f"An empty cell in the column {self.columns.header(column)} was taken to repeat the name above.")
            kept = np.unique(filled, return_inverse=True)
            names, places = self._groups[column] = [names[index] for index in kept[0]], kept[1]
        if "" in names and len(names) > 1:
            self.refuse((places == names.index("")) & needed, f"is empty, so the row belongs to no {role}", column)
        return names, places

    def groups(self, column: int) -> tuple[list[str], Indices]:
        """A column's distinct names and each row's place among them. `Pump 1` and `PUMP 1` are one name."""
        if column in self._groups:
            return self._groups[column]
        labels, places = self.grid.labels(column)
        first: dict[str, tuple[int, str]] = {}
        merged = [first.setdefault(name_key(label), (len(first), label))[0] for label in labels]
        if len(first) < len(labels):
            header = self.columns.header(column)
            self.note(f"Names in the column {header} that differ only in case or spacing were taken as one.")
        names, places = [label for _, label in first.values()], np.array(merged, dtype=np.intp)[places]
        self._warn_of_misspelling(names, places, column)
        self._groups[column] = names, places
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
