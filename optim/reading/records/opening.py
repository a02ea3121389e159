"""From a file or a table in memory to records whose columns have roles."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import TypeVar

import numpy as np

from formulations.core.errors import InputError, quote
from optim.reading.records.columns import Columns
from optim.reading.records.request import Request, text_of
from optim.reading.records.table import BadRows, Records
from optim.reading.tables import TABLE_SETTINGS, Grid
from optim.reading.tables.opening import read_table
from optim.reading.tables.quantities import with_plain_ages
from optim.reading.vocabulary.events import read_meanings
from optim.reading.vocabulary.roles import Role
from optim.reading.vocabulary.units import UNITS

_Read = TypeVar("_Read")
_ROWS_NAMED = 20


def open_grid(table: object, roles: Sequence[Role], request: Request) -> Grid:
    if (isinstance(table, list | tuple) and table and isinstance(table[0], Real)) or getattr(table, "ndim", 0) == 1:
        table = {"time": table}
    expected = [name for role in roles for name in role.names.split()] + [unit.name for unit in UNITS.values()]
    if isinstance(request.columns, Mapping):
        expected += [str(header) for header in request.columns.values() if header]
    settings = {key: getattr(request, key) for key in TABLE_SETTINGS}
    grid = read_table(table, request.folder, expected=expected, ragged=request.skips and "skip", **settings)
    if not len(grid):
        raise grid.error("has no rows")
    return with_plain_ages(grid)


def records_of(grid: Grid, roles: Sequence[Role], request: Request) -> Records:
    if grid.chosen and isinstance(request.columns, Mapping | None):
        request = replace(request, columns={**(request.columns or {}), **grid.chosen})
    unit = "" if request.unit is None else text_of(request.unit, "unit")
    columns = Columns(grid, roles, request.columns, unit, request.advice)
    if request.by is not None:
        columns.chosen["by"] = columns.used["by"] = grid.require(text_of(request.by, "by"), as_written=True)
    return Records(grid, columns, read_meanings(request.events), unit, request)


def read_good_rows(grid: Grid, request: Request, read: Callable[[Grid], _Read]) -> _Read:
    """What `read` makes of the table, less its bad rows if the user allows that. Half of the rows must be good."""
    skips, fewest = request.skips, len(grid) / 2
    while True:
        try:
            return read(grid)
        except BadRows as error:
            hopeful = len(grid) - error.rows.sum() >= fewest
            if not (skips and hopeful):
                option = request.advice.option("skip_bad_rows")
                hint = f". To leave such rows out, use {option}" if hopeful else ""
                hint = f". Too many rows are bad for {option} to leave them out" if skips else hint
                raise InputError(error.cause + hint, error.path, error.place) from None
            grid = grid.take(~error.rows).warned(_left_out(grid, error), left_out=True)


def _left_out(grid: Grid, error: BadRows) -> str:
    rows = np.flatnonzero(error.rows)
    shown = grid.take(rows[:_ROWS_NAMED])
    named = [f"row {number}" for number in shown.row_numbers]
    if error.column is not None:
        cells = shown.texts(error.column).tolist()
        named = [f"{row} ({quote(cell) if cell else 'empty'})" for row, cell in zip(named, cells, strict=True)]
    more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
    where = "" if error.column is None else f", column {quote(grid.headers[error.column])}"
    return f"left out as unreadable: {', '.join(named)}{more}. Row {shown.row_numbers[0]}{where}: {error.cause}."
