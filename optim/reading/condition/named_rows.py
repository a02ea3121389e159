"""A table with one row for each name in an instance."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import TypedDict

from formulations.core.errors import InputError, listed, quote, suggest
from formulations.core.fields import as_text
from optim.reading.tables import Grid
from optim.reading.tables.opening import read_table
from optim.reading.tables.settings import is_table_file
from optim.reading.vocabulary.headers import ITEM_HEADERS


class Settings(TypedDict, total=False):
    sheet: str | None
    encoding: str | None
    decimal: str | None
    dates: str | None
    columns: Mapping[str, str | None] | None
    words: Mapping[str, str | None] | None


def named_table(source: object, argument: str, headers: Sequence[str], settings: Settings) -> Grid:
    """Any table, or a mapping from names to values of the first header. One in memory is called `argument`."""
    if isinstance(source, Mapping) and not is_table_file(source) and all(map(_is_one_cell, source.values())):
        source = {"name": list(source), headers[0]: list(source.values())}
    try:
        grid = read_table(source, expected=[*ITEM_HEADERS, *headers], **settings)
    except InputError as error:
        raise (error if is_table_file(source) else error.at(argument)) from None
    grid = dataclasses.replace(grid, source=grid.source or argument)
    if not len(grid):
        raise grid.error("has no rows")
    return grid


def columns_for(grid: Grid, headers: Mapping[str, Sequence[str]], optional: str = "") -> list[int | None]:
    """The column of each key: the one that the user gave it, or else the first of its usual headers."""
    if unknown := [key for key in grid.chosen if key not in headers]:
        raise grid.error(f"`columns` has the unknown key {quote(unknown[0])}; {suggest(unknown[0], headers)}")
    given = {key: grid.require(header, as_written=True) for key, header in grid.chosen.items() if header}
    found = [given.get(key) if key in grid.chosen else grid.find(*names) for key, names in headers.items()]
    for key, column in zip(headers, found, strict=True):
        if column is None and key != optional:
            raise grid.error(f"{grid.missing(key).cause}. Another is given its key with --column {key}=HEADER")
        if column is not None and found.count(column) > 1:
            raise grid.error("would give two keys; say which has which with --column", column=column)
    return found


def rows_named(grid: Grid, column: int, names: Sequence[str]) -> list[int]:
    """The row of each name. A name that is unknown, repeated or missing is an error."""
    # A cell's spaces and line breaks may have been changed by whatever saved it.
    known = {_spaced(name): name for name in names} | {name: name for name in names}
    rows: dict[str, int] = {}
    for row, text in enumerate(map(as_text, grid.texts(column, required=True).tolist())):
        # The apostrophe is what keeps a name such as =1+1 from being a formula in a CSV file.
        name = known.get(text) or known.get(_spaced(text)) or known.get(text.removeprefix("'"))
        if name is None:
            raise grid.error(f"the instance has nothing named {quote(text)}; {suggest(text, names)}", row, column)
        if rows.setdefault(name, row) != row:
            raise grid.error(f"{quote(name)} is given twice, first in row {grid.row_numbers[rows[name]]}", row, column)
    if missing := [name for name in names if name not in rows]:
        raise grid.error(f"has no row for {listed(map(quote, missing))}")
    return [rows[name] for name in names]


def _is_one_cell(value: object) -> bool:
    return isinstance(value, str) or not hasattr(value, "__len__")


def _spaced(name: str) -> str:
    return " ".join(name.split())
