"""Headings between the rows of a list of parts, and a small block with a title under it.

Only for tables whose rows name themselves. In records, such a heading may say which machine the rows belong to.
"""

import re

import numpy as np

from formulations.core.errors import listed, quote
from optim.reading.cells.sheet import content_of
from optim.reading.tables.grid import Grid
from optim.reading.tables.samples import Row, first_text, rows_at

_HEADING = re.compile(r"(?:[IVX]{1,5}|[A-H])(?:[.)/:] ?| [-–] |\t)\S|[(（]?[一二三四五六七八九十]+[、.)）\t]|.*[:：]$")
_MOST = 200


def without_asides(grid: Grid) -> Grid:
    """A name without values may be a part that is not filled in yet, so a heading must be marked or set apart."""
    counts = np.sum([~column.blank() for column in grid.columns], axis=0)
    if len(grid) < 2 or not 0 < len(sparse := np.flatnonzero(counts <= min(2, counts.max() - 2))) <= _MOST:
        return grid
    gaps = np.diff(grid.row_numbers, prepend=grid.row_numbers[0]) > 1
    titles: dict[int, str] = {}
    end = len(grid)
    for row, cells in zip(sparse.tolist(), rows_at(grid.columns, sparse), strict=True):
        if row + 1 == len(grid) or not _is_worded(cells):
            continue
        alone, least = gaps[row] and counts[row] == 1, np.delete(counts[:row], list(titles)).min(initial=counts.max())
        if alone and counts[row:].max() < least:
            end = row
            break
        if _HEADING.match("\t".join(filter(None, cells))) or (alone and gaps[row + 1] and not gaps[1]):
            titles[row] = " ".join(filter(None, cells))
    if titles:
        found = listed(f"{grid.row_numbers[row]} ({quote(title)})" for row, title in titles.items())
        grid = grid.warned(f"rows left out as headings: {found}.", left_out=True)
    if end < len(grid):
        title = quote(first_text(rows_at(grid.columns, np.array([end]))[0]))
        rows = f"row {grid.row_numbers[end]} ({title}) to row {grid.row_numbers[-1]}"
        grid = grid.warned(f"a block under the table was left out: {rows}.", left_out=True)
    return grid.take(np.setdiff1d(np.arange(end), list(titles))) if titles or end < len(grid) else grid


def _is_worded(cells: Row) -> bool:
    return all(content_of(cell) == "text" for cell in cells if cell)
