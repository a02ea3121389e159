"""From tables as loggers write them to one reading for each time and asset, with an account of what was done."""

import datetime
from collections.abc import Sequence

import numpy as np

from formulations.core.errors import InputError, listed
from formulations.numerics.arrays import Floats, Indices, Mask
from formulations.sensor_alarm.readings import LONG_GAP, LogColumns, Readings, reach
from optim.reading.sensors.columns import Series, read_columns, require_joined_size
from optim.reading.sensors.lead import answer_unit, lead_length
from optim.reading.tables import Grid
from optim.reading.vocabulary.headers import header_key


class _Slots:
    """Each asset's times, one asset after another: the rows of the joined table."""

    def __init__(self, every: Sequence[Series]) -> None:
        self._moments = np.unique(np.concatenate([series.times for series in every]))
        self._keys = np.empty(0, np.intp)
        for keys in (self._keys_of(series) for series in every if not series.shared):
            if not np.array_equal(keys, self._keys):
                self._keys = np.union1d(self._keys, keys)
        self.owners, self._ranks = np.divmod(self._keys, max(1, len(self._moments)))
        self.times = self._moments[self._ranks]

    def values(self, series: Series) -> Floats:
        if series.shared:
            return _means(self._moments.searchsorted(series.times), series.values, len(self._moments))[self._ranks]
        return _means(self._keys.searchsorted(self._keys_of(series)), series.values, len(self._keys))

    def repeated(self, every: Sequence[Series]) -> int:
        ordered = (np.sort(self._keys_of(series)) for series in every)
        return len(np.unique(np.concatenate([keys[1:][np.diff(keys) == 0] for keys in ordered])))

    def _keys_of(self, series: Series) -> Indices:
        return series.owners * len(self._moments) + self._moments.searchsorted(series.times)


def read_log(grids: Sequence[Grid], names: LogColumns, lead: float | str, unit: str) -> Readings:
    """A reading for each asset and time that has a label and a value of some sensor."""
    columns = read_columns(grids, names)
    lead = lead_length(lead, columns.label.times, columns.dated, unit)
    every = [columns.label, *columns.sensors.values()]
    slots = _Slots(every)
    require_joined_size(len(columns.sensors), len(slots.times))
    fault = slots.values(columns.label)
    values = np.column_stack([slots.values(series) for series in columns.sensors.values()])
    labelled, measured = ~np.isnan(fault), ~np.isnan(values).all(axis=1)
    kept = np.flatnonzero(labelled & measured)
    if not len(kept):
        cause = "no time has both a label and a sensor's value; tables are joined on times that are exactly equal"
        raise InputError(cause, ("readings",))
    onsets = np.full(len(fault), np.nan)
    onsets[labelled] = _onsets(slots.times[labelled], slots.owners[labelled], fault[labelled] > 0, lead)
    steps = np.diff(slots.times[kept])[np.diff(slots.owners[kept]) == 0]
    kept = kept[np.argsort(slots.times[kept], kind="stable")]
    values, sensors, repeated = values[kept], tuple(columns.sensors), slots.repeated(every)
    empty = np.isnan(values).sum(axis=0)
    counts = {
        "Times that stand in several rows were merged, as the mean of each sensor's distinct values, and as a fault "
        "if any row says so": repeated,
        "Times with no label were left out": (~labelled).sum(),
        "Times with a label but no sensor's value were left out": (labelled & ~measured).sum(),
        f"Empty cells of {listed(np.array(sensors)[empty > 0].tolist())} were kept as missing values, which the forest "
        "allows for": empty.sum(),
    }
    notes = [f"{what}: {count:,}." for what, count in counts.items() if count]
    if names.asset is None and repeated > len(kept) / 2:
        notes.append("Most times are repeated. If the rows are of several machines, name their column under `asset`.")
    return Readings(
        slots.times[kept],
        columns.dated,
        sensors,
        tuple(map(header_key, sensors)),
        values,
        onsets[kept],
        lead,
        columns.assets,
        slots.owners[kept],
        *answer_unit(columns.dated, unit),
        notes=(*columns.notes, *notes, *_gaps(steps, columns.dated)),
    )


def _onsets(times: Floats, owners: Indices, fault: Mask, lead: float) -> Floats:
    """The start of the fault that each row is in, or that its asset has within `lead`. A normal row ends a fault."""
    if not fault.any():
        return np.full(len(times), np.nan)
    faulty = np.flatnonzero(fault)
    starts = np.flatnonzero(fault & ~(np.roll(fault, 1) & (np.diff(owners, prepend=-1) == 0)))
    rows = np.arange(len(times))
    coming = faulty[np.minimum(faulty.searchsorted(rows), len(faulty) - 1)]
    positive = (coming >= rows) & (owners[coming] == owners) & (times[coming] <= reach(times, lead))
    return np.where(positive, times[starts[starts.searchsorted(coming, "right") - 1]], np.nan)


def _means(rows: Indices, values: Floats, count: int) -> Floats:
    """The mean of the distinct values of each row, so that neither a copied line nor the lines' order changes it."""
    known = ~np.isnan(values)
    rows, values = rows[known], values[known]
    if not (np.diff(rows) > 0).all():
        order = np.lexsort((values, rows))
        rows, values = rows[order], values[order]
        distinct = np.concatenate(([True], (np.diff(rows) > 0) | (np.diff(values) > 0)))
        rows, values = rows[distinct], values[distinct]
    counts = np.bincount(rows, minlength=count)
    return np.bincount(rows, values, count) / np.where(counts, counts, np.nan)


def _gaps(steps: Floats, dated: bool) -> list[str]:
    count = (steps > LONG_GAP * (1 + 1e-6) * np.median(steps)).sum() if len(steps) else 0
    if not count:
        return []
    longest = datetime.timedelta(seconds=round(steps.max())) if dated else f"{steps.max():.6g}"
    return [f"Gaps of more than {LONG_GAP} times the usual step were left unfilled: {count:,} (longest {longest})."]
