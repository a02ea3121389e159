"""`solve` and `evaluate`."""

import dataclasses
import numbers
from collections.abc import Mapping
from typing import Any

from formulations.core.errors import InputError, quote
from optim.api.cross_check import require_second_method, with_cross_check
from optim.api.savings import with_savings
from optim.embedding.warning_filters import restores_warning_filters
from optim.reading.instances.loading import Instance, load
from optim.reading.instances.plans import Plan, decision_of
from solvers.execute import execute, score_given
from solvers.protocol import Solver
from solvers.result import Result
from solvers.run import Budget, Callback
from solvers.table import choose_solver

CROSS_CHECK_SECONDS = 30.0


@restores_warning_filters
def solve(
    problem: Instance,
    solver: str | Solver | None = None,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    options: Mapping[str, Any] | None = None,
    cross_check: bool = False,
    callback: Callback | None = None,
) -> Result:
    """Find the best plan, with the kind's default solver unless another is given.

    The search ends early, with the best plan so far, at `time_limit` seconds, at `max_evaluations`, on Ctrl-C, or when
    `callback(progress)` returns True. `cross_check` tests the answer by an independent method, which gets `time_limit`
    seconds of its own, or 30.
    """
    problem, seed = load(problem), checked_seed(seed)
    budget = Budget(time_limit=time_limit, max_evaluations=max_evaluations)
    chosen = choose_solver(problem, solver, options)
    if cross_check:
        require_second_method(problem)
    result = execute(problem, chosen, seed, budget, callback)
    if result.objective is None or result.stopped_by == "interrupt":
        return result
    try:
        result = with_savings(problem, result)
        if cross_check:
            result = with_cross_check(problem, result, budget.time_limit or CROSS_CHECK_SECONDS)
    except KeyboardInterrupt:
        return dataclasses.replace(result, stopped_by="interrupt")
    return result


@restores_warning_filters
def evaluate(problem: Instance, decision: Plan, *, seed: int = 0) -> Result:
    """Score a decision, or the plan in a Result or a result file."""
    problem = load(problem)
    standard, warnings = decision_of(problem, decision)
    result = score_given(problem, standard, checked_seed(seed))
    return dataclasses.replace(result, warnings=[*warnings, *result.warnings]) if warnings else result


def checked_seed(seed: object) -> int:
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral) or not 0 <= int(seed) < 2**64:
        raise InputError(f"must be a whole number from 0 to 2^64 − 1, not {quote(seed)}", ("seed",))
    return int(seed)
