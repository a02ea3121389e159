"""Wear paths from a table of readings."""

from dataclasses import dataclass

import numpy as np

from formulations.numerics.arrays import Floats, Indices, Mask
from formulations.reliability.fitting.wear_estimate import Readings
from optim.reading.records.clock import Clock
from optim.reading.records.events import read_events
from optim.reading.records.opening import open_grid, records_of
from optim.reading.records.request import Request
from optim.reading.records.table import Layout, Records, split
from optim.reading.vocabulary.events import Event
from optim.reading.vocabulary.roles import WEAR_ROLES


@dataclass(frozen=True, eq=False)
class WearRecords:
    """The columns of the table. `wear` is NaN in a row that has no reading."""

    records: Records
    place: Indices
    time: Floats
    wear: Floats
    replaced: Mask
    unit: str
    layout: Layout = "readings"

    def groups(self, column: int) -> dict[str, Indices]:
        """The rows of each name in a column."""
        return split(*self.records.groups(column))

    def paths(self, rows: Indices | None) -> tuple[Readings, tuple[str, ...]]:
        """The readings in these rows, or in all, as paths; and the asset of each path."""
        readings, rows = _paths(self, np.arange(len(self.time)) if rows is None else rows)
        firsts, column = rows[np.diff(readings.path, prepend=-1) != 0], self.records.columns.used.get("asset")
        assets = [""] * len(firsts) if column is None else self.records.grid.take(firsts).texts(column).tolist()
        return readings, tuple(assets)


def read_wear(table: object, request: Request) -> WearRecords:
    records = records_of(open_grid(table, WEAR_ROLES, request), WEAR_ROLES, request)
    columns = records.columns
    _recognise_by_content(records)
    dated = columns.has("date") and ("date" in columns.chosen or not columns.has("time"))
    clock = columns.require("date" if dated else "time")
    dated = dated or columns.content[clock] == "date"
    conversion = records.conversion(clock, dated)
    wear = records.numbers(columns.require("wear"))
    time = Clock(records, clock, dated).moments(required=True)
    if dated:
        time = time - time.min()
    records.warn(time < 0, "the time is negative; remove the row if that stands for an unknown time")
    replaced = np.zeros(len(time), dtype=bool)
    if (column := columns.use("replaced")) is not None:
        events = read_events(records, column, Event.REPLACEMENT, Event.RUNNING)
        replaced = ~np.isin(events, (Event.BLANK, Event.RUNNING))
    records.warn(np.isnan(wear) & ~replaced, "no reading, so left out", left_out=True)
    place = records.identities(*_levels_of_asset(records), "component", "by")
    return WearRecords(records, place, time * conversion.factor, wear, replaced, conversion.unit)


def _paths(table: WearRecords, rows: Indices) -> tuple[Readings, Indices]:
    """The readings in these rows as paths, and the row of each."""
    records = table.records
    rows = _in_order(table, rows[~np.isnan(table.wear[rows]) | table.replaced[rows]])
    place, time, wear, marked = table.place[rows], table.time[rows], table.wear[rows], table.replaced[rows]
    if not len(rows):
        return Readings(rows, time, wear), rows
    first = np.diff(place, prepend=-1) != 0
    of_old_part = marked & ~first & _read_before_replacement(wear, first)
    records.warn(rows[of_old_part], "the reading in this row of a replacement was taken as the old part's last")
    path = np.cumsum(first | (marked & ~of_old_part) | np.roll(of_old_part, 1)) - 1
    # Where paths start from 0 by the time that is recorded, so does a new part that was not measured.
    if (wear[first] == 0).any():
        wear = np.where(np.isnan(wear), 0.0, wear)
        old = np.flatnonzero(of_old_part[:-1] & ~first[1:] & (np.diff(time) > 0))
        rows, path = np.insert(rows, old + 1, rows[old]), np.insert(path, old + 1, path[old + 1])
        time, wear = np.insert(time, old + 1, time[old]), np.insert(wear, old + 1, 0.0)
    kept = ~np.isnan(wear)
    rows, path, time, wear = rows[kept], path[kept], time[kept], wear[kept]
    kept = ~_repeats(records, rows, path, time, wear)
    readings = Readings(np.unique(path[kept], return_inverse=True)[1], time[kept], wear[kept])
    _warn_of_resets(records, readings, rows[kept])
    return readings, rows[kept]


