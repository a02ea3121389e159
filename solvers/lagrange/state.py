"""The arrays that the local search works on."""

from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats, Indices, Mask
from solvers.lagrange.tables import Tables, owners

# The workshop is one array, by these, by HOURS or VISITS, and by period. The PENALTY is added beyond the LIMIT.
LOAD, LIMIT, RATE, PENALTY = 0, 1, 2, 3
OVERLOAD, COST = 0, 1
_MOST_MOVED = 3
# A run of at most so many visits is retimed at once, each by at most so many periods.
RUN, SLIDE = 8, 3


class Calendar(NamedTuple):
    """A plan. Each asset has `counts` visits, in `periods`, which take `hours`. `done` is by item and visit."""

    counts: Indices
    periods: Indices
    hours: Floats
    done: Mask
    cost: Floats
    total: Floats
    visited: Mask  # by period and asset


class Draft(NamedTuple):
    """The same for the assets of one move, a slot each. `done` is by slot, `visit` and part; the rest is scratch.

    Where `retimed` is not −1, the run of visits around that one has yet to find its periods.
    """

    asset: Indices
    retimed: Indices
    counts: Indices
    periods: Indices
    hours: Floats
    visit: Indices
    done: Mask
    cost: Floats
    paid: Floats
    before: Indices
    jobs: Indices
    order: Indices
    fares: Floats
    gaps: Floats
    way: Indices


class Record(NamedTuple):
    """The least OVERLOAD met and the least COST with it, that plan's `jobs`, and the assets `changed` since."""

    score: Floats
    jobs: Mask
    changed: Mask


def empty_state(tables: Tables) -> tuple[Calendar, Draft, Record, Floats]:
    (assets, horizon), items, slots = tables.available.shape, len(tables.job_cost), _MOST_MOVED

    def whole(*shape: int) -> Indices:
        return np.zeros(shape, np.intp)

    calendar = Calendar(
        counts=whole(assets),
        periods=whole(assets, horizon),
        hours=np.zeros((assets, horizon)),
        done=np.zeros((items, horizon), bool),
        cost=np.zeros(assets),
        total=np.zeros(1),
        visited=np.zeros((horizon, assets), bool),
    )
    draft = Draft(
        asset=whole(slots),
        retimed=whole(slots),
        counts=whole(slots),
        periods=whole(slots, horizon + 1),
        hours=np.zeros((slots, horizon)),
        visit=whole(slots, horizon),
        done=np.zeros((slots, horizon, np.diff(tables.first_item).max()), bool),
        cost=np.zeros(slots),
        paid=np.zeros(horizon),
        before=whole(horizon),
        jobs=whole(horizon),
        order=whole(np.diff(tables.first_item).max()),
        fares=np.zeros((RUN, 2 * SLIDE + 1)),
        gaps=np.zeros((RUN, 4 * SLIDE + 1)),
        way=whole(RUN, 2 * SLIDE + 1),
    )
    shop = np.zeros((4, 2, horizon))
    shop[LIMIT] = tables.limits
    return calendar, draft, Record(np.full(2, np.inf), np.zeros((items, horizon), bool), np.ones(assets, bool)), shop


def jobs_in(tables: Tables, calendar: Calendar) -> Mask:
    """By item and period."""
    asset_of, jobs = owners(tables), np.zeros_like(calendar.done)
    items, visits = np.nonzero(calendar.done & (np.arange(jobs.shape[1]) < calendar.counts[asset_of, None]))
    jobs[items, calendar.periods[asset_of[items], visits]] = True
    return jobs
