"""The network whose paths are the repair cycles.

Times are in shortest lives. A node m is a level at m times the base, and u = 1/base is at least 1. An arc from m to a
multiple t says that t is the next level, and which part i is the first to wait for it. Part i must last that long, and
the part before must not, or it would wait too. So the arc is open only in a window of u:

    t/lᵢ ≤ u ≤ t/lᵢ₋₁.

The stops at level m that are not also at level t restore the parts before i, so the arc costs a constant times u. A
path starts at node 1, and ends with an arc to `END`, which pays for restoring everything.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from formulations.numerics.arrays import Floats, Indices
from formulations.problem import FEASIBILITY_TOLERANCE
from formulations.repair_cycle.lineup import ROUNDING, Lineup, whole_steps

MAX_ARCS = 100_000
END = 0
_MAX_CANDIDATES = 30 * MAX_ARCS
_BANDS_PER_DOUBLING = 12
_MOST_BANDS = 48
_MARGIN = 1 + 1e-7


@dataclass(frozen=True)
class Arcs:
    """Each leads from `source` to `target`, admits u from `low` to `high`, and costs `rate` × u.

    Arcs with the same `window` differ only in their source. No plan that uses an arc costs less than its `least_cost`.
    """

    source: Indices
    target: Indices
    window: Indices
    low: Floats
    high: Floats
    rate: Floats
    least_cost: Floats

    def within(self, low: float, high: float, cost: float) -> "Arcs":
        """The arcs that a plan can use if its u is in this band and it costs no more than `cost`."""
        lows, highs = np.maximum(self.low, low), np.minimum(self.high, high)
        kept = np.flatnonzero((lows <= highs) & (self.least_cost <= cost * _MARGIN))
        while not (reached := (self.source[kept] == 1) | np.isin(self.source[kept], self.target[kept])).all():
            kept = kept[reached]
        return Arcs(**{key: values[kept] for key, values in (vars(self) | {"low": lows, "high": highs}).items()})


@dataclass(frozen=True)
class Network:
    """Costs are in units of `greedy_cost`. Between them the `bands` cover every u that a best plan needs."""

    arcs: Arcs
    bands: list[tuple[float, float]]
    max_levels: int | None
    shortest_life: float
    greedy_cost: float


def build_network(lineup: Lineup) -> Network | None:
    """None if it would be too large."""
    lives = lineup.usable_lives()
    shortest = float(lives[0])
    greedy = lineup.cost_rate(lineup.intervals(lineup.plan(lineup.greedy_levels()))) or 1.0
    lives, life_of = np.unique(lives / shortest, return_inverse=True)
    costs = np.bincount(life_of, lineup.costs) / (shortest * greedy)
    costs[0] += lineup.stop_cost / (shortest * greedy)
    steps = None if lineup.step is None else float(round(shortest / lineup.step))
    highest = highest_frequency(steps, float(costs[0]))
    could_bind = lineup.max_levels is not None and lineup.max_levels < min(len(lives), math.log2(lives[-1]) + 2)
    max_levels = lineup.max_levels if could_bind else None

    windows = _windows(lives, highest, steps)
    if windows is None:
        return None
    target, part, low, high = windows
    arcs = _arcs_into(target, every_factor=could_bind)
    if arcs is None:
        return None
    source, window = arcs
    least_cost = _least_cost(lives, costs, source / low[window], part[window])
    before = np.cumsum(costs)
    rate = before[part[window] - 1] * (1 / source - 1 / target[window])
    steps_up = Arcs(source, target[window], window, low[window], high[window], rate, least_cost).within(1, highest, 1)
    every = _with_endings(steps_up, float(before[-1]), highest)
    if len(every.source) > MAX_ARCS:
        return None
    return Network(every, _bands(highest, steps), max_levels, shortest, greedy)


def _with_endings(arcs: Arcs, total_cost: float, highest: float) -> Arcs:
    """Any level may be the last. These arcs are never left out, so no model is infeasible."""
    nodes = np.union1d([1], arcs.target)
    # A rate past twice the greedy plan's cost is out of the running whatever its size, which would only upset HiGHS.
    same, ones, rate = np.ones_like(nodes), np.ones(len(nodes)), np.minimum(total_cost / nodes, 2)
    endings = Arcs(nodes, END * same, -same, ones, highest * ones, rate, 0 * ones)
    return Arcs(*map(np.concatenate, zip(vars(arcs).values(), vars(endings).values(), strict=True)))


def _bands(highest: float, steps: float | None) -> list[tuple[float, float]]:
    count = min(math.ceil(_BANDS_PER_DOUBLING * math.log2(highest)), _MOST_BANDS) or 1
    edges = highest ** (np.arange(count + 1) / count)
    if steps is None:
        return list(pairwise(edges.tolist()))
    bases = np.unique([*np.rint(steps / edges[:-1]), math.ceil(steps / (highest * ROUNDING)) - 1.0]).tolist()
    return [(steps / most, steps / min(below + 1, most)) for below, most in pairwise(bases)][::-1]


def highest_frequency(steps: float | None, first_cost: float) -> float:
    """A limit on u in some best plan.

    Without a step, the base is the second level divided by as little as will do, so it is above 1/2. Changing a shorter
    base to that one saves at least `first_cost`·(u − 2), and rounding it down to a step loses at most 2/`steps`.
    """
    if steps is None or 2 / steps <= FEASIBILITY_TOLERANCE:
        return 2.0
    return min(steps, 2 + 2 / (steps * first_cost)) if steps > 2 and first_cost else steps


def _windows(lives: Floats, highest: float, steps: float | None) -> tuple[Indices, Indices, Floats, Floats] | None:
    """For each level and first part that can go together: the two of them, and the lowest and highest u."""
    reach = lives * ROUNDING
    first, last = np.floor(reach[:-1]) + 1, np.floor(reach[1:] * highest)
    if (last - first + 1).sum() > _MAX_CANDIDATES:
        return None
    before, offset = _runs((last - first + 1).astype(np.intp))
    target, part = first.astype(np.intp)[before] + offset, before + 1
    if steps is None:
        low, high = np.maximum(target / lives[part], 1), np.minimum(target / lives[before], highest)
    else:
        # The least u that all of a path's windows admit is the end of one of them, so with the ends on whole steps
        # the base needs no integer variable of its own.
        most = np.minimum(whole_steps(lives[part] * steps, target), steps)
        fewest = whole_steps(lives[before] * steps, target) + 1
        low, high = steps / np.maximum(most, 0.5), np.minimum(steps / fewest, highest)
    is_open = low <= high * ROUNDING
    return target[is_open], part[is_open], low[is_open], np.maximum(low, high)[is_open]


def _arcs_into(target: Indices, every_factor: bool) -> tuple[Indices, Indices] | None:
    """The source and window of each arc. Where levels are free, prime factors are enough to reach every plan."""
    largest = int(target.max(initial=1))
    if largest * math.log(largest + 1) > 2 * _MAX_CANDIDATES:
        return None
    factor, offset = _runs(largest // np.arange(2, largest + 1))
    sources, multiples = offset + 1, (offset + 1) * (factor + 2)
    if not every_factor:
        is_prime = np.bincount(multiples, minlength=largest + 1)[factor + 2] == 1
        sources, multiples = sources[is_prime], multiples[is_prime]
    counts = np.bincount(multiples, minlength=largest + 1)
    if counts[target].sum() > _MAX_CANDIDATES:
        return None
    window, offset = _runs(counts[target])
    return sources[np.argsort(multiples, kind="stable")][(np.cumsum(counts) - counts)[target[window]] + offset], window


def _least_cost(lives: Floats, costs: Floats, interval: Floats, part: Indices) -> Floats:
    """A bound on any plan in which the parts before `part` wait no longer than `interval`."""
    at_life = np.concatenate([[0], np.cumsum(costs / lives)])
    cut_from = np.minimum(lives.searchsorted(interval), part)
    before = np.concatenate([[0], np.cumsum(costs)])
    return at_life[cut_from] + (before[part] - before[cut_from]) / interval + at_life[-1] - at_life[part]


def _runs(lengths: Indices) -> tuple[Indices, Indices]:
    """For runs of these lengths laid end to end, each item's run and its place in that run."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]
