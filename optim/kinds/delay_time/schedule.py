"""A delay-time plan's jobs are its inspections: what follows from each depends on what it finds."""

from formulations.delay_time import DelayTime
from optim.answers.programme import Programme, inspections
from solvers.result import Result


def programme(problem: DelayTime, result: Result) -> Programme:
    return inspections(problem, result, problem.costs.inspection)
