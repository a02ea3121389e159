"""What to expect of one renewal cycle under a plan (T, D).

The machine is sound for X, has a minor defect for Y and a severe one for Z. A cycle ends in one of three ways:

- the defect turns severe by inspection D, at X + Y, and Z races the next inspection;
- it is still minor at inspection D, and is repaired there;
- it starts after inspection D, at X, and Y and Y + Z race the next inspection.

So every term is a sum over inspections of one integral, and all D at one T share those integrals.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from formulations.delay_time.curves import Curve
from formulations.delay_time.durations import Duration, in_succession, tabulate
from formulations.numerics.arrays import Floats
from formulations.reliability.lifetimes import Lifetime

# After this many inspections, far beyond any threshold, a defect is as likely at one point of an interval as another.
_COUNTED_INSPECTIONS = 2.0**33


class Cycle(NamedTuple):
    """For each threshold: the probabilities of the three endings, and the mean number of inspections and length."""

    minor: Floats
    severe: Floats
    failure: Floats
    inspections: Floats
    length: Floats


@dataclass(frozen=True)
class Deterioration:
    """The tables that all plans share."""

    normal: Duration
    minor: Duration
    severe: Duration
    until_severe: Duration
    defective: Duration
    normal_excess: Curve  # E[max(X − t, 0)]
    untabulated_mean: float  # the part of E[X] in a tail too heavy for any table

    @property
    def error_bound(self) -> float:
        return sum(
            table.error_bound for table in (self.normal, self.minor, self.severe, self.until_severe, self.defective)
        )

    def cycle(self, interval: float, thresholds: Floats) -> Cycle:
        """The cycle at one interval, for thresholds in rising order."""
        early, late = self._severe_by_threshold(interval, thresholds), self._sound_at_threshold(interval, thresholds)
        ages = thresholds * interval
        sound, not_severe = self.normal.sf.at(ages), self.until_severe.sf.at(ages)
        waiting = np.where(sound < 0.5, not_severe - sound, self.normal.cdf.at(ages) - self.until_severe.cdf.at(ages))
        total = np.add(early, late)
        total[0] += waiting
        return Cycle(*np.maximum(total, 0.0))

    def _severe_by_threshold(self, interval: float, thresholds: Floats) -> Cycle:
        """The share of each expectation that accrues up to inspection D, and in the severe stage begun by then."""
        onset, severe, cuts = self.until_severe, self.severe, np.concatenate(([0.0], thresholds))
        caught, failed, time_severe = (
            onset.pdf.window_sums(curve, interval, cuts).cumsum()
            for curve in (severe.sf, severe.cdf, severe.restricted_mean)
        )
        inspections = onset.sf.lattice_sums(interval, cuts).cumsum() + caught
        length = onset.restricted_mean.at(thresholds * interval) + time_severe
        return Cycle(np.zeros_like(caught), caught, failed, inspections, length)

    def _sound_at_threshold(self, interval: float, thresholds: Floats) -> Cycle:
        """The share that accrues after inspection D."""
        onset, cuts = self.normal, np.append(thresholds, _COUNTED_INSPECTIONS)
        horizon = np.array([_COUNTED_INSPECTIONS * interval])
        uncounted = onset.sf.at(horizon)[0] if horizon[0] < onset.sf.end else 0.0

        def at_next_inspection(curve: Curve) -> Floats:
            sums = onset.pdf.window_sums(curve, interval, cuts)[::-1].cumsum()[::-1]
            return sums + uncounted * curve.mean_up_to(interval) if uncounted else sums

        minor, defective = self.minor, self.defective
        still_minor, past_minor, running, failed, time_defective = map(
            at_next_inspection, (minor.sf, minor.cdf, defective.sf, defective.cdf, defective.restricted_mean)
        )
        caught = np.where(past_minor < running, past_minor - failed, running - still_minor)
        time_sound = self.normal_excess.at(cuts * interval) + self.untabulated_mean
        found_sound = onset.sf.lattice_sums(interval, cuts)[::-1].cumsum()[::-1] + time_sound[-1] / interval
        return Cycle(still_minor, caught, failed, found_sound + running, time_sound[:-1] + time_defective)


@lru_cache(maxsize=8)  # a baseline, or a sweep over costs, has the same stages
def deterioration(normal: Lifetime, minor: Lifetime, severe: Lifetime) -> Deterioration:
    x, y, z = map(tabulate, (normal, minor, severe))
    excess, mean = x.sf.integral_to_infinity(), normal.mean_life()
    missing = mean - excess.at(np.zeros(1))[0]
    return Deterioration(
        x, y, z, in_succession(x, y), in_succession(y, z), excess, missing if missing > 1e-8 * mean else 0.0
    )
