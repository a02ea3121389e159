"""What an instance refers to, table files and `fit:` records, read before the Problem is made."""

import functools
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic.fields import FieldInfo

from formulations.core.errors import InputError, KeyPath, Unreadable
from formulations.core.model import Model
from formulations.core.tables import HoldsGrids, HoldsRows, Widest
from optim.reading.cells.limits import MAX_TABLE_ROWS, require_cells
from optim.reading.tables.frames import is_frame
from optim.reading.tables.grid import Grid
from optim.reading.tables.matching import expected_headers, renamed
from optim.reading.tables.measures import Measures
from optim.reading.tables.opening import Room, read_table
from optim.reading.tables.rows import TableRows, rows_of
from optim.reading.tables.settings import is_table_file, several_tables
from optim.reading.tables.slots import alternatives, fields_of, item_type, value_type
from optim.reading.vocabulary.headers import columns_named


@dataclass(frozen=True)
class Resolved:
    """The instance's keys with every table a list of rows and every fit a lifetime or a drift and volatility."""

    data: dict[str, Any]
    warnings: tuple[str, ...] = ()
    tables: Mapping[KeyPath, TableRows] = field(default_factory=dict)

    def locate(self, error: InputError) -> InputError:
        """The error placed at its file, row and column if its value came from a table, and otherwise unchanged."""
        for depth in range(0 if error.place else len(error.path), 0, -1):
            if table := self.tables.get(error.path[:depth]):
                found = table.locate(error.but(path=error.path[depth:]))
                return found if found.place else found.under(*error.path[:depth])
        return error


def resolve_references(data: dict[str, Any], model: type[Model], folder: Path) -> Resolved:
    reader = _TableReader(folder, Measures.of(data.get("units")))
    try:
        read = dict(reader.walk(data, model, (), ()))
    except InputError as error:
        raise error.naming_rows(data) from None
    warnings = [warning for table in reader.tables.values() for warning in table.warnings]
    labels = {key: read.pop(key) for key in ("current", "units") if key in read}
    time_unit = labels["units"].get("time") if isinstance(labels.get("units"), dict) else None
    try:
        fitted, fit_warnings = resolve_fits(read, folder, time_unit if isinstance(time_unit, str) else "")
    except InputError as error:
        raise Resolved(read, tables=reader.tables).locate(error) from None
    return Resolved(fitted | labels, (*warnings, *fit_warnings), reader.tables)


def resolve_fits(data: Any, folder: Path, time_unit: str = "") -> tuple[Any, list[str]]:
    """A copy of nested mappings and lists with each mapping that has `fit: FILE` fitted, and the fits' warnings."""
    warnings: list[str] = []
    cache: dict[Any, Any] = {}

    def walk(value: Any, path: KeyPath, name: Any) -> Any:
        if isinstance(value, list):
            return [walk(item, (*path, row), None) for row, item in enumerate(value)]
        if not isinstance(value, dict):
            return value
        name = value.get("name") if path and isinstance(path[-1], int) else name
        if "fit" not in value or not (is_table_file(value["fit"]) or is_frame(value["fit"])):
            return {key: walk(item, (*path, key), name) for key, item in value.items()}

        from optim.reading.instances.fits import resolve_fit

        try:
            fitted, found = resolve_fit(value, folder, time_unit=time_unit, name=name, cache=cache)
        except InputError as error:
            raise _under(error, path).naming_rows(data) from None
        warnings.extend(found)
        return fitted

    return walk(data, (), None), list(dict.fromkeys(warnings))


