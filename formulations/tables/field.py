"""`Table[Row]`, the type of a key that holds rows."""

from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field

from formulations.errors import InputError

_Row = TypeVar("_Row")


def _rows(value: Any) -> Any:
    if isinstance(value, str):
        raise InputError("is the path of a table, which only optim.load reads")
    return value.to_dict("records") if hasattr(value, "columns") else value


Table = Annotated[tuple[_Row, ...], Field(min_length=1, fail_fast=True), BeforeValidator(_rows)]
