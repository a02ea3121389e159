"""Tables given straight to a kind's class: the TableReader that formulations.core.tables asks for."""

from pydantic import BaseModel
from pydantic.json_schema import JsonSchemaValue

from formulations.core.errors import InputError
from formulations.core.notes import note, units_in_force
from optim.reading.tables.frames import as_grid, is_frame
from optim.reading.tables.grid import Grid
from optim.reading.tables.measures import Measures
from optim.reading.tables.rows import rows_of
from optim.reading.tables.settings import TableFile, is_table_file, several_tables


def read_rows(value: object, row: type[BaseModel]) -> object:
    _refuse_file(value)
    if not is_frame(value):
        return value
    found = rows_of(as_grid(value), row, Measures.of(units_in_force()))
    note(found.warnings)
    return found.rows


def read_grids(value: object) -> tuple[Grid, ...]:
    several = several_tables(value)
    grids = []
    for position, table in enumerate(several or [value]):
        try:
            _refuse_file(table)
            grids.append(grid := as_grid(table.grid if isinstance(table, _Dumped) else table))
            if not len(grid):
                raise grid.error("has no rows")
        except InputError as error:
            raise (error.under(f"table {position + 1}") if several and not error.place else error) from None
        note(grid.warnings)
    return tuple(grids)


def dump_grids(grids: tuple[Grid, ...], to_json: bool) -> list[object]:
    return [grid.digest if to_json else _Dumped(grid) for grid in grids]


def file_schemas() -> list[JsonSchemaValue]:
    path = {"type": "string", "description": "The path of a CSV file or a workbook; book.xlsx#Sheet names a sheet."}
    return [path, TableFile.model_json_schema()]


def _refuse_file(value: object) -> None:
    if is_table_file(value):
        raise InputError("is the path of a table, which only optim.load reads")


class _Dumped:
    """Keeps a Grid whole in `to_dict`, where pydantic would take a dataclass apart."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Dumped) and self.grid == other.grid

    def __repr__(self) -> str:
        return repr(self.grid)
