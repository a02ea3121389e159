"""Service levels as jobs, counted in hours since this kind has no costs."""

import math

from formulations.service_interval import ServiceInterval
from optim.answers.programme import Cycle, Programme, Task
from solvers.result import Result, decision_in, details_in


def names(problem: ServiceInterval) -> list[str]:
    return problem.names


def programme(problem: ServiceInterval, result: Result) -> Programme:
    intervals = decision_in(result, problem)["intervals"]
    tasks = [Task(level.name, intervals[level.name], level.service_time) for level in problem.levels]
    counts = [level["failures"] for level in details_in(result, problem)["levels"]]
    failures = sum(math.inf if count is None else count for count in counts) / problem.horizon
    return Programme(
        [Cycle(tasks, lambda level, services: max(services, key=problem.names.index))],
        "It is the hours of the services, plus the expected hours of mending failures.",
        measure="hours",
        failure_rate=problem.repair_time and failures * problem.repair_time,
    )
