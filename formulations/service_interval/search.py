"""The best nested intervals, by branch and bound on the last interval and on the downtime.

Within a box of those two, W is replaced by a line below it and ln(1 + downtime) by its chord. The loss is then a sum
over levels that is linear in 1/T, so it is least at one end of the box, where dynamic programming finds the best
multiples. The bound's error falls with the square of the box's size.
"""

import heapq
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats, Indices, Mask
from formulations.numerics.roots import crossing
from formulations.service_interval.nesting import cheapest_counts, doubling_plan
from formulations.service_interval.readiness import Readiness

# Shares of the loss, for our own lifetimes and for SciPy's.
TOLERANCE, SCIPY_TOLERANCE = 1e-9, 1e-6
MAX_RATIO = 100_000
# In intervals priced. It counts work, not seconds, so that the answer does not depend on the machine.
MAX_WORK = 50_000_000
_WORK_A_LEVEL, _WORK_A_SCIPY_LEVEL = 700, 15_000
HOPELESS_LOSS = 700  # P rounds to 0 soon after
_SMALL_RATIO = 500
_STRETCHES = 400


class Box(NamedTuple):
    """Plans whose last interval is from `shortest` to `longest`, and whose ln(1 + downtime) is from `low` to `high`."""

    bound: float
    shortest: float
    longest: float
    low: float
    high: float

    @property
    def chord_error(self) -> float:
        return min((self.high - self.low) ** 2 / 8, self.high - self.low)

    def chord(self) -> tuple[float, float]:
        """The intercept and slope of the line in the downtime that is below ln(1 + downtime) across the box."""
        width = self.high - self.low
        slope = math.exp(-self.low) * (width / math.expm1(width) if width else 1)
        return self.low - slope * math.expm1(self.low), slope

    def halves(self, by_downtime: bool) -> tuple["Box", "Box"]:
        if by_downtime:
            middle = (self.low + self.high) / 2
            return self._replace(high=middle), self._replace(low=middle)
        middle = math.sqrt(self.shortest * self.longest)
        return self._replace(longest=middle), self._replace(shortest=middle)


class Step(NamedTuple):
    intervals: Floats
    loss: float
    bound: float
    proved: bool = False


def search_intervals(model: Readiness) -> Iterator[Step]:
    """A step for each box, of which the last is the answer."""
    if all(flow.peak == 0 for flow in model.flows):  # no level's failure rate rises with its interval
        intervals = np.full(len(model.flows), model.horizon)
        yield Step(intervals, loss := float(model.loss(intervals)), loss, True)
    else:
        yield from _Search(model).steps()


