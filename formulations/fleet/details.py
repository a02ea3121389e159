"""A plan's cost, and what explains it."""

import math

import numpy as np

from formulations.fleet.costs import SpanCosts
from formulations.fleet.layout import Layout
from formulations.fleet.results import Breakdown, FleetDetails, Load, PartTotals
from formulations.fleet.spares import demand_for_spares
from formulations.numerics.arrays import Floats, Mask


def breakdown(layout: Layout, costs: SpanCosts, jobs: Mask) -> Breakdown:
    return {
        "preventive": math.fsum(layout.of_parts("preventive_cost") * jobs.sum(axis=1)),
        "visits": math.fsum(layout.of_assets("visit_cost") * layout.visits(jobs).sum(axis=1)),
        "failures": math.fsum(layout.of_parts("failure_cost") * costs.failures(jobs).sum(axis=1)),
        "end_charge": math.fsum(costs.end_charges(jobs)),
    }


def total_cost(layout: Layout, costs: SpanCosts, jobs: Mask) -> float:
    causes = breakdown(layout, costs, jobs)
    return causes["preventive"] + causes["visits"] + causes["failures"] + causes["end_charge"]


def plan_details(layout: Layout, costs: SpanCosts, jobs: Mask) -> FleetDetails:
    failures = costs.failures(jobs)
    return {
        "breakdown": breakdown(layout, costs, jobs),
        "costs_by_period": {
            "preventive": (layout.of_parts("preventive_cost") @ jobs).tolist(),
            "visits": (layout.of_assets("visit_cost") @ layout.visits(jobs)).tolist(),
            "failures": (layout.of_parts("failure_cost") @ failures).tolist(),
        },
        "load": load_of(layout, jobs),
        "prices": {"hours": None, "visits": None},
        "parts": _part_totals(layout, costs, jobs, failures),
        "spares": {part.name: demand_for_spares(layout, jobs, row) for row, part in enumerate(layout.parts)},
    }


def load_of(layout: Layout, jobs: Mask) -> Load:
    hours, visits = layout.load(jobs)
    return {
        "jobs": jobs.sum(axis=0).tolist(),
        "hours": hours.tolist(),
        "visits": visits.tolist(),
        "hours_limit": layout.hours_limit.tolist() if np.isfinite(layout.hours_limit[0]) else None,
        "visits_limit": layout.visits_limit.astype(int).tolist() if np.isfinite(layout.visits_limit[0]) else None,
    }


def _part_totals(layout: Layout, costs: SpanCosts, jobs: Mask, failures: Floats) -> dict[str, PartTotals]:
    by_item = (np.ones(len(jobs)), jobs.sum(axis=1), failures.sum(axis=1), costs.end_charges(jobs))
    sums = np.array([np.bincount(layout.part_of, values, len(layout.parts)) for values in by_item]).T.tolist()
    return {
        part.name: {
            "installed": int(installed),
            "due_age": due if math.isfinite(due) else None,
            "jobs": int(renewed),
            "failures": failed,
            "preventive_cost": part.preventive_cost * renewed,
            "failure_cost": (part.failure_cost or 0.0) * failed,
            "end_charge": charge,
        }
        for part, due, (installed, renewed, failed, charge) in zip(
            layout.parts, costs.due_ages.tolist(), sums, strict=True
        )
    }
