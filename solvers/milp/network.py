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

import numpy as np
from numpy.typing import NDArray

from formulations.lifetimes import Floats
from formulations.repair_cycle.lineup import ROUNDING, Lineup

MAX_ARCS = 100_000
END = 0
_MAX_CANDIDATES = 30 * MAX_ARCS
Whole = NDArray[np.intp]


@dataclass(frozen=True)
class Network:
    """Arc a goes from `source[a]` into `window[a]`, at a cost of `rate[a]` × u times the greedy plan's.

    Window w leads to the node `target[w]` and admits u from `low[w]` to `high[w]`.
    """

    source: Whole
    window: Whole
    rate: Floats
    target: Whole
    low: Floats
    high: Floats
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
    highest = _highest_frequency(steps, float(costs[0]))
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
    worthwhile = _least_cost(lives, costs, source / low[window], part[window]) <= 1 + 1e-9
    source, window = _reachable(source[worthwhile], window[worthwhile], target)
    before = np.cumsum(costs)
    rate = before[part[window] - 1] * (1 / source - 1 / target[window])

    nodes = np.union1d([1], target[window])
    if len(source) + len(nodes) > MAX_ARCS:
        return None
    return Network(
        source=np.concatenate([source, nodes]),
        window=np.concatenate([window, np.full(len(nodes), len(target))]),
        rate=np.concatenate([rate, before[-1] / nodes]),
        target=np.append(target, END),
        low=np.append(low, 1.0),
        high=np.append(high, highest),
        max_levels=max_levels,
        shortest_life=shortest,
        greedy_cost=greedy,
    )


def _highest_frequency(steps: float | None, first_cost: float) -> float:
    """A limit on u in some best plan.

    Without a step, the base is the second level divided by as little as will do, so it is above 1/2. Changing a shorter
    base to that one saves at least `first_cost`·(u − 2), and rounding it down to a step loses at most 2/`steps`.
    """
    if steps is None:
        return 2.0
    return min(steps, 2 + 2 / (steps * first_cost)) if steps > 2 and first_cost else steps


def _windows(lives: Floats, highest: float, steps: float | None) -> tuple[Whole, Whole, Floats, Floats] | None:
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
        most = np.minimum(reach[part] * steps // target, steps)
        fewest = reach[before] * steps // target + 1
        low, high = steps / np.maximum(most, 0.5), np.minimum(steps / fewest, highest)
    is_open = low <= high * ROUNDING
    return target[is_open], part[is_open], low[is_open], np.maximum(low, high)[is_open]


def _arcs_into(target: Whole, every_factor: bool) -> tuple[Whole, Whole] | None:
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


def _least_cost(lives: Floats, costs: Floats, interval: Floats, part: Whole) -> Floats:
    """A bound on any plan in which the parts before `part` wait no longer than `interval`."""
    at_life = np.concatenate([[0], np.cumsum(costs / lives)])
    cut_from = np.minimum(lives.searchsorted(interval), part)
    before = np.concatenate([[0], np.cumsum(costs)])
    return at_life[cut_from] + (before[part] - before[cut_from]) / interval + at_life[-1] - at_life[part]


def _reachable(source: Whole, window: Whole, target: Whole) -> tuple[Whole, Whole]:
    while not (kept := (source == 1) | np.isin(source, target[window])).all():
        source, window = source[kept], window[kept]
    return source, window


def _runs(lengths: Whole) -> tuple[Whole, Whole]:
    """For runs of these lengths laid end to end, each item's run and its place in that run."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]
