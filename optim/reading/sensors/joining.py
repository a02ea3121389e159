"""From tables as loggers write them to one reading a time, in order, with an account of what was done."""

import datetime
from collections.abc import Sequence

import numpy as np

from formulations.core.errors import InputError, listed
from formulations.numerics.arrays import Floats
from formulations.sensor_alarm.readings import Readings, reach
from optim.reading.sensors.columns import Series, read_columns
from optim.reading.sensors.lead import lead_length
from optim.reading.tables import Grid
from optim.reading.vocabulary.headers import header_key

LONG_GAP = 5  # times the usual step


def read_log(
    grids: Sequence[Grid], time: str, label: str, features: Sequence[str] | None, lead: float | str, unit: str
) -> Readings:
    """A reading for each time that has a label and a value of some sensor."""
    columns = read_columns(grids, time, label, features)
    lead = lead_length(lead, columns.label.times, columns.dated, unit)
    every = [columns.label, *columns.sensors.values()]
    times = np.unique(np.concatenate([series.times for series in every]))
    fault = _at(times, columns.label)
    faults = np.append(times[fault > 0], np.inf)
    positive = faults[faults.searchsorted(times)] <= reach(times, lead)
    values = np.column_stack([_at(times, series) for series in columns.sensors.values()])
    labelled, measured = ~np.isnan(fault), ~np.isnan(values).all(axis=1)
    kept = labelled & measured
    if not kept.any():
        cause = "no time has both a label and a sensor's value; tables are joined on times that are exactly equal"
        raise InputError(cause, ("readings",))
    values, sensors = values[kept], tuple(columns.sensors)
    empty = np.isnan(values).sum(axis=0)
    counts = {
        "Times that stand in several rows were merged, as the mean of each sensor's distinct values, and as a fault "
        "if any row says so": _repeated(every),
        "Times with no label were left out": (~labelled).sum(),
        "Times with a label but no sensor's value were left out": (labelled & ~measured).sum(),
        f"Empty cells of {listed(np.array(sensors)[empty > 0].tolist())} were kept as missing values, which the forest "
        "allows for": empty.sum(),
    }
    notes = [f"{what}: {count:,}." for what, count in counts.items() if count]
    notes = [*columns.notes, *notes, *_gaps(times[kept], columns.dated)]
    keys = tuple(map(header_key, sensors))
    return Readings(times[kept], columns.dated, sensors, keys, values, positive[kept], lead, tuple(notes))


def _at(times: Floats, series: Series) -> Floats:
    """The mean of the distinct values at each time, so that neither a copied row nor the rows' order changes it."""
    known = ~np.isnan(series.values)
    rows, values = times.searchsorted(series.times[known]), series.values[known]
    if not (np.diff(rows) > 0).all():
        order = np.lexsort((values, rows))
        rows, values = rows[order], values[order]
        distinct = np.concatenate(([True], (np.diff(rows) > 0) | (np.diff(values) > 0)))
        rows, values = rows[distinct], values[distinct]
    counts = np.bincount(rows, minlength=len(times))
    return np.bincount(rows, values, len(times)) / np.where(counts, counts, np.nan)


def _repeated(every: Sequence[Series]) -> int:
    ordered = (np.sort(series.times) for series in every)
    return len(np.unique(np.concatenate([times[1:][np.diff(times) == 0] for times in ordered])))


def _gaps(times: Floats, dated: bool) -> list[str]:
    steps = np.diff(times)
    count = (steps > LONG_GAP * (1 + 1e-6) * np.median(steps)).sum() if len(steps) else 0
    if not count:
        return []
    longest = datetime.timedelta(seconds=round(steps.max())) if dated else f"{steps.max():.6g}"
    return [f"Gaps of more than {LONG_GAP} times the usual step were left unfilled: {count:,} (longest {longest})."]
