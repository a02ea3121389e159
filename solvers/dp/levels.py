"""The cheapest levels above and below an anchor, an interval that the plan must contain.

With P(L) the cost of a stop and of all the parts whose life is shorter than L, a plan with levels L₁ < … < Lₖ costs

    Σ P(Lⱼ₊₁)·(1/Lⱼ − 1/Lⱼ₊₁) + P(∞)/Lₖ,

since the stops at level j that are not also at level j + 1 restore just those parts. Each term joins two neighbouring
levels, which makes the best plan a shortest path, and none is negative, so no digits cancel.
"""

from collections.abc import Callable

import numpy as np

from formulations.numerics.arrays import Floats, Indices
from formulations.repair_cycle.lineup import ROUNDING, Lineup
from solvers.dp.chains import Chains, first_cheapest


class Levels:
    """An instance as the programme sees it: distinct lives, with prefix sums of cost."""

    def __init__(self, lineup: Lineup, check: Callable[[], None]) -> None:
        self.check = check
        self.lives, firsts = np.unique(lineup.usable_lives(), return_index=True)
        self.shortest, self.longest = float(self.lives[0]), float(self.lives[-1])
        self._reach = self.lives * ROUNDING
        self._prefix = np.cumsum([lineup.stop_cost, *np.add.reduceat(lineup.costs, firsts).tolist()])
        self.total = float(self._prefix[-1])
        # Every level but the base is longer than the shortest life, and at least twice the level before.
        useful = min(len(self.lives), int(self.longest * ROUNDING / self.shortest).bit_length() + 1)
        self.counted = lineup.max_levels is not None and lineup.max_levels < useful
        self.layers = lineup.max_levels if lineup.max_levels and self.counted else 1

    def cost_below(self, intervals: Floats) -> Floats:
        """P(L)."""
        return self._prefix[self._reach.searchsorted(intervals)]


class Above:
    """Levels that are multiples of each anchor, the lowest being one of its first `bases` multiples."""

    def __init__(self, levels: Levels, anchors: Floats, bases: int = 1) -> None:
        self._anchors = anchors
        largest = max(int(levels.longest * ROUNDING / anchors[0]), bases)
        intervals = np.arange(1, largest + 1)[:, None] * anchors
        rate = levels.cost_below(intervals) / intervals

        def link_cost(sources: Indices, targets: Indices) -> Floats:
            return rate[targets - 1] * (targets / sources - 1)[:, None]

        starts = np.zeros((bases, levels.layers, len(anchors)))
        self._chains = Chains(starts, largest, link_cost, levels.counted, levels.check)
        self._ending = self._chains.cost[1:] + (levels.total / intervals)[:, None]
        self.cost: Floats = self._ending.min(axis=0)

    def trace(self, layer: int, anchor: int) -> list[float]:
        chain, _ = self._chains.trace(first_cheapest(self._ending[:, layer, anchor]) + 1, layer, anchor)
        return [multiple * float(self._anchors[anchor]) for multiple in chain]


class Below:
    """All the levels but the base, for anchors longer than the shortest life.

    Row d − 1 of each array is for the plans whose second level is anchor/d: `intervals` is that level, `cost` is the
    sum of the terms from there up, and `base_cost` is what a stop at the base costs.
    """

    def __init__(self, levels: Levels, anchors: Floats) -> None:
        self._above = Above(levels, anchors)
        largest = int(anchors[-1] / levels.shortest)
        self.intervals = anchors / np.arange(1, largest + 1)[:, None]
        self.base_cost = levels.cost_below(self.intervals)
        rate = self.base_cost / self.intervals

        def link_cost(sources: Indices, targets: Indices) -> Floats:
            return rate[sources - 1] * (targets / sources - 1)[:, None]

        starts = self._above.cost[None, : levels.layers - levels.counted]  # the base will take one level
        self._chains = Chains(starts, largest, link_cost, levels.counted, levels.check)
        self.cost = self._chains.cost[1:, -1]

    def trace(self, row: int, anchor: int) -> list[float]:
        """The levels from `intervals[row, anchor]` up."""
        divisors, layer = self._chains.trace(row + 1, self._chains.cost.shape[1] - 1, anchor)
        lower = [float(self.intervals[divisor - 1, anchor]) for divisor in divisors[:0:-1]]
        return lower + self._above.trace(layer, anchor)
