"""Tables held in memory: pandas and polars data frames, known by their methods, lists of dicts and dicts of lists."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from formulations.core.errors import InputError, quote
from optim.reading.cells.column import STRINGS, Column
from optim.reading.cells.limits import require_size
from optim.reading.cells.sheet import filled_rows
from optim.reading.cells.texts import Texts
from optim.reading.tables.grid import Grid
from optim.reading.tables.totals import without_totals


def is_frame(value: object) -> bool:
    return isinstance(value, Grid) or (hasattr(value, "columns") and hasattr(value, "to_numpy"))


def as_grid(table: object, decimal: str | None = None, order: str | None = None) -> Grid:
    if isinstance(table, Grid):
        return table
    named = _named_columns(table)
    lengths = {len(cells) for _, cells in named}
    if len(lengths) > 1:
        raise InputError(f"has columns of different lengths, from {min(lengths):,} to {max(lengths):,}")
    require_size(max(lengths, default=0), len(named))
    headers = tuple(_header(name) or f"column {number}" for number, (name, _) in enumerate(named, 1))
    columns = tuple(_column(cells) for _, cells in named)
    numbers = np.arange(1, max(lengths, default=0) + 1)
    grid = Grid(headers, columns, numbers, decimal=decimal, order=order)
    filled = filled_rows(columns)
    return without_totals(grid if len(filled) == len(grid) else grid.take(filled))


def _named_columns(table: Any) -> list[tuple[object, Any]]:
    if is_frame(table) and hasattr(table, "iloc"):
        index = table.index
        levels = [
            (name or "time", index.get_level_values(level))
            for level, name in enumerate(index.names)
            if (name is not None and name not in table.columns) or (name is None and index.dtype.kind == "M")
        ]
        return levels + list(table.items())
    if is_frame(table):
        return [(name, table[name]) for name in table.columns]
    if isinstance(table, Mapping) and all(map(_is_column, table.values())):
        return list(table.items())
    if not isinstance(table, list | tuple):
        raise InputError(f"must be a table: a list of rows, a data frame or the path of a file, not {quote(table)}")
    for number, row in enumerate(table):
        if not isinstance(row, Mapping):
            raise InputError(f"must be a mapping of keys to values, not {quote(row)}", (number,))
    names = dict.fromkeys(name for row in table for name in row)
    require_size(len(table), len(names))
    return [(name, [row.get(name) for row in table]) for name in names]


def _is_column(cells: object) -> bool:
    return isinstance(cells, list | tuple | range) or len(getattr(cells, "shape", ())) == 1


def _header(name: object) -> str:
    text = ".".join(str(part) for part in name if part != "") if isinstance(name, tuple) else str(name)
    return " ".join(text.encode(errors="replace").decode().split())


def _column(cells: Any) -> Column:
    if isinstance(cells, Sequence):
        return Column.of_cells(cells)
    if getattr(getattr(cells, "dtype", None), "time_zone", None):  # polars would drop the zone on the way to NumPy
        return Column.of_cells(cells.to_list())
    values = cells.to_numpy() if hasattr(cells, "to_numpy") else np.asarray(cells)
    kind = values.dtype.kind if values.ndim == 1 else "O"
    if kind == "f" and values.dtype.itemsize < 8:  # as printed, so that 0.1 stays 0.1
        return Column.of_numbers(values.astype(STRINGS))
    if kind in "fb" or (kind in "iu" and np.abs(values.astype(float)).max(initial=0) < 2**53):
        return Column.of_numbers(values)
    if kind == "M":
        texts = np.datetime_as_string(values.astype("datetime64[us]"))
        return Column(Texts.of(np.where(np.isnat(values), "", texts).tolist()))
    return Column.of_cells(list(values))
