"""How a table file is named, with the settings that settle what its cells leave open."""

import os
from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from formulations.core.errors import quote
from formulations.core.fields import Name, Text
from formulations.core.model import Model

TABLE_SETTINGS = ("sheet", "encoding", "decimal", "dates", "words")

_SPELLINGS = {"point": ".", "dot": ".", "comma": ",", "day-first": "dmy", "month-first": "mdy"}


def _respelt(value: object) -> object:
    return _SPELLINGS.get(value.lower(), value.lower()) if isinstance(value, str) else value


def _path(value: object) -> object:
    return os.fspath(value) if isinstance(value, os.PathLike) else value


class TableFile(Model):
    """A CSV file or a workbook, and how to read it."""

    file: Annotated[Text, BeforeValidator(_path)] = Field(description="The path, relative to the instance.")
    sheet: Text | None = Field(None, description="The sheet of a workbook.")
    encoding: Text | None = Field(None, description="The encoding of a text file, such as cp1252.")
    decimal: Annotated[Literal[".", ","] | None, BeforeValidator(_respelt)] = Field(
        None, description="The decimal mark."
    )
    dates: Annotated[Literal["dmy", "mdy", "ymd"] | None, BeforeValidator(_respelt)] = Field(
        None, description="The order of day, month and year."
    )
    columns: dict[Name, Text | None] = Field(
        default_factory=dict, description="The header of each key that is named otherwise; null if no column gives it."
    )
    words: dict[Name, Text | None] = Field(
        default_factory=dict,
        description="What the file's own words mean: a word that optim knows, a unit such as `8 h`, or `currency`.",
    )


def is_table_file(value: object) -> bool:
    """Whether a value names a table file, as a path or as the keys of a TableFile."""
    if isinstance(value, Mapping):
        return isinstance(value.get("file"), str | os.PathLike)
    return isinstance(value, str | os.PathLike)


def several_tables(value: object) -> Sequence[object]:
    """The tables in a list of tables; none for one table, such as a list of rows."""
    if isinstance(value, list | tuple) and value and (not isinstance(value[0], Mapping) or is_table_file(value[0])):
        return value
    return ()


def how_to_set(setting: str, *values: str) -> str:
    """The end of a message about something that a setting would settle."""
    flags = " or ".join(f"--{setting} {value}" for value in values)
    return f"{flags}, or in an instance with {{file: ..., {setting}: {values[0]}}}"


def how_to_name(key: str, header: str | None = None) -> str:
    """The end of a message about a column that could be given its key."""
    shown = "HEADER" if header is None else quote(header)
    return f"--column {key}={shown}, or in an instance {{file: ..., columns: {{{key}: {shown}}}}}"


def how_to_explain(word: str) -> str:
    """The end of a message about a word beside a number."""
    return (
        f"if {quote(word)} is a unit or a currency, say so with --word {quote(f'{word}=hours')} or "
        f"{quote(f'{word}=currency')}, or in an instance with {{file: ..., words: {{{quote(word)}: hours}}}}"
    )
