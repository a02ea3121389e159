"""The search over anchors.

A plan can be stretched, at a saving, until some part is at its life. So the best plan has a level at one of the lives,
its anchor, or with a step is such a plan shrunk until its base is a whole number of steps.
"""

import math
from collections.abc import Iterator

import numpy as np

from formulations.numerics.arrays import Floats, Indices
from formulations.repair_cycle.lineup import ROUNDING, Lineup, whole_steps
from solvers.dp.chains import TIE, first_cheapest
from solvers.dp.levels import Above, Below, Levels
from solvers.run import Run

# Up to this many steps in the longest life, one programme over all the multiples of the step beats anchoring.
COARSE_STEPS = 200_000
_BATCH_CELLS = 2**18
_FIRST_ROUND = 64


class AnchorSearch:
    def __init__(self, lineup: Lineup, run: Run) -> None:
        self._lineup, self._run = lineup, run
        self._levels = Levels(lineup, run.check)
        self._best = math.inf

    def solve(self) -> None:
        levels, step = self._levels, self._lineup.step
        self._offer(self._lineup.greedy_levels())
        self._run.prove_bound(self._lineup.unnested_cost_rate())
        self._run.check()
        if step is not None and levels.longest / step < COARSE_STEPS + 0.5:
            self._try_multiples_of(step)
        else:
            with_longest_base = self._try_multiples_of(levels.shortest)
            if not levels.counted or levels.layers > 1:
                self._try_anchors(with_longest_base)
        self._run.prove_optimal()

    def _offer(self, intervals: list[float]) -> None:
        self._best = min(self._best, self._run.offer(self._lineup.plan(intervals)))

    def _try_multiples_of(self, unit: float) -> float:
        above = Above(self._levels, np.array([unit]), bases=round(self._levels.shortest / unit))
        cost = float(above.cost[-1, 0])
        if cost * TIE < self._best:
            self._offer(above.trace(self._levels.layers - 1, 0))
        return cost

    def _try_anchors(self, with_longest_base: float) -> None:
        """Try ever larger samples of the anchors that could still win.

        Shrinking a plan keeps it feasible, so with f(a) the least cost through a, step aside, a·f(a) never falls as a
        grows. Each anchor tried thus bounds all the longer ones, and most are never tried.
        """
        lives = self._levels.lives
        tried, scaled_cost = np.arange(len(lives)) == 0, np.zeros(len(lives))
        scaled_cost[0] = lives[0] * with_longest_base
        sample = _FIRST_ROUND
        while True:
            bounds = np.maximum.accumulate(scaled_cost) / lives
            contenders = np.flatnonzero(~tried & (bounds * TIE < self._best))
            if not len(contenders):
                return
            self._run.prove_bound(float(bounds[contenders].min()))
            for batch in self._batches(contenders[:: math.ceil(len(contenders) / sample)]):
                self._run.check()
                scaled_cost[batch], tried[batch] = lives[batch] * self._try_batch(lives[batch]), True
            sample += sample // 2

    def _batches(self, places: Indices) -> Iterator[Indices]:
        """Anchors close enough in length to share arrays, and few enough for those to stay in the cache."""
        levels = self._levels
        while len(places):
            anchors = levels.lives[places]
            cells = (levels.longest / anchors[0] + anchors / levels.shortest) * np.arange(1, len(places) + 1)
            count = max(1, np.count_nonzero((cells * levels.layers <= _BATCH_CELLS) & (anchors < 4.1 * anchors[0])))
            yield places[:count]
            places = places[count:]

    def _try_batch(self, anchors: Floats) -> Floats:
        """Offer the best plan through any of these anchors, and return f(a) for each."""
        below = Below(self._levels, anchors)
        fewest = np.ceil(below.intervals / (self._levels.shortest * ROUNDING))
        costs = below.cost + below.base_cost * (fewest - 1) / below.intervals
        if self._lineup.step is not None:
            self._try_whole_steps(below, np.flatnonzero(costs * TIE < self._best), fewest.ravel(), self._lineup.step)
        elif costs.min() * TIE < self._best:
            cell = first_cheapest(costs.ravel())
            self._offer_cell(below, cell, below.intervals.flat[cell] / fewest.flat[cell], fewest.flat[cell])
        return costs.min(axis=0)

    def _try_whole_steps(self, below: Below, cells: Indices, fewest: Floats, step: float) -> None:
        """Fit k bases of j steps into each second level, and shrink the plan by what is left over.

        The fewest bases may leave much over, so k counts up from there while the extra stops could still pay. If stops
        are nearly free that is a long way, so j counts up from 1 to meet it.
        """
        rates, stops, lengths = below.cost.ravel(), below.base_cost.ravel(), below.intervals.ravel()
        most_steps, done, width = round(self._levels.shortest / step), 0, 1
        while len(cells):
            rate, stop, length = rates[cells, None], stops[cells, None], lengths[cells, None]
            room, counts = whole_steps(length, step), np.arange(done, done + width) + 1.0
            k = np.hstack([fewest[cells, None] + counts - 1, np.maximum(room // counts, 1)])
            j = np.minimum(room // k, float(most_steps))
            with np.errstate(divide="ignore", invalid="ignore"):
                costs = np.where(j > 0, (rate * length + stop * (k - 1)) / (j * k * step), np.inf)
            if costs.min() * TIE < self._best:
                place = first_cheapest(costs.ravel())
                self._offer_cell(below, int(cells[place // k.shape[1]]), j.flat[place] * step, k.flat[place])
            done += width
            next_k = fewest[cells, None] + done
            could_pay = (rate + stop * (next_k - 1) / length) * ROUNDING * TIE**2 < self._best
            cells = cells[(could_pay & (next_k * (done + 1) <= room)).ravel()]
            width = max(1, min(2 * width, _BATCH_CELLS // (len(cells) + 1)))
            self._run.check()

    def _offer_cell(self, below: Below, cell: int, base: float, bases_in_second: float) -> None:
        upper = below.trace(*divmod(cell, below.cost.shape[1]))
        self._offer([base, *(base * bases_in_second * round(level / upper[0]) for level in upper)])
