"""A fleet in Pyomo: binary jobs and visits, and for each installed part one unit of flow through its jobs.

`span[asset, part, s, t]` is 1 where the part runs from a job in period s to its next in period t. An s of `NOW` is the
start, and a t equal to the horizon is the end. A part whose spans all cost nothing needs no flow, only a job in every
stretch of periods that would take it past its `max_age`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import solvers.milp.first_import  # noqa: F401

# isort: split
from pyomo.core import Any as AnyIndex
from pyomo.core import Binary, ConcreteModel, Constraint, NonNegativeReals, Objective, Var

from formulations.core.errors import InputError
from formulations.fleet import Fleet
from formulations.fleet.layout import Layout
from formulations.fleet.results import FleetDecision
from formulations.numerics.arrays import Floats
from solvers.milp.fleet_size import has_span_costs, too_large
from solvers.milp.highs import using_pyomo
from solvers.milp.terms import Terms, total

NOW = "now"


def plain_model(fleet: Fleet) -> ConcreteModel:
    """The model whose objective, `cost`, is the instance's own, in its own units."""
    if (reason := fleet.infeasibility() or too_large(fleet)) is not None:
        raise InputError(reason)
    with using_pyomo(lambda: None):
        return cost_model(fleet, 1.0, lambda costs: costs, lambda: None)


def decision_from(fleet: Fleet, model: ConcreteModel) -> FleetDecision:
    """The plan in a solved model. Only its binary jobs are read, so no solver's tolerance reaches the plan."""
    if all(job.value is None for job in model.job.values()) and len(model.job):
        raise InputError("the model has no solution loaded; solve it first")
    layout, jobs = fleet.layout, fleet.layout.no_jobs()
    for (asset, part, period), job in model.job.items():
        jobs[layout.items[asset, part], period] = (job.value or 0) > 0.5
    return layout.decision(jobs)


def cost_model(
    fleet: Fleet, hour: float, scaled: Callable[[Floats], Floats], check: Callable[[], None]
) -> ConcreteModel:
    """Lengths of work are in units of `hour`, and every cost is `scaled`."""
    layout, model = fleet.layout, _jobs_and_visits(fleet.layout, check)
    model.span = Var(AnyIndex, dense=False, domain=NonNegativeReals)
    model.starts, model.arrives, model.leaves = (Constraint(AnyIndex) for _ in range(3))
    job_costs, visit_costs = (
        scaled(costs).tolist() for costs in (layout.of_parts("preventive_cost"), layout.of_assets("visit_cost"))
    )
    by_name = {asset.name: cost for asset, cost in zip(layout.assets, visit_costs, strict=True)}
    cost: Terms = [(by_name[asset], visit) for (asset, _), visit in model.visit.items()]
    cost += [(job_costs[layout.items[asset, part]], job) for (asset, part, _), job in model.job.items()]
    for item, costly in enumerate(has_span_costs(fleet).tolist()):
        check()
        if costly:
            cost += _add_flow(model, fleet, item, scaled)
        else:
            _add_age_limit(model, layout, item)
    for rows, period, load, limit in _loads(model, layout, hour):
        rows[period] = total(load) <= limit
    model.cost = Objective(expr=total([term for term in cost if term[0]]))
    return model


def overload_model(layout: Layout, hour: float, check: Callable[[], None]) -> ConcreteModel:
    """Without costs: the least sum of the visits and the `hour`s beyond the limits that keeps every `max_age`."""
    model = _jobs_and_visits(layout, check)
    model.beyond = Var(AnyIndex, dense=False, domain=NonNegativeReals)
    for item in range(len(layout.ages)):
        check()
        _add_age_limit(model, layout, item)
    for rows, period, load, limit in _loads(model, layout, hour):
        rows[period] = total([*load, (-1.0, model.beyond[rows.name, period])]) <= limit
    model.overload = Objective(expr=total([(1.0, beyond) for beyond in model.beyond.values()]))
    return model


