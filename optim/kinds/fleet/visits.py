"""A fleet's plan as visits."""

from collections import defaultdict

from formulations.fleet import Fleet
from formulations.fleet.results import FleetDecision
from optim.answers.roster import Renewal, Roster, Visit
from solvers.result import Result, decision_in, details_in


def visits_of(problem: Fleet, decision: FleetDecision) -> list[Visit]:
    """In order of period, and then as the instance lists its assets."""
    renewals = {part.name: Renewal(part.name, part.preventive_cost, part.hours) for part in problem.parts}
    visits = []
    for asset in problem.assets:
        by_period = defaultdict(list)
        for part, periods in decision["renewals"].get(asset.name, {}).items():
            for period in periods:
                by_period[period].append(renewals[part])
        visits += [
            Visit(period, asset.name, done, asset.visit_cost, asset.visit_hours) for period, done in by_period.items()
        ]
    return sorted(visits, key=lambda visit: visit.period)


def roster(problem: Fleet, result: Result) -> Roster:
    return Roster(problem.period, visits_of(problem, decision_in(result, problem)), details_in(result, problem))
