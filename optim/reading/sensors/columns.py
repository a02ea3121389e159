"""Finding the time, the label and the sensors in a logger's tables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from formulations.core.errors import InputError, listed, quote, suggest
from formulations.core.limits import LARGEST_NUMBER
from formulations.numerics.arrays import Floats, Indices, Mask
from formulations.sensor_alarm.readings import MAX_SENSORS, LogColumns
from optim.reading.cells.limits import MAX_TABLE_CELLS
from optim.reading.sensors.assets import SHARED, question_assets, question_joint_names, read_assets
from optim.reading.tables import Grid
from optim.reading.vocabulary.headers import header_key

MAX_VALUES = MAX_TABLE_CELLS  # which a join can exceed though its tables do not


class Series(NamedTuple):
    times: Floats
    owners: Indices
    values: Floats

    @property
    def shared(self) -> bool:
        """Whether it holds for every asset."""
        return bool((self.owners == SHARED).any())


@dataclass(frozen=True, eq=False)
class Columns:
    """Each column's cells from every table that has it, unordered. Sensors are sorted by name."""

    dated: bool
    assets: tuple[str, ...]
    label: Series
    sensors: dict[str, Series]
    notes: list[str]


def read_columns(grids: Sequence[Grid], names: LogColumns) -> Columns:
    notes: list[str] = []
    clocks = [_find(names.time, [grid], "time")[0][1] for grid in grids]
    labels = _find(names.label, grids, "label")
    if all(grids[table].blank(column).all() for table, column in labels):
        cause = f"the column {quote(names.label)} is empty; mark faults with 1 and the rest with 0"
        raise InputError(cause, ("label",))
    taken = {*enumerate(clocks), *labels}
    if len(taken) < len(clocks) + len(labels):
        raise InputError("is the same column as `time`", ("label",))
    asset_columns = dict(_find(names.asset, grids, "asset")) if names.asset else {}
    if taken.intersection(asset_columns.items()):
        raise InputError("is the same column as `time` or `label`", ("asset",))
    taken.update(asset_columns.items())
    if asset_columns:  # a name such as 1.10 says nothing about the decimal mark
        grids = [_with_names(grid, asset_columns.get(table)) for table, grid in enumerate(grids)]
    features = names.features
    sensors = _numeric_columns(grids, taken, notes) if features is None else _named_columns(grids, features, taken)
    _require_asset_columns(grids, asset_columns, labels, sensors.values())
    require_joined_size(len(sensors), 0)
    dated = grids[0].content(clocks[0]) != "number"
    times = [_times(grid, clocks[table], dated, notes, asset_columns.get(table)) for table, grid in enumerate(grids)]
    # A line without a time, such as a logger's message or a repeated header, may hold anything in its other cells.
    kept = [~np.isnan(moments) for moments in times]
    for table, column in asset_columns.items():
        nameless = kept[table] & grids[table].blank(column)
        _note(notes, "Rows that name no asset were left out", nameless, grids[table], column)
        kept[table] &= ~nameless
    grids = [grid if rows.all() else grid.take(rows) for grid, rows in zip(grids, kept, strict=True)]
    times = [moments[rows] for moments, rows in zip(times, kept, strict=True)]
    require_joined_size(len(sensors), len(np.unique(np.concatenate(times))))
    if names.asset is None:
        notes += question_assets([(grids[table], times[table], {clocks[table], column}) for table, column in labels])
    for table, column in labels if names.asset is not False else ():
        question_joint_names(grids[table], times[table], {clocks[table], column}, asset_columns.get(table))
    assets = read_assets(grids, asset_columns)

    def series(places: list[tuple[int, int]], cells: list[Floats]) -> Series:
        owners = np.concatenate([assets.owners[table] for table, _ in places])
        return Series(np.concatenate([times[table] for table, _ in places]), owners, np.concatenate(cells))

    if shared := [name for name, places in sensors.items() if len(places) > 1]:
        notes.append(f"Columns of one name in several tables were taken as one sensor: {listed(shared)}.")
    values = {
        name: series(places, [_values(grids[table], column, notes) for table, column in places])
        for name, places in sorted(sensors.items(), key=lambda item: (header_key(item[0]), item[0]))
    }
    label = series(labels, [_labels(grids[table], column) for table, column in labels])
    return Columns(dated, assets.names, label, values, notes)


def _with_names(grid: Grid, column: int | None) -> Grid:
    return grid if column is None else replace(grid, text_columns=grid.text_columns | {column})


def _require_asset_columns(
    grids: Sequence[Grid],
    named: dict[int, int],
    labels: list[tuple[int, int]],
    sensors: Iterable[list[tuple[int, int]]],
) -> None:
    """A table may name no asset only if its sensors are common to all of them."""
    own = [places for places in sensors if any(table in named for table, _ in places)]
    for table, column in chain(labels, *own) if named else ():
        if table not in named:
            cause = (
                f"has no column of assets, so there is no telling whose {quote(grids[table].headers[column])} it gives"
            )
            raise InputError(f"{grids[table].source or f'table {table + 1}'} {cause}", ("asset",))


