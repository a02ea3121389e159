"""Testing an answer by a second, independent method."""

import dataclasses
import math
import time

from formulations.core.errors import InputError
from formulations.problem import Problem
from solvers.execute import execute
from solvers.result import CrossCheck, Result
from solvers.run import Budget
from solvers.table import make_solver

_TOLERANCE = 1e-6
_STANDARD_ERRORS = 4


def require_second_method(problem: Problem) -> None:
    if not problem.cross_check_solvers and type(problem).simulate is Problem.simulate:
        raise InputError(f"{problem.kind} has no second method to cross-check with")


def with_cross_check(problem: Problem, result: Result, seconds: float) -> Result:
    started = time.perf_counter()
    check = (_by_solver if problem.cross_check_solvers else _by_simulation)(problem, result, started + seconds)
    check["seconds"] = time.perf_counter() - started
    return dataclasses.replace(result, details={**result.details, "cross_check": check})


def _by_solver(problem: Problem, result: Result, deadline: float) -> CrossCheck:
    assert result.objective is not None
    solver = make_solver(next(name for name in problem.cross_check_solvers if name != result.solver))
    if (reason := solver.why_not(problem)) is not None:
        return {"method": solver.name, "agrees": None, "objective": None, "bound": None, "reason": reason}
    solver.prepare()  # type: ignore[attr-defined]
    # Leave a little for scoring the second answer, so that the whole check keeps to its time.
    other = execute(problem, solver, result.seed, Budget(time_limit=max(0.97 * (deadline - time.perf_counter()), 1e-3)))
    if other.stopped_by == "interrupt":
        raise KeyboardInterrupt
    sign, slack = (1 if result.sense == "minimize" else -1), _TOLERANCE * abs(result.objective)
    beaten = other.objective is not None and sign * (result.objective - other.objective) > slack
    past_bound = other.bound is not None and sign * (other.bound - result.objective) > slack
    meets_bound = other.bound is not None and abs(other.bound - result.objective) <= slack
    agrees = False if beaten or past_bound else True if meets_bound else None
    return {"method": solver.name, "agrees": agrees, "objective": other.objective, "bound": other.bound}


def _by_simulation(problem: Problem, result: Result, deadline: float) -> CrossCheck:
    assert result.objective is not None and result.decision is not None
    stop_at = deadline - 0.1 * (deadline - time.perf_counter())
    estimate = problem.simulate(result.decision, result.seed, lambda: time.perf_counter() < stop_at)
    if estimate is None:
        return {"method": "simulation", "agrees": None, "objective": None, "reason": "this plan cannot be simulated"}
    noise = math.hypot(estimate.std_error, result.std_error or 0)
    agrees = abs(estimate.objective - result.objective) <= max(
        _STANDARD_ERRORS * noise, _TOLERANCE * abs(result.objective)
    )
    return {"method": "simulation", "agrees": agrees, "objective": estimate.objective, "std_error": estimate.std_error}
