"""Wear paths from a table of readings."""

from typing import NamedTuple

import numpy as np

from formulations.core.errors import quote
from formulations.numerics.arrays import Floats
from formulations.reliability.fitting.wear_estimate import Readings
from optim.reading.records.cells import Mask, Records, Rows
from optim.reading.records.events import Event, read_events
from optim.reading.records.headers import UNRELATED


class WearTable(NamedTuple):
    """The columns of the table. `wear` is NaN in a row that has no reading."""

    place: Rows
    time: Floats
    wear: Floats
    replaced: Mask
    unit: str


def read_wear_table(records: Records) -> WearTable:
    columns = records.columns
    _recognise_by_content(records)
    dated = columns.has("date") and ("date" in columns.chosen or not columns.has("time"))
    clock = columns.require("date" if dated else "time")
    dated = dated or columns.content[clock] == "date"
    conversion = records.conversion(clock, dated)
    wear = records.numbers(columns.require("wear"))
    time = records.moments(clock, dated, required=True)
    if dated:
        time = time - time.min()
    records.warn(np.flatnonzero(time < 0), "the time is negative; remove the row if that stands for an unknown time")
    replaced = np.zeros(len(time), dtype=bool)
    if (column := columns.use("replaced")) is not None:
        events = read_events(records.grid, column, records.meanings, Event.REPLACEMENT, Event.RUNNING)
        replaced = ~np.isin(events, (Event.BLANK, Event.RUNNING))
    records.warn(np.flatnonzero(np.isnan(wear) & ~replaced), "no reading, so left out")
    place = records.identities(*_levels_of_asset(records), "component", "by")
    return WearTable(place, time * conversion.factor, wear, replaced, conversion.unit)


def paths_of(records: Records, table: WearTable, rows: Rows) -> tuple[Readings, Rows]:
    """The readings in these rows as paths, and the row of each."""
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


def _in_order(table: WearTable, rows: Rows) -> Rows:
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


def _repeats(records: Records, rows: Rows, path: Rows, time: Floats, wear: Floats) -> Mask:
    again = (np.diff(path, prepend=-1) == 0) & (np.diff(time, prepend=np.nan) <= 0)
    conflict = np.zeros(len(records.grid), dtype=bool)
    conflict[rows[again & (np.diff(wear, prepend=np.nan) != 0)]] = True
    advice = "keep one" if records.columns.has("asset") else "name the column of units with --column asset=NAME"
    records.refuse(conflict, f"the same unit has another reading at this time; mark a replacement, or {advice}")
    records.warn(rows[again], "the same reading is given twice, and was counted once")
    return again


def _warn_of_resets(records: Records, readings: Readings, rows: Rows) -> None:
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
    numeric = [column for column in columns.spare("number") if not UNRELATED.intersection(columns.words(column))]
    if not columns.has("wear") and len(numeric) == 1:
        columns.assign("wear", numeric[0])
    elif not columns.has("wear") and len(numeric) > 1:
        raise records.grid.error(
            f"the wear could be in any of the columns {columns.names(numeric)}; choose, as in --column "
            f"wear={quote(records.grid.headers[numeric[0]])}. If each is a unit, give a row for each reading instead, "
            "with the columns unit, time and wear"
        )
    if not columns.has("asset") and "asset" not in columns.chosen and len(texts := columns.spare("text")) == 1:
        names = records.grid.labels(texts[0])[0]
        clock = columns.find("time") if columns.has("time") else columns.find("date")
        shared_times = clock is not None and len(records.grid.labels(clock)[0]) < len(records.grid)
        if "" not in names and shared_times and not columns.has("component"):
            columns.assign("asset", texts[0])
        elif len(names) > 1 and "" not in names:
            header = quote(records.grid.headers[texts[0]])
            records.warnings.append(f"If the column {header} names different units, use --column asset={header}.")
