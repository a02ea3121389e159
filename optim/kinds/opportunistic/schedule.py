"""An opportunistic plan's jobs are its inspections: what follows from each depends on what it finds."""

from formulations.opportunistic import Opportunistic
from optim.answers.programme import Programme, inspections
from solvers.result import Result


def programme(problem: Opportunistic, result: Result) -> Programme:
    return inspections(problem, result, problem.costs.inspection)
