"""From a solver's run, or a given decision, to a Result. The Problem does all the scoring."""

import time
from typing import Any

from formulations.problem import Decision, Problem, Score
from solvers.protocol import Solver, options_of
from solvers.result import Result
from solvers.run import Budget, Callback, Run, Stopped, StoppedBy

_CUT_SHORT = {
    "time_limit": "The time limit",
    "max_evaluations": "The limit on evaluations",
    "callback": "The callback",
    "interrupt": "An interrupt",
}


def search(
    problem: Problem, solver: Solver, seed: int, budget: Budget, callback: Callback | None = None
) -> tuple[Run, StoppedBy]:
    """Run the solver until it finishes or is stopped, leaving its decision unscored."""
    problem.prepare()
    getattr(solver, "prepare", lambda: None)()
    run = Run(problem, seed, budget, callback)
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
) -> Result:
    """Search, then score the decision afresh. Runs that share a `report_seed` are scored on the same random numbers."""
    run, stopped_by = search(problem, solver, seed, budget, callback)
    seconds = run.seconds
    if run.decision is None:
        keys = _without_decision(problem, run, stopped_by)
    else:
        decision = problem.read_decision(run.decision)
        score = problem.score(decision, seed if report_seed is None else report_seed, report_effort)
        keys = _scored(problem, decision, score)
        keys["details"] |= run.details
        keys["warnings"] += problem.remarks(decision)
        if keys["status"] == "feasible" and not problem.estimated:
            keys |= {"status": "optimal", "bound": score.objective} if run.optimal else {"bound": run.bound}
        if keys["status"] != "optimal" and stopped_by in ("time_limit", "callback", "interrupt"):
            keys["warnings"].append(f"{_CUT_SHORT[stopped_by]} ended the search early, so a better plan may exist.")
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
