"""A table's cells under their headers, read a column at a time, with errors that name the row and column."""

import hashlib
import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from formulations.core.errors import InputError, closest, listed, quote
from optim.reading.cells import dates, numbers
from optim.reading.cells.column import Column, Strings
from optim.reading.cells.sheet import Content, content_of
from optim.reading.tables.settings import how_to_set
from optim.reading.vocabulary.headers import columns_named, header_key, header_unit
from optim.reading.vocabulary.words import DATE_WORDS, NOT_GIVEN, truth_of


@dataclass(frozen=True, eq=False, repr=False)
class Grid:
    """Columns are named by index, and rows by position from 0; `row_numbers` are those that the user sees."""

    headers: tuple[str, ...]
    columns: tuple[Column, ...]
    row_numbers: NDArray[np.intp]
    source: str = ""
    warnings: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()  # those of the warnings that tell of rows left out
    decimal: str | None = None
    order: str | None = None
    # Semicolons and tabs are what spreadsheets write where 1.200 is over a thousand.
    point_may_group: bool = False
    # Columns known to hold names or lists, so that 1.10 or 3,4 there says nothing about the decimal mark.
    text_columns: frozenset[int] = frozenset()

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __repr__(self) -> str:
        return f"<table of {len(self):,} rows: {listed(self.headers)}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Grid) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(map(header_key, self.headers))

    @cached_property
    def units(self) -> tuple[str, ...]:
        return tuple(map(header_unit, self.headers))

    @cached_property
    def digest(self) -> str:
        """A hash of the keys and values, whichever way they were written."""
        digest = hashlib.sha256(repr(self.keys).encode())
        for column in range(len(self.columns)):
            try:
                values = self.dates(column) if self.content(column) == "date" else self.numbers(column)
                digest.update(values.tobytes())
            except InputError:
                digest.update("\0".join(self.texts(column).tolist()).encode())
        return digest.hexdigest()

    def take(self, rows: ArrayLike) -> "Grid":
        """Some of the rows, by position or by mask."""
        chosen = np.arange(len(self))[np.asarray(rows)] if np.size(rows) else np.arange(0)
        columns = tuple(column.take(chosen) for column in self.columns)
        return replace(self, columns=columns, row_numbers=self.row_numbers[chosen])

    def find(self, *names: str, as_written: bool = False) -> int | None:
        """The column of the first of these names that a header matches.

        A header spelt just like the name wins over its rivals, if `as_written` or if the name is more than a bare key.
        """
        for name in names:
            found = columns_named(self.headers, name, as_written or name != header_key(name))
            if len(found) > 1:
                raise self.repeated(found[0], found[1], name)
            if found:
                return found[0]
        return None

    def require(self, *names: str, as_written: bool = False) -> int:
        if (column := self.find(*names, as_written=as_written)) is None:
            raise self.missing(names[0])
        return column

    def blank(self, column: int) -> NDArray[np.bool_]:
        return self.columns[column].blank()

    def content(self, column: int) -> Content:
        """What most of a column's cells are. Under a header that says date, serial numbers are dates."""
        sample = self.columns[column].sample()
        words = self.keys[column].replace("to_date", "").split("_")  # km to date are no dates
        if sample and DATE_WORDS & set(words) and all(map(dates.read_date, sample)):
            return "date"
        votes = Counter(map(content_of, sample))
        del votes["empty"]
        return votes.most_common(1)[0][0] if votes else "empty"

    def texts(self, column: int, required: bool = False) -> Strings:
        if required:
            self._require_filled(column, self.blank(column))
        return self.columns[column].texts()

    def labels(self, column: int) -> tuple[list[str], NDArray[np.intp]]:
        """The distinct texts in order of first appearance, and each row's index among them."""
        texts = self.texts(column).tolist()
        labels: dict[str, int] = {}
        index = {
            text: labels.setdefault(unicodedata.normalize("NFC", text), len(labels)) for text in dict.fromkeys(texts)
        }
        return list(labels), np.fromiter(map(index.__getitem__, texts), np.intp, len(texts))

    def flags(self, column: int) -> NDArray[np.bool_]:
        """Yes or no, where an empty cell is no."""
        labels, index = self.labels(column)
        truths = [False if label.casefold() in NOT_GIVEN else truth_of(label) for label in labels]
        if None in truths:
            odd = truths.index(None)
            raise self.error(f"must be yes or no, not {quote(labels[odd])}", int(np.argmax(index == odd)), column)
        return np.array(truths, dtype=bool)[index]

    def numbers(self, column: int, required: bool = False, lenient: bool = False) -> NDArray[np.float64]:
        """NaN where a cell is empty or, if `lenient`, unreadable."""
        cells, mark = self.columns[column], self.decimal_mark(column)
        values, unreadable, units = numbers.parse_numbers(cells.written, mark)
        if cells.stored is not None:
            values = np.where(np.isnan(cells.stored), values, cells.stored)
        if unreadable and not lenient:
            text = cells.text(unreadable[0])
            hint = f", since the decimal mark here is {mark!r}" if numbers.readings(text) else ""
            raise self.error(f"must be a number, not {quote(text)}{hint}", unreadable[0], column)
        if units and not lenient:
            self._require_one_unit(column, units, np.flatnonzero(~np.isnan(values)))
        if required:
            self._require_filled(column, np.isnan(values))
        return values

    def dates(self, column: int, required: bool = False, lenient: bool = False) -> NDArray[np.datetime64]:
        """NaT where a cell is empty or, if `lenient`, unreadable."""
        texts, order = self.texts(column), self.date_order(column)
        values, unreadable = dates.parse_dates(texts, order)
        if unreadable and not lenient:
            text = str(texts[unreadable[0]])
            wanted = f"in the order {order}, like the others" if dates.is_date(text) else "such as 2024-01-31"
            raise self.error(f"must be a date {wanted}, not {quote(text)}", unreadable[0], column)
        if required:
            self._require_filled(column, np.isnat(values))
        return values

    def decimal_mark(self, column: int) -> str:
        """As set; or else as the column's cells show; or else as the other columns agree."""
        if self.decimal:
            return self.decimal
        cells = self.columns[column].written
        if mark := self._own_mark(column) or (any(numbers.marked_cells(cells)) and self._shared_mark):
            return mark
        for row, text in numbers.marked_cells(cells, ".," if self.point_may_group else ","):
            if numbers.is_ambiguous(text):
                point, comma = numbers.readings(text).values()
                cause = f"{quote(text)} is ambiguous: {point:g} with a decimal point, {comma:g} with a decimal comma"
                raise self.error(f"{cause}; say which with {how_to_set('decimal', 'point', 'comma')}", row, column)
        return "."

    def date_order(self, column: int) -> str:
        """As set; or else as the column's cells show; or else as the other columns agree."""
        cells = self.columns[column].written
        if self.order or dates.is_iso(cells):
            return self.order or "ymd"
        texts = cells.tolist()
        if order := dates.evident_order(texts) or self._shared_order:
            return order
        for text in dict.fromkeys(texts):
            if dates.is_ambiguous(text):
                cause = f"{quote(text)} is ambiguous: the day or the month may come first; say which with "
                raise self.error(cause + how_to_set("dates", "dmy", "mdy"), texts.index(text), column)
        return "dmy"

    def place(self, row: int | None = None, column: int | None = None) -> str:
        row_words = "" if row is None else f"row {self.row_numbers[row]}"
        column_words = "" if column is None else f"column {quote(self.headers[column])}"
        return ", ".join(filter(None, (self.source, row_words, column_words)))

    def error(self, cause: str, row: int | None = None, column: int | None = None) -> InputError:
        if self.source:
            return InputError(cause, place=self.place(row, column))
        rows = () if row is None else (int(self.row_numbers[row]) - 1,)
        return InputError(cause, rows if column is None else (*rows, self.headers[column]))

    def missing(self, name: str) -> InputError:
        near = closest(name, self.headers)
        hint = f"is it {quote(near)}?" if near else f"its columns are {listed(self.headers, 16)}"
        return self.error(f"has no column {quote(name)}; {hint}")

    def lack(self, row: int, column: int) -> str:
        """What is wrong with a cell that gives no value where one is needed."""
        text = self.columns[column].text(row)
        return f"needs a value, not {quote(text)}" if text else "is empty, but needs a value"

    def repeated(self, first: int, second: int, name: str) -> InputError:
        both = f"{quote(self.headers[first])} and {quote(self.headers[second])}"
        return self.error(f"the columns {both} both give {quote(name)}; rename or remove one")

    def remark(self, sentence: str) -> str:
        """A warning about this table."""
        name = self.source.replace("\\", "/").rpartition("/")[2]
        return f"{name}: {sentence}" if name else sentence

    def warned(self, sentence: str, left_out: bool = False) -> "Grid":
        remark = (self.remark(sentence),)
        return replace(self, warnings=self.warnings + remark, left_out=self.left_out + remark * left_out)

    def unused(self, used: Collection[int | None]) -> list[str]:
        """The warning about the other columns, if there are any."""
        extra = [header for column, header in enumerate(self.headers) if column not in used]
        return [self.remark(f"columns not used: {listed(extra, 16)}.")] if extra else []

    def _own_mark(self, column: int) -> str | None:
        if column not in self._own_marks:
            self._own_marks[column] = numbers.evident_mark(self.columns[column].written)
        return self._own_marks[column]

    @cached_property
    def _own_marks(self) -> dict[int, str | None]:
        return {}

    @cached_property
    def _shared_mark(self) -> str | None:
        marks = {
            self._own_mark(column)
            for column in range(len(self.columns))
            if column not in self.text_columns and self.content(column) == "number"
        } - {None}
        return marks.pop() if len(marks) == 1 else None

    @cached_property
    def _shared_order(self) -> str | None:
        orders = {
            dates.evident_order(cells.written.tolist())
            for column, cells in enumerate(self.columns)
            if self.content(column) == "date"
        } - {None}
        return orders.pop() if len(orders) == 1 else None

    def _require_filled(self, column: int, empty: NDArray[np.bool_]) -> None:
        if empty.any():
            row = int(np.argmax(empty))
            raise self.error(self.lack(row, column), row, column)

    def _require_one_unit(self, column: int, units: dict[str, list[int]], filled: NDArray[np.intp]) -> None:
        """Nothing converts units, so 30000 km must not stand beside 12 months, nor 12 months beside a bare 30000."""
        unit, rows = next(iter(units.items()))
        bare_agrees = unit == self.units[column].casefold() or unicodedata.category(unit[0]) == "Sc"
        others = [row for found in units.values() for row in found] if bare_agrees else filled
        if len(odd := np.setdiff1d(others, rows)):
            both = " and ".join(quote(self.columns[column].text(row)) for row in (rows[0], int(odd[0])))
            row = int(odd[0]) if len(units) > 1 else rows[0]
            raise self.error(f"{both} may be in different units; write plain numbers in one unit", row, column)
