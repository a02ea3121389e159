"""The alarms that a rule raises on predictions, counted by readings and by faults, and what they cost."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from formulations.core.fields import NonNegative
from formulations.core.model import Model
from formulations.numerics.arrays import Floats, Indices, Mask
from formulations.sensor_alarm.readings import LONG_GAP, Readings
from formulations.sensor_alarm.results import FaultDetails
from formulations.sensor_alarm.validation import Confusion, Predictions

_SLIDES = 100


class AlarmCosts(Model):
    false_alarm: NonNegative = Field(description="The cost of each normal reading that raises an alarm.")
    missed: NonNegative = Field(description="The cost of each faulty reading that raises none.")
    call_out: NonNegative = Field(0.0, description="The cost of each separate false alarm, however long it lasts.")
    missed_fault: NonNegative = Field(0.0, description="The cost of each fault that raises no alarm at all.")

    @property
    def scale(self) -> float:
        return self.false_alarm + self.missed + self.call_out + self.missed_fault or 1.0

    @property
    def by_events(self) -> bool:
        return bool(self.call_out or self.missed_fault)


@dataclass(frozen=True, eq=False)
class Alarms:
    """An alarm is on while the last `persistence` probabilities of an asset are all at the threshold or above."""

    record: Readings
    predictions: Predictions
    persistence: int = 1

    @cached_property
    def levels(self) -> Floats:
        """For each reading, the highest threshold at which the alarm is on. A block begins with it off."""
        levels, covered = self.predictions.probabilities, 1
        if self.persistence == 1:
            return levels
        while step := min(covered, self.persistence - covered):
            levels, covered = np.minimum(levels, np.roll(levels, step)), covered + step
        places = np.arange(len(levels))
        in_a_row = 1 + places - np.maximum.accumulate(np.where(self._follows, 0, places))
        return np.where(in_a_row >= self.persistence, levels, 0.0)

    def confusion(self, thresholds: ArrayLike) -> Confusion:
        return Confusion.of(self.levels, self.predictions.positive, thresholds)

    def call_outs(self, thresholds: ArrayLike) -> Indices:
        """Unbroken runs of false alarms: those readings, less the ones that follow another."""
        normal = ~self.predictions.positive
        carried_on = np.minimum(self.levels, np.roll(self.levels, 1))[normal & np.roll(normal, 1) & self._follows]
        return _at_least(self.levels[normal], thresholds) - _at_least(carried_on, thresholds)

    def caught(self, thresholds: ArrayLike) -> Indices:
        return _at_least(np.maximum.reduceat(self.levels[self._faulty], self._firsts), thresholds)

    def cost(self, thresholds: ArrayLike, costs: AlarmCosts, scale: float = 1.0) -> Floats:
        """A reading, in units of `scale`."""
        cost = self.confusion(thresholds).cost(costs.false_alarm / scale, costs.missed / scale)
        if not costs.by_events:
            return cost
        missed = len(self._firsts) - self.caught(thresholds)
        events = costs.call_out / scale * self.call_outs(thresholds) + costs.missed_fault / scale * missed
        return cost + events / len(self.levels)

    def std_error(self, threshold: float, costs: AlarmCosts) -> float:
        """Of the cost a reading, as a ratio estimate across blocks, since readings in a block are not independent."""
        charges = self._charges(self.levels >= threshold, costs)
        residuals = np.bincount(self.predictions.blocks, charges - charges.mean())
        return float(np.sqrt((residuals**2).sum() * len(residuals) / (len(residuals) - 1)) / len(charges))

    def chance_error(self, threshold: float, costs: AlarmCosts) -> float:
        """How the cost a reading scatters when the alarms are slid in time against the labels, round to the start.

        Sliding keeps the length of every fault and alarm but breaks any tie between them, so this is what luck can do.
        """
        on = self.levels >= threshold
        if on.all() or not on.any():
            return 0.0
        if costs.by_events:
            slides = np.arange(_SLIDES) * len(on) // _SLIDES
            return float(np.std([self._charges(np.roll(on, slide), costs).mean() for slide in slides]))
        caught = np.fft.irfft(np.fft.rfft(on) * np.fft.rfft(self.predictions.positive).conj(), len(on))
        return float((costs.false_alarm + costs.missed) * caught.std() / len(on))

    def faults(self, threshold: float) -> FaultDetails:
        record, count, caught = self.record, len(self._firsts), int(self.caught(threshold))
        warnings, call_outs = self._warning_times(threshold) / record.unit_length, int(self.call_outs(threshold))
        observed = self._time_observed() / record.unit_length
        return {
            "count": count,
            "caught": caught,
            "caught_share": caught / count,
            "median_warning_time": float(np.median(warnings)) if len(warnings) else None,
            "false_alarms": call_outs,
            "false_alarms_per_time": call_outs / observed if observed else None,
            "time_observed": observed,
            "time_unit": record.unit,
        }

    def _charges(self, on: Mask, costs: AlarmCosts) -> Floats:
        """Each reading's cost. A call-out or a missed fault is charged to its first reading."""
        positive = self.predictions.positive
        false = on & ~positive
        charges = (on != positive) * np.where(positive, costs.missed, costs.false_alarm)
        charges += costs.call_out * (false & ~(np.roll(false, 1) & self._follows))
        charges[self._faulty[self._firsts]] += costs.missed_fault * ~np.maximum.reduceat(on[self._faulty], self._firsts)
        return charges

    def _warning_times(self, threshold: float) -> Floats:
        """From the first alarm to the fault's start, for each caught fault that is seen from its beginning."""
        record, rows = self.record, self.predictions.rows
        alarmed = rows[self.predictions.positive & (self.levels >= threshold)]
        numbers, first = np.unique(record.fault_numbers[alarmed], return_index=True)
        beginnings = np.unique(record.fault_numbers, return_index=True)[1][1:]
        alarms = alarmed[first][np.isin(beginnings[numbers], rows)]
        return record.onsets[alarms] - record.times[alarms]

    def _time_observed(self) -> float:
        """Added over the assets. The first reading of a block, or after a gap, stands for one usual step."""
        steps = np.diff(self.record.times[self.predictions.rows])[self._follows[1:]]
        if not len(steps):
            return 0.0
        usual = np.median(steps)
        unbroken = steps[steps <= LONG_GAP * usual]
        return float(unbroken.sum() + usual * (len(self.levels) - len(unbroken)))

    @cached_property
    def _follows(self) -> Mask:
        """Whether each reading is of the same asset and block as the one before it."""
        owners = self.record.owners[self.predictions.rows]
        return (np.diff(owners, prepend=-1) == 0) & (np.diff(self.predictions.blocks, prepend=-1) == 0)

    @cached_property
    def _faulty(self) -> Indices:
        return np.flatnonzero(self.predictions.positive)

    @cached_property
    def _firsts(self) -> Indices:
        """Where each fault begins among the `_faulty`. One that spans several blocks counts once."""
        return np.flatnonzero(np.diff(self.record.fault_numbers[self.predictions.rows[self._faulty]], prepend=-1))


def _at_least(levels: Floats, thresholds: ArrayLike) -> Indices:
    return len(levels) - np.sort(levels).searchsorted(np.asarray(thresholds))
