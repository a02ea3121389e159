"""From a solver's run, or a given decision, to a Result. The Problem does all the scoring."""

import dataclasses
import math
import time
from collections.abc import Sequence
from typing import Any

from formulations.problem import Decision, Problem, Score
from solvers.protocol import Solver, options_of
from solvers.result import Result
from solvers.run import Budget, Callback, Run, Stopped, StoppedBy
from solvers.variants import solve_variants

_CUT_SHORT = {
    "time_limit": "The time limit",
    "max_evaluations": "The limit on evaluations",
    "callback": "The callback",
    "interrupt": "An interrupt",
}


def prepare(problem: Problem, solver: Solver) -> None:
    problem.prepare()
    getattr(solver, "prepare", lambda: None)()


def search(
    problem: Problem,
    solver: Solver,
    seed: int,
    budget: Budget,
    callback: Callback | None = None,
    known: Sequence[Decision] = (),
) -> tuple[Run, StoppedBy]:
    """Run the solver until it finishes or is stopped, leaving its decision unscored. `known` plans are starts."""
    prepare(problem, solver)
    run = Run(problem, seed, budget, callback)
    run.starts = [point for point in map(problem.point_like, known) if point is not None]
    try:
        if problem.has_nearest_plan or problem.infeasibility() is None:
            solver.solve(run)
            run.report()  # so that even a solver of one step shows its plan; there is nothing left to stop
    except Stopped as stop:
        return run, stop.reason
    except KeyboardInterrupt:
        return run, "interrupt"
    if not run.optimal and not getattr(solver, "deterministic", False) and run.evaluations_left < 1:
        return run, "max_evaluations"
    return run, "completed"


def execute(
    problem: Problem,
    solver: Solver,
    seed: int,
    budget: Budget,
    callback: Callback | None = None,
    report_seed: int | None = None,
    report_effort: float = 1.0,
    *,
    scoring_seconds: float = math.inf,
    known: Sequence[Decision] = (),
) -> Result:
    """Search, then score the decision afresh. Runs that share a `report_seed` are scored on the same random numbers."""
    if variants := problem.variants():

        def solve_one(
            variant: Problem, own: Solver, part: Budget, tell: Callback | None, found: Sequence[Decision]
        ) -> Result:
            seconds = scoring_seconds / len(variants)
            return execute(
                variant, own, seed, part, tell, report_seed, report_effort, scoring_seconds=seconds, known=found
            )

        result = solve_variants(problem, solver, budget, callback, solve_one)
        warnings = [*problem.origin.warnings, *result.warnings, *_cut_short(result.stopped_by)]
        setting: dict[str, Any] = {**_identity(problem, seed), "solver": solver.name, "options": options_of(solver)}
        return dataclasses.replace(
            result, **setting, budget=budget.model_dump(), warnings=list(dict.fromkeys(warnings))
        )
    run, stopped_by = search(problem, solver, seed, budget, callback, known)
    seconds = run.seconds
    if run.decision is None:
        keys = _without_decision(problem, run, stopped_by)
    else:
        keys = _chosen(
            problem, run.decision, seed if report_seed is None else report_seed, report_effort, scoring_seconds
        )
        keys["details"] |= run.details
        if keys["status"] == "feasible" and not problem.estimated:
            keys |= {"status": "optimal", "bound": keys["objective"]} if run.optimal else {"bound": run.bound}
        if keys["status"] != "optimal":
            keys["warnings"] += _cut_short(stopped_by)
    return Result(
        **_identity(problem, seed),
        **keys,
        solver=solver.name,
        options=options_of(solver),
        budget=budget.model_dump(),
        stopped_by=stopped_by,
        evaluations=_tidy(run.evaluations),
        seconds=seconds,
        history=[[_tidy(evaluations), *rest] for evaluations, *rest in run.history],
    )


def with_decision(problem: Problem, result: Result, decision: Decision, scoring_seconds: float) -> Result:
    """The result of the same search, had it ended on another decision."""
    keys = _chosen(problem, decision, result.seed, 1.0, scoring_seconds)
    keys["warnings"] += _cut_short(result.stopped_by)
    return dataclasses.replace(result, **keys)


def score_given(problem: Problem, decision: Decision, seed: int) -> Result:
    """The Result of a decision in standard form."""
    problem.prepare()
    started = time.perf_counter()
    keys = _scored(problem, decision, problem.score(decision, seed))
    return Result(
        **_identity(problem, seed),
        **keys,
        solver="given",
        options={},
        budget=Budget().model_dump(),
        stopped_by="completed",
        evaluations=1,
        seconds=time.perf_counter() - started,
        history=[],
    )


def _identity(problem: Problem, seed: int) -> dict[str, Any]:
    return {
        "kind": problem.kind,
        "instance": problem.name,
        "instance_sha256": problem.sha256,
        "sense": problem.sense,
        "seed": seed,
        "overrides": problem.origin.overrides,
    }


def _cut_short(stopped_by: StoppedBy) -> list[str]:
    early = stopped_by in ("time_limit", "callback", "interrupt")
    return [f"{_CUT_SHORT[stopped_by]} ended the search early, so a better plan may exist."] if early else []


def _chosen(problem: Problem, decision: Decision, seed: int, effort: float, seconds: float) -> dict[str, Any]:
    decision = problem.read_decision(decision)
    keys = _scored(problem, decision, problem.score_within(decision, seed, effort, seconds))
    keys["warnings"] += problem.remarks(decision)
    return keys


def _scored(problem: Problem, decision: Decision, score: Score) -> dict[str, Any]:
    return {
        "status": "infeasible" if score.violations else "feasible",
        "objective": score.objective,
        "std_error": score.std_error,
        "bound": None,
        "decision": decision,
        "details": {**score.details, **({"violations": score.violations} if score.violations else {})},
        "warnings": [*problem.origin.warnings, *score.warnings],
    }


def _without_decision(problem: Problem, run: Run, stopped_by: StoppedBy) -> dict[str, Any]:
    proved = "No point of the space is feasible." if run.optimal else run.infeasibility
    reasons = [reason for reason in (problem.infeasibility(), proved) if reason]
    shortfall = problem.shortfall(run.nearest)
    violations = [*reasons, *shortfall.violations]
    ending = f"{_CUT_SHORT.get(stopped_by, 'The solver')} ended the search before it had found a feasible plan."
    return {
        "status": "infeasible" if reasons else "unknown",
        "objective": None,
        "std_error": None,
        "bound": None if reasons else run.bound,
        "decision": None,
        "details": {**shortfall.details, **({"violations": violations} if violations else {})},
        "warnings": [*problem.origin.warnings, *(reasons or [ending])],
    }


def _tidy(evaluations: float) -> float:
    return int(evaluations) if evaluations == int(evaluations) else round(evaluations, 6)
