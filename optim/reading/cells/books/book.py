"""What the formats of workbook share."""

import contextlib
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Protocol

import numpy as np

from formulations.core.errors import InputError, quote
from optim.reading.cells.column import Column
from optim.reading.cells.limits import MAX_SHEET_CELLS, MAX_TABLE_BYTES, require_size
from optim.reading.cells.looks import Looks
from optim.reading.cells.sheet import Merged, Sheet

TOP_ROWS = 200


class Book(Protocol):
    sheets: dict[str, bool]  # their names, and whether each is visible

    def cells(self, name: str, top: bool = False) -> Sheet:
        """With `top`, at most TOP_ROWS rows."""


@dataclass
class Draft:
    """A sheet's values, row by row, as they are being read."""

    rows: list[list[object]] = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)
    looks: Looks = field(default_factory=Looks)
    notes: list[str] = field(default_factory=list)
    visible: bool = True
    width: int = 0

    def put(self, row: int, column: int, value: object) -> None:
        if row >= len(self.rows) or column >= self.width:
            self.width = max(self.width, column + 1)
            require_extent(max(row + 1, len(self.rows)), self.width)
            self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        cells = self.rows[row]
        cells += [""] * (column + 1 - len(cells))
        cells[column] = value

    def extend(self, below: "Draft") -> None:
        start = len(self.rows)
        require_extent(start + len(below.rows), self.width)
        self.rows += below.rows
        self.merged += [cell._replace(top=cell.top + start, bottom=cell.bottom + start) for cell in below.merged]
        self.looks.hidden_rows += [row + start for row in below.looks.hidden_rows]

    def sheet(self, top: bool) -> Sheet:
        cells = zip_longest(*self.rows[: TOP_ROWS if top else None], fillvalue="")
        columns = _spread_across([Column.of_cells(values) for values in cells], self.merged)
        return Sheet(columns, None, self.merged, self.looks, self.notes)


class DraftBook:
    """A workbook whose sheets were all read at once."""

    def __init__(self, drafts: dict[str, Draft]) -> None:
        self._drafts = drafts
        self.sheets = {name: draft.visible for name, draft in drafts.items()}

    def cells(self, name: str, top: bool = False) -> Sheet:
        return self._drafts[name].sheet(top)


def require_extent(rows: int, columns: int) -> None:
    try:
        require_size(rows, columns, MAX_SHEET_CELLS)
    except InputError as error:
        raise InputError(f"a sheet {error.cause}; clear any cells far from the table") from None


def require_text_size(size: int) -> None:
    if size > MAX_TABLE_BYTES:
        raise InputError(f"has a sheet with more text than the limit of {MAX_TABLE_BYTES / 2**20:g} MB")


def require_unpacked_size(parts: Sequence[zipfile.ZipInfo]) -> None:
    if len(parts) > 10_000 or sum(part.file_size for part in parts) > MAX_TABLE_BYTES:
        raise InputError(f"unpacks to more than the limit of {MAX_TABLE_BYTES / 2**20:g} MB; save the table as CSV")


def unpack(packed: zipfile.ZipFile, part: zipfile.ZipInfo, most: int = MAX_TABLE_BYTES) -> bytes:
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("an unusual compression")
    with packed.open(part) as file:
        return file.read(min(most, part.file_size))  # so that a part larger than it claims is never unpacked whole


@contextlib.contextmanager
def parser_errors() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the parser is not an Exception
        raise InputError(f"is a damaged workbook ({quote(error)}); save it again") from None


def _spread_across(columns: list[Column], merged: Sequence[Merged]) -> list[Column]:
    """A number merged across columns holds for each that has numbers of its own. A text so merged is a title."""
    budget = MAX_SHEET_CELLS  # which only overlapping ranges can use up
    for top, left, bottom, right in merged:
        if right > left < len(columns) and (source := columns[left].stored) is not None and top < len(source):
            budget -= len(beside := columns[left + 1 : right + 1]) * (min(bottom, len(source)) - top + 1)
            for column in beside if budget > 0 and not np.isnan(source[top]) else ():
                if column.stored is not None and np.isnan(column.stored[top]) and not column.written.lengths[top]:
                    column.stored[top : bottom + 1] = source[top]
    return columns