def _in_order(table: WearRecords, rows: Indices) -> Indices:
    """By place and time; but as written where time is the part's own age, which starts again at each replacement."""
    written = rows[np.argsort(table.place[rows], kind="stable")]
    back = (np.diff(table.time[written]) < 0) & (np.diff(table.place[written]) == 0)
    marked = table.replaced[written]
    if back.any() and (marked[1:] | marked[:-1])[back].all() and back.sum() < (np.diff(table.time[written]) > 0).sum():
        return written
    # Of two readings at a replacement, the one nearer the first reading of all is the new part's.
    start = np.nan_to_num(table.wear[rows[np.argmin(table.time[rows])]]) if len(rows) else 0.0
    worn = np.nan_to_num(np.abs(table.wear[rows] - start))
    return rows[np.lexsort((table.replaced[rows], -worn, table.time[rows], table.place[rows]))]


def _read_before_replacement(wear: Floats, first: Mask) -> Mask:
    """Whether each reading, if its row marks a replacement, is of the old part: whether the fall comes after it."""
    steps = np.diff(wear)[~first[1:]]
    steps = steps[~np.isnan(steps)]
    rising = wear if not len(steps) or np.median(steps) >= 0 else -wear
    known = ~np.isnan(rising)
    new = np.median(rising[first & known]) if (first & known).any() else 0.0
    before, after = np.roll(rising, 1), np.where(np.roll(first, -1), new, np.roll(rising, -1))
    return (rising - np.where(np.isnan(after), new, after) > before - rising) & (rising - new > (before - new) / 2)


def _repeats(records: Records, rows: Indices, path: Indices, time: Floats, wear: Floats) -> Mask:
    again = (np.diff(path, prepend=-1) == 0) & (np.diff(time, prepend=np.nan) <= 0)
    conflict = np.zeros(len(records.grid), dtype=bool)
    conflict[rows[again & (np.diff(wear, prepend=np.nan) != 0)]] = True
    naming = f"name the column of units with {records.advice.column('asset')}"
    advice = "keep one" if records.columns.has("asset") else naming
    records.refuse(conflict, f"the same unit has another reading at this time; mark a replacement, or {advice}")
    records.warn(rows[again], "the same reading is given twice, and was counted once")
    return again


def _warn_of_resets(records: Records, readings: Readings, rows: Indices) -> None:
    joined = np.flatnonzero(np.diff(readings.path) == 0)
    if len(joined) < 4:
        return
    rises, spans = np.diff(readings.wear)[joined], np.diff(readings.time)[joined]
    rate = float(np.median(rises / spans))
    against_trend = -np.sign(rate) * (rises - rate * spans) / np.sqrt(spans)
    # Six standard deviations, which for a normal are nine median deviations.
    resets = (against_trend > 9 * np.median(np.abs(against_trend))) & (rises * rate < 0)
    resets &= np.abs(rises) > 0.25 * np.ptp(readings.wear)
    records.warn(
        rows[joined[resets] + 1],
        "the wear jumps back, which spoils the fit; if the part was replaced, mark that in a column 'replaced'",
    )


def _levels_of_asset(records: Records) -> list[str]:
    """The roles that together tell units apart: unit 1 of one machine is not unit 1 of another."""
    columns, roles = records.columns, ["asset"]
    for column in [] if "asset" in columns.chosen else columns.candidates("asset")[1:]:
        names = records.grid.labels(column)[0]
        if "" not in names and 1 < len(names) <= len(records.grid) / 2:
            roles.append(f"asset {len(roles) + 1}")
            columns.assign(roles[-1], column)
    return roles


def _recognise_by_content(records: Records) -> None:
    columns = records.columns
    numeric = columns.spare_numbers()
    if not columns.has("wear") and len(numeric) == 1:
        columns.assign("wear", numeric[0])
    elif not columns.has("wear") and len(numeric) > 1:
        raise records.grid.error(
            f"the wear could be in any of the columns {columns.names(numeric)}; choose, as in "
            f"{records.advice.column('wear', columns.header(numeric[0]))}. If each is a unit, give a row for each "
            "reading instead, with the columns unit, time and wear"
        )
    if not columns.has("asset") and "asset" not in columns.chosen and len(texts := columns.spare("text")) == 1:
        names = records.grid.labels(texts[0])[0]
        clock = columns.first("time", "date")
        shared_times = clock is not None and len(records.grid.labels(clock)[0]) < len(records.grid)
        if "" not in names and shared_times and not columns.has("component"):
            columns.assign("asset", texts[0])
        elif len(names) > 1 and "" not in names:
            header = columns.header(texts[0])
            records.note(f"If the column {header} names different units, use {records.advice.column('asset', header)}.")
