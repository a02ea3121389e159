"""The records' own survival curve as a lifetime, so that any kind can price a plan by it."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import SerializeAsAny
from scipy import special

from formulations.numerics.arrays import Floats
from formulations.reliability.evidence import RecordsCurve
from formulations.reliability.lifetimes import Lifetime, quiet

# The curve's steps are joined into about this many ramps, which grids of ages can follow.
_RAMPS = 40
# A ramp starts and ends this share of an age outside its steps, so that a single step has a density too.
_MARGIN = 0.005
# Where the last units all fail, this share of them is left to the fit, so that the hazard stays finite.
_LEAST_LEFT = 1e-6


class RecordsLife(Lifetime):
    """Its hazard is level between `ages`, at which H is `hazards`. After the last age it is that of `beyond`."""

    dist: Literal["records"] = "records"
    ages: tuple[float, ...]
    hazards: tuple[float, ...]
    beyond: SerializeAsAny[Lifetime]

    @classmethod
    def of(cls, curve: RecordsCurve, fitted: Lifetime, minimal_repair: bool) -> "RecordsLife":
        ages, shares = np.array([curve.ages, curve.shares])
        after = np.cumsum(shares if minimal_repair else -np.log1p(-np.minimum(shares, 1 - _LEAST_LEFT)))
        failed = np.append(0.0, after if minimal_repair else -np.expm1(-after))
        # Ramps are short where few have failed, since plans are mostly made there, and none spans a long pause.
        ramp = np.floor(_RAMPS * np.sqrt(failed / max(failed[-1], 1e-300)))
        alone, pause = np.diff(ramp) > 1, np.diff(ages) > ages[-1] / _RAMPS
        last = np.flatnonzero(np.append((np.diff(ramp)[:-1] > 0) | alone[1:] | pause, True))
        starts, ends = ages[np.append(0, last[:-1] + 1)] * (1 - _MARGIN), ages[last] * (1 + _MARGIN)
        meeting = (ends[:-1] + starts[1:]) / 2
        starts[1:], ends[:-1] = np.maximum(starts[1:], meeting), np.minimum(ends[:-1], meeting)
        knots = np.concatenate([[0.0], np.column_stack([starts, ends]).ravel(), [max(curve.reach, ends[-1])]])
        hazards = np.repeat(np.append(0.0, after[last]), 2)
        kept = np.append(True, knots[1:] > np.maximum.accumulate(knots)[:-1])
        return cls(ages=knots[kept].tolist(), hazards=hazards[kept].tolist(), beyond=fitted)

    @property
    def _rates(self) -> Floats:
        return np.diff(self.hazards) / np.diff(self.ages)

    @property
    def _offset(self) -> float:
        """What is added to the fit's H after the records end."""
        return self.hazards[-1] - float(self.beyond.cumulative_hazard(self.ages[-1]))

    def _piece(self, age: ArrayLike) -> np.ndarray:
        return np.clip(np.searchsorted(self.ages, age, side="right") - 1, 0, len(self.ages) - 2)

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        within = np.interp(np.asarray(age, dtype=float), self.ages, self.hazards)
        return np.where(np.greater(age, self.ages[-1]), self.beyond.cumulative_hazard(age) + self._offset, within)

    def hazard(self, age: ArrayLike) -> Floats:
        return np.where(np.greater(age, self.ages[-1]), self.beyond.hazard(age), self._rates[self._piece(age)])

    def log_pdf(self, age: ArrayLike) -> Floats:
        with quiet():
            within = np.log(self._rates[self._piece(age)]) - self.cumulative_hazard(age)
            return np.where(np.greater(age, self.ages[-1]), self.beyond.log_pdf(age) - self._offset, within)

    def age_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        hazard = np.asarray(cumulative_hazard, dtype=float)
        later = self.beyond.age_at_hazard(np.maximum(hazard, self.hazards[-1]) - self._offset)
        return np.where(hazard > self.hazards[-1], later, np.interp(hazard, self.hazards, self.ages))

    def mean_life(self) -> float:
        return float(self.restricted_mean(self.ages[-1]) + self._time_beyond(self.beyond.mean_life()))

    def restricted_mean(self, age: ArrayLike) -> Floats:
        ages, surviving, end = np.array(self.ages), np.exp(np.negative(self.hazards)), self.ages[-1]
        whole = np.append(0.0, np.cumsum(surviving[:-1] * np.diff(ages) * special.exprel(-np.diff(self.hazards))))
        piece = self._piece(age)
        span = np.minimum(age, end) - ages[piece]
        within = whole[piece] + surviving[piece] * span * special.exprel(-self._rates[piece] * span)
        return np.asarray(within + self._time_beyond(self.beyond.restricted_mean(np.maximum(age, end))))

    def _time_beyond(self, fitted_time: ArrayLike) -> Floats:
        """The time in service after the records end, from the fit's own since new. It is 0 where rounding hides it."""
        more = np.subtract(fitted_time, self.beyond.restricted_mean(self.ages[-1]))
        with quiet():
            return np.where(more > 1e-12 * self.ages[-1], more * np.exp(-self._offset), 0.0)
