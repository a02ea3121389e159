"""What the model makes of one component: its life, the longest interval allowed, and what an interval leads to."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from formulations.age_replacement.cost_curve import CostCurve
from formulations.age_replacement.records_price import price_warning, records_price
from formulations.core.errors import quote
from formulations.numerics.arrays import Mask
from formulations.problem import FEASIBILITY_TOLERANCE
from formulations.reliability.hazard_shapes import hazard_peak
from formulations.reliability.lifetimes import Lifetime
from formulations.risk_schedule.fmeca import Component
from formulations.risk_schedule.results import PartOutcome


@dataclass(frozen=True)
class Part:
    """Infinity is no limit in `reliable_life` (t*) and `cap`, and run to failure in an interval."""

    row: Component
    life: Lifetime
    reliable_life: float
    cap: float

    @cached_property
    def curve(self) -> CostCurve:
        return CostCurve(self.life, self.row.preventive_cost or 0.0, self.row.failure_cost)

    @property
    def longest_interval(self) -> float:
        return min(self.reliable_life, self.cap)

    def rule_interval(self, highest_rpn: float) -> float:
        """t*·(1 − α·RPN/max RPN), capped. Without detection ratings, criticality stands for the RPN."""
        return min(self.reliable_life * (1 - self.row.alpha * self.row.ratings.priority[0] / highest_rpn), self.cap)

    def failure_rate(self, interval: float) -> float:
        """F(t)/∫₀ᵗR: failures per unit time in the long run."""
        age = np.asarray(interval)
        with np.errstate(all="ignore"):
            return float(self.curve.failures(age) / self.curve.time_in_service(age))

    def untouched_failures(self, exposure: float) -> float:
        return self.row.failures or exposure / self.life.mean_life()

    def outcome(self, interval: float, exposure: float | None) -> PartOutcome:
        rate = self.failure_rate(interval)
        return {
            "interval": interval,
            "reliable_life": self.reliable_life,
            "survival": float(self.life.sf(interval)),
            "cost_rate": float(self.curve.cost_rate(interval)),
            "failure_rate": rate,
            "failures_untouched": exposure and self.untouched_failures(exposure),
            "failures_planned": exposure and exposure * rate,
        }

    def allows(self, intervals: ArrayLike) -> Mask:
        return np.less_equal(intervals, self.longest_interval * (1 + FEASIBILITY_TOLERANCE))

    def violation(self, interval: float) -> str | None:
        if self.allows(interval):
            return None
        plan = f"is replaced at {interval:.10g}" if math.isfinite(interval) else "runs to failure"
        limit = (
            "`max_interval`" if self.cap <= self.reliable_life else "the age at which survival falls to `reliability`"
        )
        return f"{quote(self.row.name)} {plan}, past {self.longest_interval:.10g}, which is {limit}."

    def price_warnings(self, interval: float) -> list[str]:
        return price_warning(self.curve, interval, records_price(self.curve, interval), quote(self.row.name))

    def futility(self, interval: float, exposure: float | None) -> str | None:
        """A warning if the plan replaces a part that does not wear out."""
        if math.isinf(interval) or hazard_peak(self.life) != 0:
            return None
        start = f"Replacing {quote(self.row.name)} prevents no failures, as its shape is 1 or less"
        before, after = 1 / self.life.mean_life(), self.failure_rate(interval)
        if after <= 1.005 * before:
            return f"{start}: a new one is no safer than an old one."
        if exposure is None:
            return f"{start}: the plan makes it fail {after / before:.3g} times as often."
        before, after = (float(f"{exposure * rate:.3g}") for rate in (before, after))
        return f"{start}: over the exposure, the plan raises its failures from {before:g} to {after:g}."
