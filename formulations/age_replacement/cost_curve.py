"""The cost per unit time of replacing at an age."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from formulations.age_replacement.running_integral import RunningIntegral
from formulations.numerics.arrays import Floats
from formulations.reliability.hazard_shapes import (
    PowerTail,
    final_hazard,
    landmark_ages,
    longest_life,
    power_tail,
    steady_hazard,
)
from formulations.reliability.lifetimes import Lifetime, Weibull

# Values of r·t below which discounting changes nothing, and above which it leaves nothing.
_UNDISCOUNTED, _DISCOUNTED_AWAY = 1e-17, 700.0
_Value = TypeVar("_Value", float, Floats)


@dataclass(frozen=True)
class CostCurve:
    """One part's policy. An age of infinity is run to failure, or with minimal repair, never replacing."""

    life: Lifetime
    preventive: float
    failure: float
    discount_rate: float = 0.0
    minimal_repair: bool = False

    def cost_rate(self, age: ArrayLike) -> Floats:
        """(preventive × planned replacements + failure × failures) / time in service, each over one cycle."""
        ages = np.asarray(age, dtype=float)
        with np.errstate(all="ignore"):
            spent = self.preventive * self.replacements(ages) + self._failure_costs(ages)
            rates = spent / self.time_in_service(ages)
        if self.minimal_repair and not self.discount_rate:
            return np.where(np.isinf(ages), self.failure and self.failure * self._final_hazard, rates)
        return rates

    def replacements(self, ages: Floats) -> Floats:
        """e^(−rt)·R(t), or with minimal repair e^(−rt)."""
        reached = np.ones_like(ages) if self.minimal_repair else self.life.sf(ages)
        return reached * self._discount(ages) if self.discount_rate else reached

    def failures(self, ages: Floats) -> Floats:
        """∫₀ᵗe^(−ru)dF, or with minimal repair dH. It is taken by parts, since a density may be singular."""
        if not self.discount_rate:
            return self._undiscounted_failures(ages)
        ages = np.minimum(ages, _DISCOUNTED_AWAY / self.discount_rate)
        return self._discounted_failures(ages) + self.discount_rate * self._failures_integral.up_to(ages)

    def time_in_service(self, ages: Floats) -> Floats:
        """∫₀ᵗe^(−ru)·R du, or with minimal repair ∫₀ᵗe^(−ru)du."""
        rate = self.discount_rate
        if self.minimal_repair:
            return -np.expm1(-rate * ages) / rate if rate else ages
        if not self.life.closed_form:
            integral = self._service_integral.up_to(ages)
            return np.where(np.isinf(ages), self.life.mean_life(), integral) if self._heavy_tail else integral
        if rate:
            return self.life.restricted_mean(np.minimum(ages, self._edges[0])) + self._service_integral.up_to(ages)
        return np.fmin(self.life.restricted_mean(ages), self.life.mean_life())

    @property
    def failure_premium(self) -> float:
        """What a failure costs beyond the planned replacement that it makes needless."""
        return self.failure if self.minimal_repair else self.failure - self.preventive

    def trend(self, age: ArrayLike) -> Floats:
        """From −1 to 1, with the sign of the cost rate's slope, which is that of premium·(h·D − A) − preventive.

        D is the time in service and A the failures. As (h·D − A)′ = h′·D, that expression rises and falls with h.
        """
        ages = np.asarray(age, dtype=float)
        with np.errstate(all="ignore"):
            wear = steady_hazard(self.life, ages) * self.time_in_service(ages) - self.failures(ages)
            return np.fmin(self._trend(wear), 1.0)

    def cost_rate_at(self, age: float) -> float:
        """`cost_rate` at one age."""
        if age == math.inf:
            return self._cost_rate_of_never
        if (terms := self._weibull_terms(age)) is None:
            return float(self.cost_rate(age))
        hazard, failed, time = terms
        return (self.preventive * math.exp(-hazard) + self.failure * failed) / time

    def trend_at(self, age: float) -> float:
        """`trend` at one age."""
        if (terms := self._weibull_terms(age)) is None:
            return float(self.trend(age))
        hazard, failed, time = terms
        return self._trend(cast(Weibull, self.life).shape * hazard * time / age - failed)

    def _trend(self, wear: _Value) -> _Value:
        pull = self.failure_premium * wear
        return (pull - self.preventive) / (abs(pull) + self.preventive)

    def _weibull_terms(self, age: float) -> tuple[float, float, float] | None:
        """H, F and ∫R in the commonest case. Root finding asks for one age at a time, which suits NumPy badly."""
        life = self.life
        if self.discount_rate or self.minimal_repair or type(life) is not Weibull or not 1e-200 < age < 1e200:
            return None
        if not -35 < life.shape * math.log(age / life.scale) < 7:
            return None
        hazard = (age / life.scale) ** life.shape
        return hazard, -math.expm1(-hazard), life.mean_life() * float(special.gammainc(1 / life.shape, hazard))

    @cached_property
    def landmarks(self) -> Floats:
        """Increasing ages that reach as far as the cost rate changes."""
        ages = landmark_ages(self.life)
        if self.minimal_repair and self.life.closed_form:
            ages = np.append(ages, ages[-1] * 4.0 ** np.arange(1, min(150, (960 - math.log2(ages[-1])) // 2)))
        if math.isfinite(longest := longest_life(self.life)):
            ages = np.append(ages, longest)
        if self.discount_rate and ages[-1] > (end := _DISCOUNTED_AWAY / self.discount_rate):
            ages = np.append(ages[ages < end], end)
        return ages

    def _failure_costs(self, ages: Floats) -> Floats:
        return self.failure * self.failures(ages) if self.failure else np.zeros_like(ages)

    def _discount(self, ages: Floats) -> Floats:
        return np.exp(-self.discount_rate * ages)

    def _undiscounted_failures(self, ages: Floats) -> Floats:
        if not self.minimal_repair:
            return self.life.cdf(ages)
        hazard = self.life.cumulative_hazard(ages)
        return hazard if self._far_tail is None else np.where(np.isfinite(hazard), hazard, self._far_tail.at(ages))

    @cached_property
    def _far_tail(self) -> PowerTail | None:
        return power_tail(self.life)

    def _discounted_failures(self, ages: Floats) -> Floats:
        return self._discount(ages) * self._undiscounted_failures(ages)

    @cached_property
    def _cost_rate_of_never(self) -> float:
        return float(self.cost_rate(math.inf))

    @cached_property
    def _final_hazard(self) -> float:
        return final_hazard(self.life)

    @cached_property
    def _heavy_tail(self) -> bool:
        """Whether a share of the mean life that matters lies beyond the last landmark."""
        last = self._edges[-1]
        return not self.discount_rate and bool(last * self.life.sf(last) > 1e-12 * self._service_integral.up_to(last))

    @cached_property
    def _edges(self) -> Floats:
        """Panels across which neither the age nor the cumulative hazard changes by a large factor."""
        ages, rate = self.landmarks, self.discount_rate
        first, last = (_UNDISCOUNTED / rate, _DISCOUNTED_AWAY / rate) if rate else (ages[0], ages[-1])
        if not self.life.closed_form:
            first, last = min(first, ages[0]), min(last, ages[-1])
        doublings = np.geomspace(first, last, 2 + int(math.log2(last) - math.log2(first)))
        edges = np.union1d(doublings, ages[(first < ages) & (ages < last)])
        return edges if self.life.closed_form else np.append(0.0, edges)

    @cached_property
    def _service_integral(self) -> RunningIntegral:
        with np.errstate(all="ignore"):
            return RunningIntegral(self.replacements, self._edges)

    @cached_property
    def _failures_integral(self) -> RunningIntegral:
        edges, end = self._edges, _DISCOUNTED_AWAY / self.discount_rate
        if edges[-1] < end:
            edges = np.append(edges, np.geomspace(edges[-1], end, 200)[1:])
        with np.errstate(all="ignore"):
            return RunningIntegral(self._discounted_failures, edges)
