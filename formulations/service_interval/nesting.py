"""The cheapest nested intervals, when each level's cost stands alone."""

from collections.abc import Sequence

import numpy as np

from formulations.numerics.arrays import Floats, Indices
from formulations.service_interval.readiness import Readiness

_STEPS_AN_OCTAVE = 8


def cheapest_counts(counts: Sequence[Indices], costs: Sequence[Floats]) -> tuple[Floats, Indices | None]:
    """How many times to do each level in one interval of the last, so that each count divides the one before.

    A level's `counts` are the consecutive numbers open to it, and its `costs` have a row of their prices for each of
    several cases. Returns each case's least total, and the counts by level and case, or None if none nest.
    """
    totals = [costs[-1]]
    for own, above, own_costs in zip(counts[-2::-1], counts[:0:-1], costs[-2::-1], strict=True):
        parents, multiples = _multiples_within(above, own[0], own[-1])
        inherited = np.full_like(own_costs, np.inf)
        for row, row_above in zip(inherited, totals[-1], strict=True):
            np.minimum.at(row, multiples - own[0], row_above[parents])
        totals.append(own_costs + inherited)
    least = totals[-1].min(axis=1)
    if not np.isfinite(least).all():
        return least, None
    chosen = [counts[0][totals.pop().argmin(axis=1)]]
    for above in counts[1:]:
        chosen.append(above[np.where(chosen[-1][:, None] % above, np.inf, totals.pop()).argmin(axis=1)])
    return least, np.array(chosen)


def _multiples_within(numbers: Indices, low: int, high: int) -> tuple[Indices, Indices]:
    """Every multiple from `low` to `high` of each number, and that number's place."""
    first = -(-low // numbers)
    sizes = np.maximum(high // numbers - first + 1, 0)
    places = np.repeat(np.arange(len(numbers)), sizes)
    return places, numbers[places] * (np.arange(len(places)) + (first + sizes - np.cumsum(sizes))[places])


def doubling_plan(model: Readiness) -> Floats:
    """Good intervals to start from, however far apart: each is a power of two times the one before."""
    levels = len(model.flows)
    best = np.full(levels, model.horizon)
    octaves = int(np.log2(model.horizon / model.shortest_useful_interval(float(model.loss(best))))) + 1
    grid = model.horizon * 2.0 ** -(np.arange(octaves * _STEPS_AN_OCTAVE) / _STEPS_AN_OCTAVE)
    intervals = np.tile(grid, (levels, 1))
    best = intervals[:, model.loss(intervals).argmin()]
    rates = model.failure_rates(intervals)
    downtimes = model.downtimes(rates, intervals)
    for _ in range(4):  # the tangent to ln(1 + downtime) at the best plan so far makes the levels' costs separate
        costs = model.horizon * rates + downtimes / (1 + model.failures_and_downtime(best)[1])
        totals = costs.reshape(levels, octaves, _STEPS_AN_OCTAVE)
        for level in range(levels - 2, -1, -1):
            totals[level] += np.minimum.accumulate(totals[level + 1], axis=0)
        octave, step = divmod(int(totals[0].argmin()), _STEPS_AN_OCTAVE)
        places = []
        for level in range(levels):
            octave = int(totals[level, : octave + 1, step].argmin())
            places.append(octave * _STEPS_AN_OCTAVE + step)
        if model.loss(grid[places]) >= model.loss(best) * (1 - 1e-13):
            break
        best = grid[places]
    return best
