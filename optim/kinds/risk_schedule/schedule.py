"""A risk schedule as jobs: each component is renewed at its own interval."""

import math

from formulations.core.errors import listed
from formulations.risk_schedule import RiskSchedule
from optim.answers.programme import RENEWALS_AND_FAILURES, Programme, renewal
from solvers.result import Result, decision_in


def names(problem: RiskSchedule) -> list[str]:
    return list(problem.parts)


def programme(problem: RiskSchedule, result: Result) -> Programme:
    intervals, rows = decision_in(result, problem)["intervals"], problem.components
    never = [row.name for row in rows if intervals[row.name] is None]
    return Programme(
        [renewal(row.name, every, row.preventive_cost or 0.0) for row in rows if (every := intervals[row.name])],
        RENEWALS_AND_FAILURES,
        failure_rate=math.fsum(
            row.failure_cost * problem.parts[row.name].failure_rate(intervals[row.name] or math.inf) for row in rows
        ),
        warnings=[f"Run to failure, and so without jobs: {listed(never)}."] if never else [],
    )
