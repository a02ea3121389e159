"""From a file or a table in memory to records whose columns have roles."""

from collections.abc import Mapping, Sequence
from numbers import Real

from formulations.core.errors import InputError
from formulations.core.fields import as_text
from optim.reading.records.columns import Columns
from optim.reading.records.request import Request
from optim.reading.records.table import Records
from optim.reading.tables import TABLE_SETTINGS
from optim.reading.tables.opening import read_table
from optim.reading.vocabulary.events import read_meanings
from optim.reading.vocabulary.roles import Role
from optim.reading.vocabulary.units import UNITS


def open_records(table: object, roles: Sequence[Role], request: Request) -> Records:
    if (isinstance(table, list | tuple) and table and isinstance(table[0], Real)) or getattr(table, "ndim", 0) == 1:
        table = {"time": table}
    expected = [name for role in roles for name in role.names.split()] + [unit.name for unit in UNITS.values()]
    if isinstance(request.columns, Mapping):
        expected += [str(header) for header in request.columns.values() if header]
    settings = {key: getattr(request, key) for key in TABLE_SETTINGS}
    grid = read_table(table, request.folder, expected=expected, **settings)
    if not len(grid):
        raise grid.error("has no rows")
    unit = "" if request.unit is None else text_of(request.unit, "unit")
    columns = Columns(grid, roles, request.columns, unit, request.advice)
    if request.by is not None:
        columns.chosen["by"] = columns.used["by"] = grid.require(text_of(request.by, "by"), as_written=True)
    return Records(grid, columns, read_meanings(request.events), unit, request.as_of, request.advice)


def text_of(value: object, key: str) -> str:
    try:
        return as_text(value).strip()
    except InputError as error:
        raise error.under(key) from None
