"""`solve` and `evaluate`."""

import dataclasses
import math
import numbers
from collections.abc import Mapping
from typing import Any

from formulations.core.errors import InputError, quote
from formulations.problem import Problem
from optim.api.clock import Clock
from optim.api.cross_check import require_second_method, with_cross_check
from optim.api.repricing import with_records_price
from optim.api.savings import Yardsticks
from optim.embedding.warning_filters import restores_warning_filters
from optim.reading.instances.loading import Instance, load
from optim.reading.instances.plans import Plan, decision_of
from solvers.execute import execute, prepare, score_given
from solvers.protocol import Solver
from solvers.result import Result, additions_in
from solvers.run import Budget, Callback, Run, Stopped
from solvers.table import choose_solver, make_solver

CROSS_CHECK_SECONDS = 30.0
# Shares of a time limit. The search gets less where its baseline needs a search too, and less again if both simulate.
_BEFORE_CROSS_CHECK = 0.6
_SEARCH_ALONE, _SEARCH_OF_TWO, _SIMULATED_SEARCH, _LEAST_SEARCH = 0.92, 0.65, 0.5, 0.1
_SCORING, _PROFILE, _TOLERATED_OVERRUN = 0.12, 0.9, 0.05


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

    The search ends early, with the best plan so far, at `max_evaluations`, on Ctrl-C, or when `callback(progress)`
    returns True. `time_limit` is in seconds and bounds the whole solve, apart from loading and compiling.
    `cross_check` tests the answer by an independent method, within the time limit or else in 30 seconds.
    """
    problem, seed = load(problem), checked_seed(seed)
    budget = Budget(time_limit=time_limit, max_evaluations=max_evaluations)
    chosen = choose_solver(problem, solver, options)
    if cross_check:
        require_second_method(problem)
    getattr(chosen, "prepare", lambda: None)()
    for variant in problem.variants().values():
        prepare(variant, make_solver(variant.default_solver))
    if not problem.trains:
        problem.prepare()
    whole = Clock(budget.time_limit)
    clock = Clock(whole.limit * _BEFORE_CROSS_CHECK) if cross_check else whole
    yardsticks = Yardsticks(problem, seed, clock)
    searching = budget.model_copy(update={"time_limit": _search_seconds(problem, yardsticks, clock)})
    result = execute(problem, chosen, seed, searching, callback, scoring_seconds=_SCORING * clock.limit)
    if searching != budget:
        result = dataclasses.replace(result, budget=budget.model_dump())
    if result.objective is None or result.stopped_by == "interrupt":
        return result
    try:
        result = with_records_price(problem, yardsticks.set_beside(result))
        result = _with_profile(problem, result, clock)
        if cross_check:
            result = with_cross_check(problem, result, whole.share(1) if time_limit else CROSS_CHECK_SECONDS)
    except KeyboardInterrupt:
        return dataclasses.replace(result, stopped_by="interrupt")
    if whole.elapsed > (1 + _TOLERATED_OVERRUN) * whole.limit:
        work = f"{'train a forest and ' if problem.trains else ''}score a plan and its baseline"
        return _warned(result, f"The time limit of {whole.limit:g} s was too short to {work}, so the solve ran over.")
    return result


def _search_seconds(problem: Problem, yardsticks: Yardsticks, clock: Clock) -> float | None:
    """The plans that need no search are scored first, which also shows how long scoring the answer will take."""
    if clock.limit == math.inf:
        return None
    problem.prepare()
    before = clock.elapsed
    if problem.infeasibility() is None:
        _ = yardsticks.given
    reserve = 0 if problem.simulated else 2 * (clock.elapsed - before)
    part = _SEARCH_OF_TWO if yardsticks.need_search or problem.simulated else _SEARCH_ALONE
    part = _SIMULATED_SEARCH if yardsticks.need_search and problem.simulated else part
    return max(clock.share(part) - reserve, _LEAST_SEARCH * clock.limit)


def _with_profile(problem: Problem, result: Result, clock: Clock) -> Result:
    chosen = [row["name"] for row in additions_in(result).get("variants", []) if row["chosen"]]
    problem = problem.variants()[chosen[0]] if chosen else problem
    assert result.decision is not None and result.objective is not None
    if (strata := problem.strata()) is None or (point := problem.point_like(result.decision)) is None:
        return result
    from solvers.profile import profile

    run = Run(problem, result.seed, clock.budget(_PROFILE))
    run.starts = [point]
    try:
        found = profile(run, result.objective)
    except Stopped:
        return _warned(result, f"The time limit left no time to find how far the {strata.variable} can be moved.")
    return result if found is None else dataclasses.replace(result, details={**result.details, "profile": found})


def _warned(result: Result, warning: str) -> Result:
    return dataclasses.replace(result, warnings=[*result.warnings, warning])


@restores_warning_filters
def evaluate(problem: Instance, decision: Plan, *, seed: int = 0) -> Result:
    """Score a decision, or the plan in a Result or a result file."""
    problem = load(problem)
    standard, warnings = decision_of(problem, decision)
    result = with_records_price(problem, score_given(problem, standard, checked_seed(seed)))
    return dataclasses.replace(result, warnings=[*warnings, *result.warnings]) if warnings else result


def checked_seed(seed: object) -> int:
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral) or not 0 <= int(seed) < 2**64:
        raise InputError(f"must be a whole number from 0 to 2^64 − 1, not {quote(seed)}", ("seed",))
    return int(seed)