def require_joined_size(sensors: int, times: int) -> None:
    if sensors > MAX_SENSORS or sensors * times > MAX_VALUES:
        limits = f"{MAX_SENSORS} sensors, or of {MAX_VALUES:,} values in all"
        raise InputError(f"has more than the limit of {limits}; choose fewer with `features`", ("readings",))


def _find(name: str, grids: Sequence[Grid], key: str) -> list[tuple[int, int]]:
    """Each table and column that has this name."""
    places = [(table, column) for table, grid in enumerate(grids) if (column := grid.find(name)) is not None]
    if not places:
        headers = dict.fromkeys(header for grid in grids for header in grid.headers)
        tables = listed(grid.source for grid in grids if grid.source) or "the readings"
        raise InputError(f"there is no column {quote(name)} in {tables}; {suggest(name, headers)}", (key,))
    return places


def _named_columns(
    grids: Sequence[Grid], features: Sequence[str], taken: set[tuple[int, int]]
) -> dict[str, list[tuple[int, int]]]:
    sensors, taken = {}, set(taken)
    for name in features:
        places = sensors[name] = _find(name, grids, "features")
        if taken.intersection(places):
            raise InputError(f"{quote(name)} is the time, the label, the asset, or listed twice", ("features",))
        taken.update(places)
    return sensors


def _numeric_columns(
    grids: Sequence[Grid], taken: set[tuple[int, int]], notes: list[str]
) -> dict[str, list[tuple[int, int]]]:
    spellings: dict[str, str] = {}
    sensors: dict[str, list[tuple[int, int]]] = {}
    others = []
    for table, grid in enumerate(grids):
        for column, (header, key) in enumerate(zip(grid.headers, grid.keys, strict=True)):
            if (table, column) in taken:
                continue
            if not key or grid.content(column) != "number":
                others.append(header or f"column {column + 1}")
                continue
            grid.find(header)  # refuses a name that two columns share
            # Within a table, "Oil (°C)" and "Oil (%)" are two sensors; across tables, "Oil" and "oil" are one.
            name = header if grid.keys.count(key) > 1 else spellings.setdefault(key, header)
            sensors.setdefault(name, []).append((table, column))
    if not sensors:
        raise InputError("has no column of numbers besides the time and the label", ("readings",))
    if others:
        notes.append(f"Columns without a name or without numbers were left out: {listed(dict.fromkeys(others))}.")
    return sensors


def _times(grid: Grid, column: int, dated: bool, notes: list[str], asset: int | None = None) -> Floats:
    if grid.content(column) == ("number" if dated else "date"):
        raise grid.error("holds dates in one table and plain numbers in another, which cannot be joined", None, column)
    lenient = grid.content(column) in ("number", "date")
    if dated:
        times = (grid.instants(column, not lenient, lenient) - np.datetime64(0, "us")) / np.timedelta64(1, "s")
    else:
        times = _finite(grid.numbers(column, not lenient, lenient))
    _note(notes, "Rows without a readable time were left out", np.isnan(times), grid, column)
    backwards = np.zeros(len(times), bool)
    owners = np.zeros(len(times), np.intp) if asset is None else grid.labels(asset)[1]
    order = np.argsort(owners, kind="stable")
    backwards[order[1:]] = (np.diff(times[order]) < 0) & (np.diff(owners[order]) == 0)
    _note(notes, "Rows out of order were sorted by time", backwards, grid, column)
    return times


def _values(grid: Grid, column: int, notes: list[str]) -> Floats:
    values = _finite(grid.numbers(column, lenient=grid.content(column) == "number"))
    _note(notes, "Cells that are not numbers were taken as empty", np.isnan(values) & ~grid.blank(column), grid, column)
    return values


def _labels(grid: Grid, column: int) -> Floats:
    """1 for a fault, 0 for none, and NaN for an empty cell, which says neither."""
    if grid.content(column) != "number":
        return np.where(grid.blank(column), np.nan, grid.flags(column))
    values = grid.numbers(column)
    if len(odd := np.flatnonzero((values != 0) & (values != 1) & ~np.isnan(values))):
        raise grid.error(f"must be 1 for a fault and 0 otherwise, not {values[odd[0]]:g}", int(odd[0]), column)
    return values


def _finite(values: Floats) -> Floats:
    """Loggers write infinity or the largest float for a sensor that is out of range."""
    return np.where(np.abs(values) <= LARGEST_NUMBER, values, np.nan)


def _note(notes: list[str], what: str, rows: Mask, grid: Grid, column: int) -> None:
    if rows.any():
        notes.append(f"{what}: {rows.sum():,} (first at {grid.place(int(rows.argmax()), column)}).")