def _jobs_and_visits(layout: Layout, check: Callable[[], None]) -> Any:
    model = ConcreteModel("fleet")
    jobs = [(*names, period) for names, item in layout.items.items() for period in _open_periods(layout, item)]
    model.job = Var(jobs, domain=Binary)
    model.visit = Var(list(dict.fromkeys((asset, period) for asset, _, period in jobs)), domain=Binary)
    model.needs_visit, model.max_age, model.hours, model.visits = (Constraint(AnyIndex) for _ in range(4))
    for count, ((asset, part, period), job) in enumerate(model.job.items()):
        if count % 2000 == 0:
            check()
        model.needs_visit[asset, part, period] = total([(1.0, job), (-1.0, model.visit[asset, period])]) <= 0
    return model


def _add_flow(model: Any, fleet: Fleet, item: int, scaled: Callable[[Floats], Floats]) -> Terms:
    """Gives the item's spans with their costs: those of failures, and on the last span the end charge."""
    layout, costs, horizon = fleet.layout, fleet.costs, fleet.horizon
    names, periods = layout.names(item), _open_periods(layout, item)
    price = layout.parts[layout.part_of[item]].failure_cost or 0.0
    opening, between = price * costs.from_now[item], price * costs.from_new[item]
    opening[horizon] += costs.charge_without_job[item]
    first, later, last = (scaled(row).tolist() for row in (opening, between, between + costs.charge_from_new[item]))
    from_now, from_new = (int(reach[item]) for reach in layout.reach)
    spans: list[tuple[int | str, int, float]] = [
        (NOW, end, first[end]) for end in (*periods, horizon) if end <= from_now
    ]
    spans += [
        (start, end, (last if end == horizon else later)[end - start])
        for start in periods
        for end in (*periods, horizon)
        if 0 < end - start <= from_new
    ]
    leaving: dict[int | str, Terms] = defaultdict(list)
    arriving: dict[int, Terms] = defaultdict(list)
    terms: Terms = []
    for start, end, cost in spans:
        span = model.span[(*names, start, end)]
        leaving[start].append((1.0, span))
        arriving[end].append((1.0, span))
        terms.append((cost, span))
    model.starts[names] = total(leaving[NOW]) == 1
    for period in periods:
        job = (-1.0, model.job[(*names, period)])
        model.arrives[(*names, period)] = total([*arriving[period], job]) == 0
        model.leaves[(*names, period)] = total([*leaving[period], job]) == 0
    return terms


def _add_age_limit(model: Any, layout: Layout, item: int) -> None:
    """For each period that the part cannot last through without one, a job that is recent enough."""
    names, periods = layout.names(item), _open_periods(layout, item)
    from_now, from_new = (int(reach[item]) for reach in layout.reach)
    for period in range(from_now, layout.horizon):
        recent = [(1.0, model.job[(*names, job)]) for job in periods if period - from_new < job <= period]
        model.max_age[(*names, period)] = total(recent) >= 1


def _loads(model: Any, layout: Layout, hour: float) -> Iterator[tuple[Any, int, Terms, float]]:
    """Each limit that a plan could break: its constraints, its period, the load, and the limit."""
    hours: dict[int, Terms] = defaultdict(list)
    visits: dict[int, Terms] = defaultdict(list)
    job_hours = {part.name: part.hours / hour for part in layout.parts}
    visit_hours = {asset.name: asset.visit_hours / hour for asset in layout.assets}
    for (_, part, period), job in model.job.items():
        hours[period].append((job_hours[part], job))
    for (asset, period), visit in model.visit.items():
        hours[period].append((visit_hours[asset], visit))
        visits[period].append((1.0, visit))
    for rows, loads, limits in (
        (model.hours, hours, layout.hours_limit / hour),
        (model.visits, visits, layout.visits_limit),
    ):
        for period, load in sorted(loads.items()):
            if sum(length for length, _ in load) > limits[period]:
                yield rows, period, [term for term in load if term[0]], float(limits[period])


def _open_periods(layout: Layout, item: int) -> list[int]:
    return np.flatnonzero(layout.available[layout.asset_of[item]]).tolist()
