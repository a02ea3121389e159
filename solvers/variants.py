"""Solving each variant of a problem, and choosing the simplest that is as good as any."""

import dataclasses
import math
import time
from collections.abc import Callable, Sequence

from formulations.problem import Decision, Problem
from solvers.protocol import Solver
from solvers.result import Result, Variant
from solvers.run import Budget, Callback, Progress
from solvers.table import make_solver

# Takes a variant, its solver, budget and callback, and the plans found so far.
SolveOne = Callable[[Problem, Solver, Budget, Callback | None, Sequence[Decision]], Result]
_HEAVIEST = 16  # a variant's share of the budget follows its number of variables, up to this
_SEARCH_SHARE = 0.85  # of a variant's time; the rest is for scoring


def clearly_better(one: Result, other: Result) -> bool:
    """By more than two standard errors of the difference."""
    if one.objective is None or other.objective is None:
        return one.objective is not None
    gain = (other.objective - one.objective) * (1 if one.sense == "minimize" else -1)
    return gain > 2 * math.hypot(one.std_error or 0, other.std_error or 0)


def solve_variants(
    problem: Problem, solver: Solver, budget: Budget, callback: Callback | None, solve_one: SolveOne
) -> Result:
    """The chosen variant's result, with the effort of all, and all in `details.variants`."""
    variants, results, started = problem.variants(), dict[str, Result](), time.perf_counter()
    weights = {name: min(len(variant.space() or "1"), _HEAVIEST) for name, variant in variants.items()}
    done: list[Result] = []

    def solve(name: str, share: float) -> Result:
        variant, spent, seconds = variants[name], sum(each.evaluations for each in done), time.perf_counter() - started

        def report(now: Progress) -> bool | None:
            assert callback is not None
            decision = now.decision and problem.from_variant(name, now.decision)
            passed = sum(weights[each] for each in results if each != name) + weights[name] * (now.fraction or 0)
            fraction = passed / sum(weights.values())
            return callback(Progress(spent + now.evaluations, seconds + now.seconds, now.objective, decision, fraction))

        allowed = Budget(
            time_limit=budget.time_limit and max(_SEARCH_SHARE * share * (budget.time_limit - seconds), 1e-9),
            max_evaluations=budget.max_evaluations and max(int(share * (budget.max_evaluations - spent)), 1),
        )
        own = solver.name == problem.default_solver != variant.default_solver or solver.why_not(variant) is not None
        known = [each.decision for each in done if each.decision is not None]
        done.append(
            solve_one(
                variant, make_solver(variant.default_solver) if own else solver, allowed, callback and report, known
            )
        )
        return done[-1]

    for name in variants:
        results[name] = solve(name, weights[name] / sum(weights[each] for each in variants if each not in results))
        spent = sum(each.evaluations for each in done)
        if done[-1].stopped_by in ("callback", "interrupt") or spent + 1 > (budget.max_evaluations or math.inf):
            break
    else:
        # Savings are measured from the simplest, so it gets to learn from the others too.
        simplest = next(iter(variants))
        if budget == Budget() and clearly_better(again := solve(simplest, 1), results[simplest]):
            results[simplest] = again
    return _chosen(problem, results, done)


def _chosen(problem: Problem, results: dict[str, Result], done: list[Result]) -> Result:
    sign = 1 if problem.sense == "minimize" else -1
    best = min(results.values(), key=lambda each: math.inf if each.objective is None else sign * each.objective)
    name, chosen = next(pair for pair in results.items() if not clearly_better(best, pair[1]))
    rows: list[Variant] = [
        {
            "name": key,
            "solver": each.solver,
            "decision": each.decision and problem.from_variant(key, each.decision),
            "objective": each.objective,
            "std_error": each.std_error,
            "chosen": key == name,
        }
        for key, each in results.items()
    ]
    history: list[list[int | float]] = []
    evaluations = seconds = 0.0
    for each in done:
        for count, at, objective in each.history:
            if not history or sign * objective < sign * history[-1][2]:
                history.append([round(evaluations + count, 6), seconds + at, objective])
        evaluations, seconds = evaluations + each.evaluations, seconds + each.seconds
    stops = [each.stopped_by for each in done if each.stopped_by != "completed"]
    return dataclasses.replace(
        chosen,
        decision=next(row["decision"] for row in rows if row["chosen"]),
        details={**chosen.details, "variants": rows},
        stopped_by=stops[-1] if stops else "completed",
        evaluations=round(evaluations, 6),
        seconds=seconds,
        history=history,
    )
