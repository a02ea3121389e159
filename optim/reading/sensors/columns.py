"""Finding the time, the label and the sensors in a logger's tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from formulations.core.errors import InputError, listed, quote, suggest
from formulations.core.limits import LARGEST_NUMBER
from formulations.numerics.arrays import Floats, Mask
from formulations.sensor_alarm.readings import MAX_SENSORS
from optim.reading.cells.limits import MAX_TABLE_CELLS
from optim.reading.tables import Grid
from optim.reading.vocabulary.headers import header_key

MAX_VALUES = MAX_TABLE_CELLS  # which a join can exceed though its tables do not


class Series(NamedTuple):
    times: Floats
    values: Floats


@dataclass(frozen=True, eq=False)
class Columns:
    """Each column's cells from every table that has it, unordered. Sensors are sorted by name."""

    dated: bool
    label: Series
    sensors: dict[str, Series]
    notes: list[str]


def read_columns(grids: Sequence[Grid], time: str, label: str, features: Sequence[str] | None) -> Columns:
    notes: list[str] = []
    clocks = [_find(time, [grid], "time")[0][1] for grid in grids]
    labels = _find(label, grids, "label")
    if all(grids[table].blank(column).all() for table, column in labels):
        raise InputError(f"the column {quote(label)} is empty; mark faults with 1 and the rest with 0", ("label",))
    taken = {*enumerate(clocks), *labels}
    if len(taken) < len(clocks) + len(labels):
        raise InputError("is the same column as `time`", ("label",))
    sensors = _numeric_columns(grids, taken, notes) if features is None else _named_columns(grids, features, taken)
    dated = grids[0].content(clocks[0]) != "number"
    times = [_times(grid, clock, dated, notes) for grid, clock in zip(grids, clocks, strict=True)]
    # A line without a time, such as a logger's message or a repeated header, may hold anything in its other cells.
    timed = [~np.isnan(moments) for moments in times]
    grids = [grid if rows.all() else grid.take(rows) for grid, rows in zip(grids, timed, strict=True)]
    times = [moments[rows] for moments, rows in zip(times, timed, strict=True)]
    require_joined_size(len(sensors), len(np.unique(np.concatenate(times))))

    def series(places: list[tuple[int, int]], cells: list[Floats]) -> Series:
        return Series(np.concatenate([times[table] for table, _ in places]), np.concatenate(cells))

    if shared := [name for name, places in sensors.items() if len(places) > 1]:
        notes.append(f"Columns of one name in several tables were taken as one sensor: {listed(shared)}.")
    values = {
        name: series(places, [_values(grids[table], column, notes) for table, column in places])
        for name, places in sorted(sensors.items(), key=lambda item: (header_key(item[0]), item[0]))
    }
    return Columns(dated, series(labels, [_labels(grids[table], column) for table, column in labels]), values, notes)


def require_joined_size(sensors: int, times: int) -> None:
    if sensors > MAX_SENSORS or sensors * times > MAX_VALUES:
        limits = f"{MAX_SENSORS} sensors, or of {MAX_VALUES:,} values in all"
        raise InputError(f"has more than the limit of {limits}; choose fewer with `features`", ("readings",))


def count_sensors(grids: Sequence[Grid], time: str, label: str) -> int:
    """How many there are when `features` does not list them."""
    return len(_numeric_columns(grids, {*_find(time, grids, "time"), *_find(label, grids, "label")}, []))


def readable_times(grid: Grid, column: int) -> Floats:
    times = _times(grid, column, grid.content(column) != "number", [])
    return times[~np.isnan(times)]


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
            raise InputError(f"{quote(name)} is the time, the label, or a feature that is listed twice", ("features",))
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


def _times(grid: Grid, column: int, dated: bool, notes: list[str]) -> Floats:
    if grid.content(column) == ("number" if dated else "date"):
        raise grid.error("holds dates in one table and plain numbers in another, which cannot be joined", None, column)
    lenient = grid.content(column) in ("number", "date")
    if dated:
        times = (grid.dates(column, not lenient, lenient) - np.datetime64(0, "us")) / np.timedelta64(1, "s")
    else:
        times = _finite(grid.numbers(column, not lenient, lenient))
    _note(notes, "Rows without a readable time were left out", np.isnan(times), grid, column)
    backwards = np.zeros(len(times), bool)
    backwards[1:] = np.diff(times) < 0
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
