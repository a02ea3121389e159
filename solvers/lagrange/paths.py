"""The compiled pass of prices: each item's shortest path through the periods."""

import numpy as np

from formulations.numerics.arrays import Floats, Mask
from formulations.numerics.compiled import kernel
from solvers.lagrange.tables import BETWEEN, CLOSING, HOURS, OPENING, VISITS, Tables

# Lets a share that has fallen to nothing grow again.
_FLOOR = 0.3


@kernel
def price_assets(
    tables: Tables,
    start: int,
    stop: int,
    allowed: Mask,
    prices: Floats,
    shares: Floats,
    step: float,
    jobs: Mask,
    values: Floats,
    usage: Floats,
) -> None:
    """Find these assets' `jobs`, `values` and `usage` of the limits, then move their `shares` by a step.

    A job pays for its own hours, and its share of the visit with that visit's hours and place. The shares of one visit
    add up to 1, so no plan pays more in this way than it really costs at these prices.
    """
    horizon = jobs.shape[1]
    fares, onward = np.empty(horizon), np.empty(horizon)
    for asset in range(start, stop):
        low, high = tables.first_item[asset], tables.first_item[asset + 1]
        visit_cost, visit_hours = tables.visit_cost[asset], tables.visit_hours[asset]
        values[asset] = 0.0
        for period in range(horizon):
            usage[asset, HOURS, period] = usage[asset, VISITS, period] = 0.0
        for item in range(low, high):
            job_cost, job_hours = tables.job_cost[item], tables.job_hours[item]
            for period in range(horizon):
                visit = visit_cost + visit_hours * prices[HOURS, period] + prices[VISITS, period]
                fare = job_cost + job_hours * prices[HOURS, period] + shares[item, period] * visit
                fares[period] = fare if allowed[item, period] else np.inf
            values[asset] += _shortest_path(tables.spans[item], tables.reach[item], fares, onward, jobs[item])
            for period in range(horizon):
                if jobs[item, period]:
                    usage[asset, HOURS, period] += job_hours + shares[item, period] * visit_hours
                    usage[asset, VISITS, period] += shares[item, period]
        for period in range(horizon):
            if step and 0 < usage[asset, VISITS, period] < 1:
                total = 0.0
                for item in range(low, high):
                    if jobs[item, period]:
                        shares[item, period] += step * (shares[item, period] + _FLOOR / (high - low))
                    total += shares[item, period]
                for item in range(low, high):
                    shares[item, period] /= total


@kernel
def _shortest_path(spans: Floats, reach: int, fares: Floats, arrival: Floats, jobs: Mask) -> float:
    """`arrival[t]` becomes the least cost before a job in period t."""
    horizon = len(fares)
    best, last = spans[OPENING, horizon], -1
    for period in range(horizon):
        arrival[period], jobs[period] = spans[OPENING, period], False
    for period in range(horizon):
        paid = arrival[period] + fares[period]
        if paid + spans[CLOSING, horizon - period] < best:
            best, last = paid + spans[CLOSING, horizon - period], period
        # Unsigned indices and no record of the way back let this loop use vector instructions.
        following = np.uint64(period + 1)
        for gap in range(np.uint64(min(reach, horizon - period - 1))):
            through, known = paid + spans[BETWEEN, gap + np.uint64(1)], arrival[following + gap]
            arrival[following + gap] = through if through < known else known
    while last >= 0:
        jobs[last] = True
        before = -1 if arrival[last] == spans[OPENING, last] else last - 1
        while before > 0 and arrival[before] + fares[before] + spans[BETWEEN, last - before] != arrival[last]:
            before -= 1
        last = before
    return best