class _TableReader:
    """Walks values along their annotations, and reads those that stand for tables."""

    def __init__(self, folder: Path, measures: Measures) -> None:
        self._folder, self._measures = folder, measures
        self.tables: dict[KeyPath, TableRows] = {}
        # Limits hold for all tables together, since a short instance can name a long file many times.
        self._rows_read: Counter[type[Model]] = Counter()
        self._cells_read = 0

    def walk(
        self,
        value: Any,
        annotation: object,
        metadata: Sequence[object],
        path: KeyPath,
        beside: Mapping[str, Any] | None = None,
    ) -> Any:
        for member, marks in alternatives(annotation, metadata):
            if any(isinstance(mark, HoldsGrids) for mark in marks):
                widest = next((mark for mark in marks if isinstance(mark, Widest)), None)
                check_top = None if widest is None else functools.partial(_require_width, widest, beside or {})
                return self._grids(value, path, check_top)
            if any(isinstance(mark, HoldsRows) for mark in marks) and (_names_file(value) or is_frame(value)):
                value = self._rows(value, item_type(member), marks, path)
            if isinstance(value, list) and (item := item_type(member)) and _leads_to_table(item):
                if len(value) > (most := _most_rows(marks)):
                    raise InputError(f"has more than the limit of {most:,} entries", path)
                return [self.walk(entry, item, (), (*path, row)) for row, entry in enumerate(value)]
            if isinstance(value, dict) and (item := value_type(member)) and _leads_to_table(item):
                return {key: self.walk(entry, item, (), (*path, key)) for key, entry in value.items()}
            if isinstance(value, dict) and isinstance(member, type) and (fields := table_fields(member)):
                return value | {
                    key: self.walk(value[key], info.annotation, info.metadata, (*path, key), value)
                    for key, info in fields.items()
                    if key in value
                }
        return value

    def _rows(self, source: object, row: type[Model], marks: Sequence[object], path: KeyPath) -> list[dict[str, Any]]:
        try:
            most = _most_rows(marks)
            if isinstance(source, Mapping) and not is_table_file(source):
                raise InputError("must be a list of rows, the path of a table, or a mapping with `file`")
            grid = read_table(
                source,
                self._folder,
                expected=expected_headers(row),
                most_rows=most,
                named_rows="name" in fields_of(row),
            )
            self._rows_read[row] += len(grid)
            if self._rows_read[row] > most:
                others = ", with the tables before it" if len(grid) <= most else ""
                raise grid.error(f"has more rows than the limit of {most:,}{others}")
            self.tables[path] = rows_of(grid, row, self._measures)
        except InputError as error:
            raise _under(error, path) from None
        return self.tables[path].rows

    def _grids(self, value: Any, path: KeyPath, check_top: Callable[[Grid], None] | None) -> Any:
        if several_tables(value):
            return [
                self._grids(table, (*path, n), check_top) if _names_file(table) else table
                for n, table in enumerate(value)
            ]
        if not is_table_file(value):
            return value
        try:
            room = Room(cells_before=self._cells_read, check_top=check_top)
            grid = renamed(read_table(value, self._folder, ragged=True, room=room))
        except InputError as error:
            raise _under(error, path) from None
        require_cells(cells := len(grid) * len(grid.headers), self._cells_read, grid.source)
        self._cells_read += cells
        return grid


def _require_width(widest: Widest, keys: Mapping[str, Any], top: Grid) -> None:
    if keys.get(widest.unless) is not None or len(top.headers) <= widest.columns:
        return
    top = renamed(top)
    named = {column for name in keys.values() if isinstance(name, str) for column in columns_named(top.headers, name)}
    others = (column for column, key in enumerate(top.keys) if key and column not in named)
    if sum(top.content(column) == "number" for column in others) > widest.columns:
        cause = f"has more than the limit of {widest.columns} {widest.called}; choose fewer with `{widest.unless}`"
        raise top.error(cause)


def _most_rows(marks: Sequence[object]) -> int:
    limits = (getattr(inner, "max_length", None) for mark in marks for inner in getattr(mark, "metadata", [mark]))
    return min(filter(None, limits), default=MAX_TABLE_ROWS)


def _names_file(value: object) -> bool:
    return is_table_file(value) or isinstance(value, Mapping)


def _under(error: InputError, path: KeyPath) -> InputError:
    """A file that is not there is also a fault of the key that names it."""
    if isinstance(error.fault, Unreadable):
        return InputError(f"{error.place} {error.cause}", path)
    return error if error.place else error.under(*path)


@functools.cache
def table_fields(model: type) -> dict[str, FieldInfo]:
    return {key: info for key, info in fields_of(model).items() if _leads_to_table(info.annotation, info.metadata)}


def _leads_to_table(annotation: object, metadata: Sequence[object] = ()) -> bool:
    """Whether a table can stand anywhere within this type, so that long lists without one need no walk."""
    return any(
        any(isinstance(mark, HoldsRows | HoldsGrids) for mark in marks)
        or (isinstance(member, type) and bool(table_fields(member)))
        or any(_leads_to_table(inner) for inner in (item_type(member), value_type(member)) if inner)
        for member, marks in alternatives(annotation, metadata)
    )
