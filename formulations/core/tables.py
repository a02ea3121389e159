"""`Table[Row]`, the type of a key that holds rows, and `Grids`, that of a key whose columns the kind chooses itself.

A row's model may list other names for its keys in a class variable, `column_aliases`, and in `column_rates` the
keys that are rates though their names are those of ages elsewhere. `read_as` names a reader of its own.
"""

from dataclasses import dataclass
from typing import Annotated, Protocol, TypeVar, get_args

from annotated_types import MinLen
from pydantic import (
    BaseModel,
    FailFast,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    PlainSerializer,
    SerializationInfo,
)
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema, core_schema

from formulations.core.readers import reader

NAME_HEADERS = ("Component", "Item", "Part", "Component name", "Item name", "Part name")

_Row = TypeVar("_Row")


class TableReader(Protocol):
    def read_rows(self, value: object, row: type[BaseModel]) -> object:
        """A data frame as the keys of each row; anything else is left for validation to refuse."""

    def read_grids(self, value: object) -> tuple[object, ...]: ...

    def dump_grids(self, grids: tuple[object, ...], to_json: bool) -> list[object]: ...

    def file_schemas(self) -> list[JsonSchemaValue]:
        """The ways in which an instance file may name a table."""


def _tables() -> TableReader:
    return reader("tables")


class HoldsRows:
    """Marks a Table, for validation and for `optim.load`, which reads the files of such keys."""

    def __get_pydantic_core_schema__(self, source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        def rows(value: object) -> object:
            return value if isinstance(value, list | tuple) else _tables().read_rows(value, get_args(source)[0])

        return core_schema.no_info_before_validator_function(rows, handler(source))

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        return {"anyOf": [handler(schema), *_tables().file_schemas()]}


@dataclass(frozen=True)
class Widest:
    """Marks Grids that may have so many columns of numbers beside those that keys name, `unless` this key is given."""

    columns: int
    called: str
    unless: str


class HoldsGrids:
    """Marks Grids likewise."""

    def __get_pydantic_core_schema__(self, source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(lambda value: _tables().read_grids(value))

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        one = [{"type": "array", "items": {"type": "object"}}, *_tables().file_schemas()]
        return {"anyOf": [*one, {"type": "array", "items": {"anyOf": one}}]}


def _dump_grids(grids: tuple[object, ...], info: SerializationInfo) -> object:
    return _tables().dump_grids(grids, info.mode_is_json())


class _FailFast(FailFast):
    """Hashable, as a member of a union must be."""

    def __hash__(self) -> int:
        return hash(self.fail_fast)


Table = Annotated[tuple[_Row, ...], MinLen(1), _FailFast(), HoldsRows()]
Grids = Annotated[tuple[object, ...], HoldsGrids(), PlainSerializer(_dump_grids)]
