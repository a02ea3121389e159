"""The compiled pass of prices: each item's shortest path through the periods."""

import numpy as np

from formulations.numerics.arrays import Floats, Mask
from formulations.numerics.compiled import kernel
from solvers.lagrange.tables import BETWEEN, CLOSING, HOURS, OPENING, VISITS, Tables

# The weight of the latest pass in a part's trend.
_RECENT = 0.2
# Keeps an idle trend out of the subnormal numbers, which are slow.
_TRACE = 1e-30


@kernel
def price_assets(
    tables: Tables,
    start: int,
    stop: int,
    allowed: Mask,
    prices: Floats,
    shares: Floats,
    trends: Floats,
    step: float,
    jobs: Mask,
    values: Floats,
    usage: Floats,
) -> None:
    """Find these assets' `jobs`, `values` and `usage` of the limits, then move their `shares` by a step.

    A job pays for its own hours, and its share of the visit with that visit's hours and place. Where the asset's jobs
    do not all fit into a period, one more share is paid by the hour, in full by a visit that fills the period. An
    asset's rows of `shares` are its items', then that one. They add up to 1, so no plan pays more in this way than it
    really costs at these prices.
    """
    horizon = jobs.shape[1]
    fares, onward, per_hour = np.empty(horizon), np.empty(horizon), np.empty(horizon)
    for asset in range(start, stop):
        low, high = tables.first_item[asset], tables.first_item[asset + 1]
        visit_cost, visit_hours = tables.visit_cost[asset], tables.visit_hours[asset]
        hourly, all_hours, used = high + asset, 0.0, np.empty((high - low + 1, horizon))
        for item in range(low, high):
            all_hours += tables.job_hours[item]
        values[asset] = 0.0
        for period in range(horizon):
            usage[asset, HOURS, period] = usage[asset, VISITS, period] = used[high - low, period] = 0.0
            room = tables.limits[HOURS, period] - visit_hours
            per_hour[period] = 1 / room if 0 < room < all_hours else 0.0
        for item in range(low, high):
            job_cost, job_hours = tables.job_cost[item], tables.job_hours[item]
            for period in range(horizon):
                visit = visit_cost + visit_hours * prices[HOURS, period] + prices[VISITS, period]
                share = shares[item + asset, period] + shares[hourly, period] * per_hour[period] * job_hours
                fare = job_cost + job_hours * prices[HOURS, period] + share * visit
                fares[period] = fare if allowed[item, period] else np.inf
            values[asset] += _shortest_path(tables.spans[item], tables.reach[item], fares, onward, jobs[item])
            for period in range(horizon):
                used[item - low, period] = 1.0 if jobs[item, period] else 0.0
                if jobs[item, period]:
                    share = shares[item + asset, period] + shares[hourly, period] * per_hour[period] * job_hours
                    usage[asset, HOURS, period] += job_hours + share * visit_hours
                    usage[asset, VISITS, period] += share
                    used[high - low, period] += per_hour[period] * job_hours
        if step and high > low:
            _move_shares(shares[low + asset : hourly + 1], trends[low + asset : hourly + 1], used, step / (high - low))


@kernel
def _move_shares(shares: Floats, trends: Floats, used: Floats, step: float) -> None:
    """Shift each visit's cost towards the parts that have lately used it, then take the nearest shares that add to 1.

    Michelot's projection: all give up an equal `cut`, which is found again without those that it would take below 0.
    The loops run along the periods, for the sake of vector instructions.
    """
    parts, horizon = shares.shape
    for part in range(parts):
        for period in range(horizon):
            trends[part, period] += _RECENT * (used[part, period] + _TRACE - trends[part, period])
            shares[part, period] += step * trends[part, period]
    cut, total, count, sharing = np.empty(horizon), np.empty(horizon), np.empty(horizon), -1.0
    for period in range(horizon):
        cut[period] = total[period] = count[period] = 0.0
    for _ in range(parts + 1):
        for part in range(parts):
            for period in range(horizon):
                stays = 1.0 if shares[part, period] > cut[period] else 0.0
                total[period] += stays * shares[part, period]
                count[period] += stays
        before, sharing = sharing, 0.0
        for period in range(horizon):
            cut[period], sharing = (total[period] - 1) / count[period], sharing + count[period]
            total[period] = count[period] = 0.0
        if sharing == before:
            break
    for part in range(parts):
        for period in range(horizon):
            shares[part, period] = max(shares[part, period] - cut[period], 0.0)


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
