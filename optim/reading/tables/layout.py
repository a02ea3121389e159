"""Finding the table within a sheet: its header under any title, and its rows above any notes."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from formulations.core.errors import InputError, quote
from optim.reading.cells.column import UNSAVED, Column
from optim.reading.cells.sheet import Sheet, filled_rows
from optim.reading.cells.texts import Rows
from optim.reading.tables.footing import rows_of_table
from optim.reading.tables.formatting import (
    doubts_about_looks,
    filled_down,
    numbered,
    over_their_cells,
    with_shown_units,
)
from optim.reading.tables.grid import Grid
from optim.reading.tables.heading import find_heading
from optim.reading.tables.samples import Row, first_text, rows_at

_ROWS_SEARCHED = 100
_ROWS_UNDER = 60
_ROWS_TYPICAL = 20
Ragged = bool | Literal["skip"]


def lay_out(sheet: Sheet, source: str, expected: Collection[str] = (), ragged: Ragged = False) -> Grid:
    """The table in a sheet. Rows longer than the header are refused unless `ragged`, which may `skip` a few."""
    rows = filled_rows(sheet.columns)
    if not len(rows):
        raise InputError("is empty", place=source)
    top = rows_at(sheet.columns, rows[:_ROWS_SEARCHED])
    heading = find_heading(top, (rows[:_ROWS_SEARCHED] + 1).tolist(), expected)
    headers, body = [name.replace(UNSAVED, "") for name in heading.headers], rows[heading.end :]
    notes = dict.fromkeys(sheet.notes, False) | heading.notes  # with whether each tells of rows left out
    apart = np.zeros(len(sheet.columns[0]), bool)
    apart[body[1:]] = (np.diff(body) > 1) & (not sheet.ruled)

    def leave_out(some: Rows, why: str) -> Rows:
        if not len(some):
            return body
        notes[f"rows left out {why}: {numbered(some)}."] = True
        return body[~np.isin(body, some)]

    repeats = [_rows_equal_to(cells, sheet.columns, body) for cells in top[heading.first : heading.end]]
    body = leave_out(np.sort(np.concatenate([body[:0], *repeats])), "because they repeat the header")
    if sheet.widths is None:
        body = leave_out(_only_formulas(sheet.columns, body), "because they hold only formulas with no saved value")
    columns = filled_down(sheet.columns, sheet.merged, body)
    footing = rows_at(columns, under := _rows_under(columns, body, apart))
    if footing:
        body = leave_out(under, f"because they stand under the table, from {quote(first_text(footing[0]))} on")
    captions = tuple(" ".join(filter(None, cells)) for cells in (*top[: heading.first], *footing))
    if sheet.widths is not None and heading.end:
        width = sheet.widths[rows[heading.first : heading.end][:2]].max()
        too_long = np.intersect1d(filled_rows(columns[width:]), body) if width < len(columns) else body[:0]
        if ragged == "skip" and len(too_long) <= max(1, len(body) / 10):
            body = leave_out(too_long, "because they have more cells than the header")
        elif len(too_long) and ragged is not True:
            cause = "has more cells than the header; a value that holds the separator must be in quotes"
            raise InputError(cause, place=f"{source}, row {too_long[0] + 1}")
        elif len(too_long):
            notes[f"rows with more cells than the header, read without the rest: {numbered(too_long)}."] = False
        headers = headers[:width]
    headers = over_their_cells(headers, sheet, rows[heading.first : heading.end], body)
    notes |= dict.fromkeys(doubts_about_looks(sheet, headers, columns, body, expected), False)
    with_shown_units(headers, columns, sheet, body)
    grid = _grid(columns, headers, body, source)
    for sentence, left_out in notes.items():
        grid = grid.warned(sentence, left_out)
    return replace(grid, captions=captions, block_below=_block_below(body, apart))


def warned_of_block(grid: Grid) -> Grid:
    """With a warning about the rows that are set apart under the table, unless they have gone as totals."""
    start = int(grid.row_numbers.searchsorted(grid.block_below))
    if not 0 < start < len(grid):
        return grid
    first, last = grid.row_numbers[[start, -1]]
    name = next(filter(None, (column.text(start) for column in grid.columns)))
    rows = f"row {first} ({quote(name)})" + (f" to row {last}" if last > first else "")
    return grid.warned(f"what is set apart under the table, {rows}, was read as part of it; remove it if it is not.")


def _grid(columns: Sequence[Column], headers: list[str], rows: Rows, source: str) -> Grid:
    # A slice shares the cells, where a list of rows would copy them.
    chosen = slice(rows[0], rows[-1] + 1) if len(rows) and rows[-1] - rows[0] + 1 == len(rows) else rows
    names, kept = [], []
    for number, (header, whole) in enumerate(zip(headers, columns, strict=False), 1):
        column = whole.take(chosen)
        if column.stored is not None and np.isnan(column.stored).all():  # its numbers were all outside the table
            column = replace(column, stored=None)
        if header or not column.blank().all():
            names.append(" ".join(header.split()) or f"column {number}")
            kept.append(column)
    return Grid(tuple(names), tuple(kept), rows + 1, source)


def _rows_equal_to(cells: Row, columns: Sequence[Column], rows: Rows) -> Rows:
    """Past its first two cells, a header that is repeated may leave some out."""
    matched = 0
    for cell, column in zip(cells, columns, strict=True):
        if len(rows):
            same = column.written.equal_to(cell)[rows] & (column.blank()[rows] == (not cell))
            if column.stored is not None and re.fullmatch("-?[0-9]+", cell):
                same |= column.stored[rows] == float(cell)
            rows = rows[same | column.blank()[rows] if matched > 1 and not cell.isdigit() else same]
            matched += bool(cell)
    return rows


def _only_formulas(columns: Sequence[Column], rows: Rows) -> Rows:
    """Those of a total, or of a form's unused lines, in a table that has a column of typed cells."""
    unsaved = [column.written.equal_to(UNSAVED)[rows] for column in columns]
    blank = [column.blank()[rows] for column in columns]
    if not any(not marked.any() and not empty.all() for marked, empty in zip(unsaved, blank, strict=True)):
        return rows[:0]
    return rows[np.logical_and.reduce([marked | empty for marked, empty in zip(unsaved, blank, strict=True)])]


def _rows_under(columns: Sequence[Column], body: Rows, apart: NDArray[np.bool_]) -> Rows:
    if len(body) < 2:
        return body[:0]
    first_block = int(apart[body].argmax()) or (len(body) + 1) // 2
    typical, last = body[: min(_ROWS_TYPICAL, first_block)], body[1:][-_ROWS_UNDER:]
    return last[rows_of_table(rows_at(columns, typical), rows_at(columns, last), apart[last].tolist()) :]


def _block_below(body: Rows, apart: NDArray[np.bool_]) -> int:
    """The number of the row that starts a last, smaller block, unless empty rows are the table's habit. Else 0."""
    starts = np.flatnonzero(apart[body])
    gaps = body[starts] - body[starts - 1]
    small = 2 * (len(body) - starts) < len(body)
    if not small.any():
        return 0
    first = int(small.argmax()) if len(starts) <= 2 and small.all() else len(starts) - 1
    return int(body[starts[first]]) + 1 if gaps[first] > gaps[:first].max(initial=0) else 0
