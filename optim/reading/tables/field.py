"""`Table[Row]`, the type of a key that holds rows, and `Grids`, that of a key that reads the columns itself."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar, get_args

from pydantic import Field, GetCoreSchemaHandler, GetJsonSchemaHandler, PlainSerializer, SerializationInfo
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema, core_schema

from formulations.core.errors import InputError
from formulations.core.notes import note
from optim.reading.tables.frames import as_grid, is_frame
from optim.reading.tables.grid import Grid
from optim.reading.tables.rows import rows_of
from optim.reading.tables.settings import TableFile, is_table_file

_Row = TypeVar("_Row")


def is_one_table(value: Any) -> bool:
    """False for a list of tables, as against a list of rows."""
    if not isinstance(value, list | tuple) or not value:
        return True
    return isinstance(value[0], Mapping) and not is_table_file(value[0])


def _refuse_file(value: Any) -> None:
    if is_table_file(value):
        raise InputError("is the path of a table, which only optim.load reads")


def _file_schemas() -> list[JsonSchemaValue]:
    path = {"type": "string", "description": "The path of a CSV, TSV or XLSX file; book.xlsx#Sheet names a sheet."}
    return [path, TableFile.model_json_schema()]


class HoldsRows:
    """Marks a Table, for validation and for `optim.load`, which reads the files of such keys."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        row = get_args(source)[0]

        def rows(value: Any) -> Any:
            _refuse_file(value)
            if not is_frame(value):
                return value
            found = rows_of(as_grid(value), row)
            note(found.warnings)
            return found.rows

        return core_schema.no_info_before_validator_function(rows, handler(source))

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        return {"anyOf": [handler(schema), *_file_schemas()]}


class HoldsGrids:
    """Marks Grids likewise."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(_grids)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        one = [{"type": "array", "items": {"type": "object"}}, *_file_schemas()]
        return {"anyOf": [*one, {"type": "array", "items": {"anyOf": one}}]}


class _Dumped:
    """Keeps a Grid whole in `to_dict`, where pydantic would take a dataclass apart."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Dumped) and self.grid == other.grid

    def __repr__(self) -> str:
        return repr(self.grid)


def _grids(value: Any) -> tuple[Grid, ...]:
    single = is_one_table(value)
    grids = []
    for position, table in enumerate([value] if single else value):
        try:
            _refuse_file(table)
            grids.append(grid := as_grid(table.grid if isinstance(table, _Dumped) else table))
            if not len(grid):
                raise grid.error("has no rows")
        except InputError as error:
            raise (error if single or error.place else error.under(f"table {position + 1}")) from None
        note(grid.warnings)
    return tuple(grids)


def _dump_grids(grids: tuple[Grid, ...], info: SerializationInfo) -> Any:
    """JSON mode is what gets hashed."""
    return [grid.digest if info.mode_is_json() else _Dumped(grid) for grid in grids]


Table = Annotated[tuple[_Row, ...], Field(min_length=1, fail_fast=True), HoldsRows()]
Grids = Annotated[tuple[Grid, ...], HoldsGrids(), PlainSerializer(_dump_grids)]
