"""The probability P of being ready and free of failure. Searches work with the loss −ln P, which never underflows."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from formulations.numerics.arrays import Floats
from formulations.reliability.hazard_shapes import final_hazard, hazard_peak, least_hazard, steady_hazard
from formulations.reliability.lifetimes import Lifetime

# Stands for an infinite flow, so that sums and products of flows stay numbers.
_ENDLESS = 1e100
_SAMPLED_AGES = 30_000


@dataclass(frozen=True)
class Flow:
    """One level's failures, and the hours that its service takes."""

    service_time: float
    sudden_rate: float
    wear: Lifetime | None

    @cached_property
    def peak(self) -> float | None:
        return 0.0 if self.wear is None else hazard_peak(self.wear)

    @property
    def rides_along(self) -> bool:
        """Whether it is best done with every service of the level before: it takes no time, and waiting never helps."""
        if self.service_time:
            return False
        return (
            self.wear is None
            or self.peak == math.inf
            or (self.peak == 0 and final_hazard(self.wear) == self.wear.hazard(0.0))
        )

    def failure_rate(self, interval: Floats) -> Floats:
        """S/T, where S = sudden_rate·T + W(T) is the number of failures between two services."""
        if self.wear is None:
            return np.full_like(interval, self.sudden_rate)
        with np.errstate(all="ignore"):
            return self._mean_rate(self.wear.cumulative_hazard(interval), interval)

    def rate_at(self, usage: Floats) -> Floats:
        """The flow of failures at this usage since the last service."""
        if self.wear is None:
            return np.full_like(usage, self.sudden_rate)
        return self.sudden_rate + np.fmin(steady_hazard(self.wear, usage), _ENDLESS)

    def least_failure_rates(self, ends: Floats) -> Floats:
        """S/T at each pair of `ends` (shape 2 × n), with W replaced by a line that stays below it in between."""
        if self.wear is None:
            return self.failure_rate(ends)
        with np.errstate(all="ignore"):
            line = (_line_of_least_hazard if self.wear.closed_form else _line_below_steps)(self.wear, ends)
            return self._mean_rate(line, ends)

    def _mean_rate(self, wear_failures: Floats, interval: Floats) -> Floats:
        return self.sudden_rate + np.fmin(wear_failures / interval, _ENDLESS)


def _line_of_least_hazard(wear: Lifetime, ends: Floats) -> Floats:
    start = wear.cumulative_hazard(ends[0])
    return np.array([start, start + least_hazard(wear, ends[0], ends[1]) * (ends[1] - ends[0])])


def _line_below_steps(wear: Lifetime, ends: Floats) -> Floats:
    """Of an unknown hazard we know only that W never falls: the chord, lowered until it is under a staircase of W."""
    shares = np.linspace(0, 1, min(max(_SAMPLED_AGES // ends.shape[1], 3), 200))[:, None]
    steps = wear.cumulative_hazard(ends[0] + shares * (ends[1] - ends[0]))
    chord = steps[0] + shares * (steps[-1] - steps[0])
    line = steps[[0, -1]] - (chord[1:] - steps[:-1]).max(axis=0)
    return np.where(line[0] >= 0, line, steps[0])


@dataclass(frozen=True)
class Readiness:
    """Arrays of intervals have a row for each level, and any further axes for plans."""

    flows: tuple[Flow, ...]
    horizon: float
    repair_time: float
    usage_per_hour: float

    @cached_property
    def service_times(self) -> Floats:
        return np.array([flow.service_time for flow in self.flows])

    def failure_rates(self, intervals: Floats) -> Floats:
        return np.array([flow.failure_rate(row) for flow, row in zip(self.flows, intervals, strict=True)])

    def downtime(self, service_time: Floats | float, failure_rate: Floats, interval: Floats) -> Floats:
        """usage_per_hour·(S·repair_time + service_time)/T: a level's hours out of use for each hour in use."""
        with np.errstate(over="ignore"):
            return self.usage_per_hour * (failure_rate * self.repair_time + service_time / interval)

    def downtimes(self, failure_rates: Floats, intervals: Floats) -> Floats:
        return self.downtime(self.service_times, failure_rates.T, intervals.T).T

    def failures_and_downtime(self, intervals: Floats) -> tuple[Floats, Floats]:
        """Σ S·H/T, and the downtimes' sum."""
        rates = self.failure_rates(intervals)
        return self.horizon * rates.sum(axis=0), self.downtimes(rates, intervals).sum(axis=0)

    def loss(self, intervals: Floats) -> Floats:
        """−ln P, where P = exp(−failures)/(1 + downtime)."""
        failures, downtime = self.failures_and_downtime(intervals)
        return failures + np.log1p(downtime)

    def probability(self, intervals: Floats) -> Floats:
        return np.exp(-self.loss(intervals))

    def loss_slope(self, intervals: Floats) -> float:
        """How the loss changes with the logarithm of a factor that stretches all of one plan's intervals."""
        rates = self.failure_rates(intervals)
        growth = sum(flow.rate_at(interval) for flow, interval in zip(self.flows, intervals, strict=True)) - rates.sum()
        hours = self.repair_time * growth - (self.service_times / intervals).sum()
        return float(self.horizon * growth + self.usage_per_hour * hours / (1 + self.downtimes(rates, intervals).sum()))

    def shortest_useful_interval(self, loss: float) -> float:
        """Below it, the first level's services alone lose more than a plan with this loss."""
        avoidable = loss * (1 + 1e-12) - self.horizon * sum(flow.sudden_rate for flow in self.flows)
        shortest = self.usage_per_hour * self.service_times[0] / np.expm1(min(max(avoidable, 1e-200), 700))
        return float(np.clip(shortest, 1e-100 * self.horizon, self.horizon / 2))
