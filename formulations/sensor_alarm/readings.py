"""From tables as loggers write them to one reading a time, in order, with an account of what was done."""

import datetime
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from formulations.core.errors import InputError, listed
from formulations.sensor_alarm.columns import Columns, Series
from optim.reading.tables import header_key

LONG_GAP = 5  # times the usual step


@dataclass(frozen=True, eq=False)
class Readings:
    """One row a time. Times are seconds since 1970 if `dated`, and `lead` is in the same unit. NaN is an empty cell."""

    times: NDArray[np.float64]
    dated: bool
    sensors: tuple[str, ...]
    values: NDArray[np.float64]
    positive: NDArray[np.bool_]
    lead: float
    notes: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.times)

    def moment(self, row: int) -> str:
        """A reading's time as people write it."""
        if not self.dated:
            return f"{self.times[row]:.15g}"
        return str(np.datetime64(round(self.times[row]), "s")).replace("T", " ")

    def digest(self) -> str:
        """The same however the readings were ordered, split into files or spelt."""
        digest = hashlib.sha256(repr(([*map(header_key, self.sensors)], self.dated, self.lead)).encode())
        for array in (self.times, self.values, self.positive):
            digest.update(np.nan_to_num(array + 0.0, nan=np.inf).astype("<f8").tobytes())
        return digest.hexdigest()


def reach(times: NDArray[np.float64], lead: float) -> NDArray[np.float64]:
    """The last time within `lead` of each, allowing for rounding, so that 0.3 is within 0.1 of 0.2."""
    return times + lead + 4 * np.spacing(np.abs(times) + lead) if lead else times


def join(columns: Columns, lead: float) -> Readings:
    """A reading for each time that has a label and a value of some sensor."""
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
    return Readings(times[kept], columns.dated, sensors, values, positive[kept], lead, tuple(notes))


def _at(times: NDArray[np.float64], series: Series) -> NDArray[np.float64]:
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


def _gaps(times: NDArray[np.float64], dated: bool) -> list[str]:
    steps = np.diff(times)
    count = (steps > LONG_GAP * (1 + 1e-6) * np.median(steps)).sum() if len(steps) else 0
    if not count:
        return []
    longest = datetime.timedelta(seconds=round(steps.max())) if dated else f"{steps.max():.6g}"
    return [f"Gaps of more than {LONG_GAP} times the usual step were left unfilled: {count:,} (longest {longest})."]