class _Search:
    def __init__(self, model: Readiness) -> None:
        self.model = model
        self.unknown_hazards = sum(flow.wear is not None and not flow.wear.closed_form for flow in model.flows)
        self.tolerance = SCIPY_TOLERANCE if self.unknown_hazards else TOLERANCE
        # Levels above this one share its interval. Left free, they would tie at every multiple and defeat the proof.
        self.top = max(level for level, flow in enumerate(model.flows) if not flow.rides_along)
        self.intervals = doubling_plan(model)
        self.intervals[self.top :] = self.intervals[self.top]
        self.loss = float(model.loss(self.intervals))
        self.work = 0
        self.unsettled = math.inf  # the least bound of the plans that were given up on
        self.edges = np.geomspace(model.shortest_useful_interval(self.loss), model.horizon, _STRETCHES + 1)
        ends = np.array([self.edges[:-1], self.edges[1:]])
        self.stretches = np.array([self._relaxed(level, ends) for level in range(len(model.flows))])

    @property
    def cutoff(self) -> float:
        return self.loss * (1 - self.tolerance)

    def steps(self) -> Iterator[Step]:
        model, shortest = self.model, float(self.edges[0])
        most_hours = model.repair_time * self.loss / model.horizon + float(model.service_times.sum()) / shortest
        boxes = [Box(0.0, shortest, model.horizon, 0.0, min(self.loss, math.log1p(model.usage_per_hour * most_hours)))]
        most_work = MAX_WORK if self.loss < HOPELESS_LOSS else MAX_WORK // 20
        while boxes and boxes[0].bound < self.cutoff and self.work < most_work:
            yield Step(self.intervals, self.loss, min(boxes[0].bound, self.unsettled))
            for half in self._branch(heapq.heappop(boxes)):
                heapq.heappush(boxes, half)
        self._polish()
        bound = min(self.cutoff, self.unsettled, boxes[0].bound if boxes else math.inf)
        yield Step(self.intervals, self.loss, bound, bound == self.cutoff)

    def _branch(self, box: Box) -> tuple[Box, ...]:
        """The halves of a box, with its bound, or nothing if it holds no better plan."""
        self.work += _WORK_A_LEVEL * (3 + len(self.model.flows))
        unnested = self._bounds_without_multiples(box)
        box = box._replace(bound=max(box.bound, float(unnested.min(axis=1).max())))
        if box.bound >= self.cutoff:
            return ()
        fewest, most = self._useful_counts(box, unnested < self.cutoff)
        vague = box.chord_error > 1e-3 * self.loss
        if most.max() > _SMALL_RATIO and (vague or box.longest > 1.1 * box.shortest):
            return box.halves(by_downtime=vague)  # too wide to be worth so many multiples
        if most.max() > MAX_RATIO:
            beyond = self.edges[:-1] < box.longest / MAX_RATIO
            self.unsettled = min(self.unsettled, max(box.bound, float(unnested[0, beyond].min(initial=math.inf))))
            most = np.minimum(most, MAX_RATIO)
        if (fewest > most).any():
            return ()
        counts = [np.arange(int(low), int(high) + 1) for low, high in zip(fewest, most, strict=True)]
        box = box._replace(bound=max(box.bound, self._bound_with_multiples(box, counts)))
        if box.bound >= self.cutoff:
            return ()
        by_downtime = box.chord_error > 0.3 * (self.loss - box.bound)
        if not by_downtime and box.longest < box.shortest * (1 + 1e-14):
            self.unsettled = min(self.unsettled, box.bound)
            return ()
        return box.halves(by_downtime)

    def _relaxed(self, level: int, ends: Floats) -> tuple[Floats, Floats]:
        """Lower bounds on a level's failures and downtime, at both ends of each stretch of intervals."""
        flow, model = self.model.flows[level], self.model
        rates = flow.least_failure_rates(ends)
        return model.horizon * rates, model.downtime(flow.service_time, rates, ends)

    def _bounds_without_multiples(self, box: Box) -> Floats:
        """For each level and each stretch that its interval may lie in, a bound that asks only that none shrinks."""
        intercept, slope = box.chord()
        costs = (self.stretches[:, 0] + slope * self.stretches[:, 1]).min(axis=1)
        costs[-1, (self.edges[1:] < box.shortest) | (self.edges[:-1] > box.longest)] = np.inf
        below, above = np.zeros_like(costs), np.zeros_like(costs)
        for level in range(1, len(costs)):
            below[level] = np.minimum.accumulate(below[level - 1] + costs[level - 1])
            above[-1 - level] = np.minimum.accumulate((above[-level] + costs[-level])[::-1])[::-1]
        return intercept + below + costs + above

    def _useful_counts(self, box: Box, useful: Mask) -> tuple[Floats, Floats]:
        """The fewest and most times that each level can be done in the last one's interval, in its useful stretches."""
        shortest, longest = self.edges[useful.argmax(axis=1)], self.edges[::-1][useful[:, ::-1].argmax(axis=1)]
        fewest, most = np.ceil(box.shortest / longest * (1 - 1e-12)), np.floor(box.longest / shortest * (1 + 1e-12))
        fewest[self.top :] = most[self.top :] = 1
        return fewest, most

    def _bound_with_multiples(self, box: Box, counts: list[Indices]) -> float:
        """Also tries the plans that give the bound."""
        self.work += sum(map(len, counts)) + self.unknown_hazards * _WORK_A_SCIPY_LEVEL
        intercept, slope = box.chord()
        ends = np.array([box.shortest, box.longest])
        relaxed = (self._relaxed(level, ends[:, None] / own) for level, own in enumerate(counts))
        totals, chosen = cheapest_counts(counts, [failures + slope * downtime for failures, downtime in relaxed])
        if chosen is not None:
            plans = ends / chosen
            for plan, loss in zip(plans.T, self.model.loss(plans).tolist(), strict=True):
                if loss < self.loss * (1 - 1e-13):
                    self.intervals, self.loss = plan, loss
        return intercept + float(totals.min())

    def _polish(self) -> None:
        """Move to where the slope is 0: the loss is too flat at its least to fix the intervals by itself."""
        model, shares = self.model, self.intervals / self.intervals[-1]

        def slope(last: float) -> float:
            return model.loss_slope(last * shares)

        for factor in 1 + np.geomspace(1e-6, 1, 7):
            low, high = self.intervals[-1] / factor, min(self.intervals[-1] * factor, model.horizon)
            if slope(low) < 0 < slope(high):
                polished = crossing(slope, low, high) * shares
                if (loss := float(model.loss(polished))) <= self.loss * (1 + 1e-14):
                    self.intervals, self.loss = polished, loss
                return
