"""The intervals that a search may choose from, and how finely it must look among them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from formulations.core.errors import InputError
from formulations.core.space import Integer, Real, Strata
from formulations.opportunistic.machine import Machine
from formulations.problem import FEASIBILITY_TOLERANCE

MAX_STEPS = 10**12
_SHORTEST_SHARE = 1 / 100
_THINNEST, _THICKEST = 0.03, 0.3  # strata, in the logarithm of the interval
_MOST_STRATA = 160
_VISIBLE_SCATTER, _MOST_VISIBLE_FRACTIONS = 0.35, 16


@dataclass(frozen=True, eq=False)
class Intervals:
    """With a `step`, the variable counts steps."""

    machine: Machine
    bounds: tuple[float, float] | None
    step: float | None

    @cached_property
    def variable(self) -> Real | Integer:
        longest = float(self.machine.mean_life.min())
        low, high = (min(end, longest) for end in self.bounds or (longest * _SHORTEST_SHARE, longest))
        if self.step is None:
            return Real("interval", low, high, "log")
        if high / self.step > MAX_STEPS:
            cause = f"an interval of {high:g} is more than the limit of {MAX_STEPS:.0e} steps of {self.step:g}"
            raise InputError(f"{cause}; give a longer step", ("step",))
        slack = FEASIBILITY_TOLERANCE / 2
        first, last = math.ceil(low / self.step * (1 - slack)), math.floor(high / self.step * (1 + slack))
        if first > last:
            end = ", the shortest mean life" if high == longest else ""
            cause = f"no multiple of {self.step:g} lies from {low:g} to {high:g}{end}; give a shorter step"
            raise InputError(cause, ("step",))
        return Integer("interval", first, last, "log")

    def length(self, value: float) -> float:
        """The interval that a value of the variable stands for."""
        return value if self.step is None else float(f"{value * self.step:.15g}")  # 0.3, not 0.30000000000000004

    def nearest(self, interval: float) -> float:
        """The value of the variable that comes closest to an interval."""
        value = interval if self.step is None else round(interval / self.step)
        return min(max(value, self.variable.low), self.variable.high)

    def strata(self) -> Strata:
        """The cost has a basin just under each whole fraction of a life, about as wide as that life's scatter.

        The basins of a component fade where its life scatters by a good part of an interval.
        """
        machine, variable = self.machine, self.variable
        scatter = machine.volatility / np.sqrt(machine.drift * machine.limit)
        fades_below = machine.mean_life * np.maximum(scatter / _VISIBLE_SCATTER, 1 / _MOST_VISIBLE_FRACTIONS)
        thickest = max(_THICKEST, math.log(variable.high / variable.low) / 40)
        edges, value = [1.0], float(variable.high)
        while len(edges) < _MOST_STRATA:
            visible = scatter[fades_below < self.length(value)]
            width = max(0.8 * visible.min(initial=thickest / 0.8), _THINNEST)
            value = min(value * math.exp(-width), value - 1 if self.step else value)
            if value <= variable.low:
                break
            edges.append(variable.to_unit(value))
        return Strata(variable.name, (0.0, *reversed(edges)))
