"""A fleet as the kernels take it, in units of a typical job."""

from fractions import Fraction
from math import lcm
from typing import NamedTuple

import numpy as np

from formulations.fleet import Fleet
from formulations.fleet.layout import Layout
from formulations.numerics.arrays import Floats, Indices, Mask
from formulations.problem import FEASIBILITY_TOLERANCE

HOURS, VISITS = 0, 1
OPENING, BETWEEN, CLOSING = 0, 1, 2
# Costs are rounded to this many bits, so that the search takes the same steps whatever the user's units.
_COST_BITS = 30
ROUNDING = 2.0**-_COST_BITS
# Dearer spans count as this, which leaves the bound true, and keeps a job's cost from being lost in their rounding.
_DEAREST = 1e12


class Tables(NamedTuple):
    """The items of asset a are those from `first_item[a]` up to `first_item[a + 1]`.

    `spans[item, OPENING, t]` is the cost until a first job in period t, or to the end if t is the horizon. `BETWEEN` is
    that of so many periods between two jobs, and `CLOSING` that from the last job. A span past `max_age` is infinite.
    """

    first_item: Indices
    spans: Floats
    reach: Indices
    job_cost: Floats
    job_hours: Floats
    visit_cost: Floats
    visit_hours: Floats
    available: Mask
    limits: Floats  # HOURS and VISITS, by period


class Scales(NamedTuple):
    cost: float
    hours: float


def tabulate(fleet: Fleet) -> tuple[Tables, Scales]:
    """An impossible item is left without costs or a `max_age`, so that the others can still be planned."""
    layout, costs = fleet.layout, fleet.costs
    price = layout.of_parts("failure_cost")[:, None]
    spans = np.stack([price * costs.from_now, price * costs.from_new, price * costs.from_new], axis=1)
    spans[:, OPENING, -1] += costs.charge_without_job
    spans[:, CLOSING] += costs.charge_from_new
    from_now, from_new = layout.reach
    spans[np.arange(layout.horizon + 1) > np.column_stack([from_now, from_new, from_new])[:, :, None]] = np.inf
    reach = from_new.copy()
    spans[list(fleet.impossible)], reach[list(fleet.impossible)] = 0.0, layout.horizon
    job_cost, visit_cost = layout.of_parts("preventive_cost"), layout.of_assets("visit_cost")
    hour, grain = _hour_unit(layout)
    scales = Scales(float(np.mean(job_cost + visit_cost[layout.asset_of])) or float(price.mean()) or 1.0, hour)
    job_hours, visit_hours = (
        np.ceil(hours / hour / grain * (1 - 1e-12)) * grain
        for hours in (layout.of_parts("hours"), layout.of_assets("visit_hours"))
    )
    hours_limit = np.floor(layout.hours_limit * (1 + 0.99 * FEASIBILITY_TOLERANCE) / hour / grain) * grain
    tables = Tables(
        np.searchsorted(layout.asset_of, np.arange(len(layout.assets) + 1)),
        _rounded(np.where(np.isinf(spans), np.inf, np.minimum(spans / scales.cost, _DEAREST))),
        reach,
        _rounded(job_cost / scales.cost),
        job_hours,
        _rounded(visit_cost / scales.cost),
        visit_hours,
        layout.available,
        np.array([hours_limit, layout.visits_limit]),
    )
    return tables, scales


def without_costs(tables: Tables) -> Tables:
    """The same ages and limits, in which every plan costs 0, so that any bound above 0 proves that there is none."""
    spans = np.where(np.isinf(tables.spans), np.inf, 0.0)
    return tables._replace(spans=spans, job_cost=0 * tables.job_cost, visit_cost=0 * tables.visit_cost)


def with_whole_visits(tables: Tables) -> Tables:
    """For tables without costs: no more visits than the hours would hold of the shortest that an age can call for."""
    needed = np.isinf(tables.spans[:, OPENING, -1])
    shortest = (tables.job_hours + tables.visit_hours[owners(tables)])[needed].min(initial=np.inf)
    if not 0 < shortest < np.inf:
        return tables
    hours, visits = tables.limits
    return tables._replace(limits=np.array([hours, np.minimum(visits, np.floor(hours / shortest))]))


def owners(tables: Tables) -> Indices:
    """The asset of each item."""
    return np.repeat(np.arange(len(tables.visit_cost)), np.diff(tables.first_item))


def _hour_unit(layout: Layout) -> tuple[float, float]:
    """A length near that of the longest job or visit, and the grain, a power of 2, of which all are multiples in it.

    Loads then add up without rounding. Where the user's lengths have a common measure, that is the grain, and what is
    left of a limit beyond its last whole grain is of no use to any plan.
    """
    lengths = np.unique(np.append(layout.of_parts("hours"), layout.of_assets("visit_hours")))
    longest, parts = float(lengths[-1]) or 1.0, 1
    for share in (lengths / longest).tolist():
        simple = Fraction(share).limit_denominator(10_000)
        parts = lcm(parts, simple.denominator)
        if abs(share - simple) > 1e-13 * share or parts > 10**6:
            return longest, 2.0**-36
    grain = 2.0 ** -(parts - 1).bit_length()
    return longest / parts / grain, grain


def _rounded(values: Floats) -> Floats:
    fractions, exponents = np.frexp(values)
    return np.ldexp(np.rint(fractions * 2.0**_COST_BITS), exponents - _COST_BITS)
