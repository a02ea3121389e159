"""A table's cells under their headers, read a column at a time, with errors that name the row and column."""

import hashlib
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from formulations.core.errors import InputError, closest, listed, quote
from optim.reading.cells import dates, numbers
from optim.reading.cells.column import UNSAVED, Column, Strings
from optim.reading.cells.elapsed import elapsed_hours, is_elapsed
from optim.reading.cells.number_columns import Numbers, parse_numbers
from optim.reading.cells.sheet import Content, content_of
from optim.reading.cells.texts import Rows
from optim.reading.tables.dating import Dating
from optim.reading.tables.decimal_marks import DecimalMarks
from optim.reading.tables.settings import how_to_explain
from optim.reading.vocabulary.headers import DATE_HEADERS, columns_named, header_key, header_unit, name_of
from optim.reading.vocabulary.words import DATE_WORDS, NOT_GIVEN, truth_of


@dataclass(frozen=True, eq=False, repr=False)
class Grid:
    """Columns are named by index, and rows by position from 0; `row_numbers` are those that the user sees."""

    headers: tuple[str, ...]
    columns: tuple[Column, ...]
    row_numbers: NDArray[np.intp]
    source: str = ""
    remarks: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()  # those of the remarks that tell of rows left out
    decimal: str | None = None
    order: str | None = None
    # Semicolons and tabs are what spreadsheets write where 1.200 is over a thousand.
    point_may_group: bool = False
    # Columns known to hold names or lists, so that 1.10 or 3,4 there says nothing about the decimal mark.
    text_columns: frozenset[int] = frozenset()
    block_below: int = 0  # the number of the row from which on rows stand apart, if any do
    captions: tuple[str, ...] = ()  # the titles above the table and the notes under it
    chosen: Mapping[str, str | None] = field(default_factory=dict)  # the headers that the user gave keys to
    # What parsing a column had to assume, by header and topic. Grids made from this one add to it.
    doubts: dict[tuple[str, str], str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __repr__(self) -> str:
        return f"<table of {len(self):,} rows: {listed(self.headers)}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Grid) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those about the file, and those about the columns that have been parsed so far."""
        return (*self.remarks, *self.doubts.values())

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(map(header_key, self.headers))

    @cached_property
    def units(self) -> tuple[str, ...]:
        return tuple(map(header_unit, self.headers))

    @cached_property
    def digest(self) -> str:
        """A hash of the keys and values, whichever way they were written."""
        digest, quiet = hashlib.sha256(repr(self.keys).encode()), replace(self, doubts={})
        for column, cells in enumerate(self.columns):
            try:
                values = quiet.instants(column) if self.content(column) == "date" else quiet.numbers(column)
            except InputError:
                values = None
            as_texts = values is None or is_elapsed(cells.sample(), beyond_clock=False)
            digest.update("\0".join(cells.tolist()).encode() if values is None or as_texts else values.tobytes())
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
        if column not in self._contents:
            self._contents[column] = self._content(column)
        return self._contents[column]

    def holds_elapsed_time(self, column: int) -> bool:
        """Whether the cells are lengths of time such as 4000:30, and so numbers of hours."""
        return is_elapsed(self.columns[column].sample(), beyond_clock=True)

    def texts(self, column: int, required: bool = False) -> Strings:
        self.require_saved(column)
        if required:
            self._require_filled(column, self.blank(column))
        return self.columns[column].texts()

    def labels(self, column: int) -> tuple[list[str], NDArray[np.intp]]:
        """The distinct texts in order of first appearance, and each row's index among them."""
        self.require_saved(column, lenient=True)
        texts, places = self.columns[column].spelt.distinct
        labels: dict[str, int] = {}
        merged = [labels.setdefault(unicodedata.normalize("NFC", text), len(labels)) for text in texts]
        return list(labels), np.array(merged, dtype=np.intp)[places]

    def flags(self, column: int) -> NDArray[np.bool_]:
        """Yes or no, where an empty cell is no."""
        self.require_saved(column)
        labels, index = self.labels(column)
        truths = [False if label.casefold() in NOT_GIVEN else truth_of(label) for label in labels]
        if None in truths:
            odd = truths.index(None)
            raise self.error(f"must be yes or no, not {quote(labels[odd])}", int(np.argmax(index == odd)), column)
        return np.array(truths, dtype=bool)[index]

    def numbers(self, column: int, required: bool = False, lenient: bool = False) -> NDArray[np.float64]:
        """NaN where a cell is empty or, if `lenient`, unreadable."""
        values, units = self.quantities(column, lenient)
        if units and not lenient:
            self._require_one_unit(column, units, np.flatnonzero(~np.isnan(values)))
        if required:
            self._require_filled(column, np.isnan(values))
        return values

    def quantities(self, column: int, lenient: bool = False) -> tuple[NDArray[np.float64], dict[str, Rows]]:
        """The numbers as they are written, and the rows that carry each unit. Elapsed time is in `h`."""
        self.require_saved(column, lenient)
        values, unreadable, units = self._parsed(column, mark := self.decimal_mark(column), lenient)
        if len(unreadable) and not lenient:
            text = self.columns[column].text(row := int(unreadable[0]))
            hint = f", since the decimal mark here is {mark!r}" if numbers.readings(text) else ""
            if not hint and (word := numbers.unknown_affix(text)):
                hint = f"; {how_to_explain(word)}"
            raise self.error(f"must be a number, not {quote(text)}{hint}", row, column)
        return values, units

    def dates(self, column: int, required: bool = False, lenient: bool = False) -> NDArray[np.datetime64]:
        """NaT where a cell is empty, a placeholder or, if `lenient`, unreadable.

        Times with an offset are in UTC, unless all in the table are midnights and so days of the calendar.
        """
        return self._moments(column, required, lenient, as_instants=False)

    def instants(self, column: int, required: bool = False, lenient: bool = False) -> NDArray[np.datetime64]:
        """Like `dates`, for a logger's clock: always in UTC, and no date is a placeholder."""
        return self._moments(column, required, lenient, as_instants=True)

    def placeholders(self, column: int) -> NDArray[np.bool_]:
        """The cells that stand for no date or no end yet, such as 31.12.9999 and 00.00.0000."""
        return self._dating.placeholders(column)

    def decimal_mark(self, column: int) -> str:
        return self._marks.mark(column)

    def date_order(self, column: int) -> str:
        return self._dating.order(column)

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
        return replace(self, remarks=self.remarks + remark, left_out=self.left_out + remark * left_out)

    def doubt(self, topic: str, sentence: str, row: int, column: int) -> None:
        """Warn about a cell, once for its column and this topic."""
        place = f"row {self.row_numbers[row]}, column {quote(self.headers[column])}"
        self.doubts.setdefault((self.headers[column], topic), self.remark(f"{place}: {sentence}"))

    def unused(self, used: Collection[int | None]) -> list[str]:
        """The warning about the other columns, if there are any."""
        extra = [header for column, header in enumerate(self.headers) if column not in used]
        return [self.remark(f"columns not used: {listed(extra, 16)}.")] if extra else []

    def _content(self, column: int) -> Content:
        sample = self.columns[column].sample()
        words = self.keys[column].replace("to_date", "").split("_")  # km to date are no dates
        said = bool(sample and DATE_WORDS & set(words))
        if said and all(map(dates.read_date, sample)):
            return "date"
        expected = said or name_of(self.headers[column], DATE_HEADERS) is not None
        if expected and dates.are_run_together(sample):
            return "date"
        if is_elapsed(sample, beyond_clock=True):
            return "number"
        # An unreadable date counts, so that it is refused as one.
        votes = Counter(
            "date" if (content := content_of(text)) == "text" and dates.looks_like_date(text, expected) else content
            for text in sample
        )
        del votes["empty"]
        return votes.most_common(1)[0][0] if votes else "empty"

    @cached_property
    def _contents(self) -> dict[int, Content]:
        return {}

    @cached_property
    def _dating(self) -> Dating:
        return Dating(self)

    @cached_property
    def _marks(self) -> DecimalMarks:
        return DecimalMarks(self)

    def _moments(self, column: int, required: bool, lenient: bool, as_instants: bool) -> NDArray[np.datetime64]:
        self.require_saved(column, lenient)
        values = self._dating.moments(column, lenient, as_instants)
        if required:
            self._require_filled(column, np.isnat(values))
        return values

    def _parsed(self, column: int, mark: str, lenient: bool) -> Numbers:
        cells = self.columns[column]
        elapsed = is_elapsed(cells.sample(), beyond_clock=lenient)
        read = elapsed_hours if elapsed else partial(numbers.number_and_unit, decimal=mark)
        found = parse_numbers(cells.written, None if elapsed else mark, read)
        if cells.stored is not None:
            np.copyto(found.values, cells.stored, where=~np.isnan(cells.stored))
        return found

    def require_saved(self, column: int, lenient: bool = False) -> None:
        if (unsaved := self.columns[column].written.equal_to(UNSAVED)).any():
            cause = (
                "holds a formula that was saved without its value, as scripts do; "
                "open the workbook in a spreadsheet, recalculate all of it and save it"
            )
            if not lenient:
                raise self.error(cause, int(unsaved.argmax()), column)
            self.doubt("formula", f"{cause}.", int(unsaved.argmax()), column)

    def _require_filled(self, column: int, empty: NDArray[np.bool_]) -> None:
        if empty.any():
            row = int(np.argmax(empty))
            raise self.error(self.lack(row, column), row, column)

    def _require_one_unit(self, column: int, units: dict[str, Rows], filled: NDArray[np.intp]) -> None:
        """Nothing converts units, so 30000 km must not stand beside 12 months, nor 12 months beside a bare 30000."""
        unit, rows = next(iter(units.items()))
        bare_agrees = unit == self.units[column].casefold() or unicodedata.category(unit[0]) == "Sc"
        others = np.concatenate(list(units.values())) if bare_agrees else filled
        if len(odd := np.setdiff1d(others, rows)):
            both = " and ".join(quote(self.columns[column].text(row)) for row in (int(rows[0]), int(odd[0])))
            row = int(odd[0]) if len(units) > 1 else int(rows[0])
            raise self.error(f"{both} may be in different units; write plain numbers in one unit", row, column)
