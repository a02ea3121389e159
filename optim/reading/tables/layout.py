"""Finding the table within a sheet: its header under any title, and its rows among empty ones."""

from collections.abc import Collection, Sequence
from statistics import median

import numpy as np
from numpy.typing import NDArray

from formulations.core.errors import InputError, listed
from optim.reading.cells.column import Column
from optim.reading.cells.sheet import Sheet, content_of, filled_rows
from optim.reading.tables.grid import Grid
from optim.reading.vocabulary.headers import count_named, is_unit_cell

_ROWS_SEARCHED = 100


def lay_out(sheet: Sheet, source: str, expected: Collection[str] = (), ragged: bool = False) -> Grid:
    """The table in a sheet. Rows that are longer than the header are refused unless `ragged`."""
    rows = filled_rows(sheet.columns)
    if not len(rows):
        raise InputError("is empty", place=source)
    first = rows[:_ROWS_SEARCHED]
    top = list(zip(*(column.take(first).tolist() for column in sheet.columns), strict=True))
    position = _header_position(top, first, expected)
    if position is None:
        return _grid(sheet, [""] * len(sheet.columns), rows, source)
    headers, body = list(top[position]), rows[position + 1 :]
    notes: dict[str, bool] = {}  # with whether each tells of rows left out
    titles = zip(rows[:position], top, strict=False)
    if skipped := [str(row + 1) for row, cells in titles if _count(cells) >= min(2, _count(headers))]:
        notes[f"the header is row {rows[position] + 1}; rows left out above it: {listed(skipped)}."] = True
    if len(top) > position + 2 and _is_units_row(top[position + 1], top[position + 2]):
        units = (unit.strip("()[]-=:–") for unit in top[position + 1])
        headers = [f"{name} ({unit})" if name and unit else name for name, unit in zip(headers, units, strict=True)]
        notes[f"row {body[0] + 1} was read as the units of the columns."] = False
        body = body[1:]
    if len(repeats := _rows_equal_to(top[position], sheet.columns, body)):
        notes[f"rows left out because they repeat the header: {_numbered(repeats)}."] = True
        body = np.setdiff1d(body, repeats)
    if sheet.widths is not None and len(beyond := sheet.columns[sheet.widths[rows[position]] :]):
        too_long = np.intersect1d(filled_rows(beyond), body)
        if len(too_long) and not ragged:
            cause = "has more cells than the header; a value that holds the separator must be in quotes"
            raise InputError(cause, place=f"{source}, row {too_long[0] + 1}")
        if len(too_long):
            notes[f"rows with more cells than the header, read without the rest: {_numbered(too_long)}."] = False
        headers = headers[: -len(beyond)]
    grid = _grid(sheet, headers, body, source)
    for sentence, left_out in notes.items():
        grid = grid.warned(sentence, left_out)
    return grid


def _grid(sheet: Sheet, headers: list[str], rows: NDArray[np.intp], source: str) -> Grid:
    # A slice shares the cells, where a list of rows would copy them.
    chosen = slice(rows[0], rows[-1] + 1) if len(rows) and rows[-1] - rows[0] + 1 == len(rows) else rows
    names, columns = [], []
    for number, (header, whole) in enumerate(zip(headers, sheet.columns, strict=False), 1):
        column = whole.take(chosen)
        if header or not column.blank().all():
            names.append(" ".join(header.split()) or f"column {number}")
            columns.append(column)
    return Grid(tuple(names), tuple(columns), rows + 1, source)


def _header_position(top: list[tuple[str, ...]], rows: NDArray[np.intp], expected: Collection[str]) -> int | None:
    """The row of words that has the most expected names and the most cells. None if there are only values."""
    words = [{cell for cell in cells if cell and content_of(cell) == "text"} for cells in top]
    has_values = [any(cell and cell not in found for cell in cells) for cells, found in zip(top, words, strict=True)]
    named = [count_named(cells, expected) for cells in top]
    usual = median(map(_count, top))
    wide = [position for position, cells in enumerate(top) if 2 * _count(cells) > usual and cells not in top[:position]]

    def merit(position: int) -> float:
        follows = position + 1 < len(top) and rows[position + 1] == rows[position] + 1
        units = position > 0 and usual > 1 and all(map(is_unit_cell, words[position]))
        hints = 0.4 * follows + 0.2 * (follows and has_values[position + 1]) - 0.5 * units
        return 2 * named[position] + len(words[position]) + hints

    # A header stands above the values, though a few details of an export may stand above it in turn.
    worded = [row for row in wide if named[row] > 1 or (not has_values[row] and (row == wide[0] or row + 1 < len(top)))]
    if worded:
        return max(worded, key=merit)
    first = wide[0]
    below = top[first + 1] if first + 1 < len(top) else ()
    heads_values = any(
        cell in words[first] and under and under not in words[first + 1]
        for cell, under in zip(top[first], below, strict=False)
    )
    return first if heads_values or named[first] > 1 else None


def _is_units_row(cells: Sequence[str], below: Sequence[str]) -> bool:
    over_numbers = [cell for cell, under in zip(cells, below, strict=True) if content_of(under) == "number"]
    return any(over_numbers) and all(map(is_unit_cell, filter(None, cells)))


def _rows_equal_to(cells: Sequence[str], columns: Sequence[Column], rows: NDArray[np.intp]) -> NDArray[np.intp]:
    for cell, column in zip(cells, columns, strict=True):
        if len(rows):
            rows = rows[column.written.equal_to(cell)[rows]]
    return rows


def _count(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _numbered(rows: NDArray[np.intp]) -> str:
    return listed(map(str, (rows + 1).tolist()))
