"""What a plan saves over the kind's baseline and over the plan in use today."""

import dataclasses
import math

from formulations.core.errors import InputError
from formulations.problem import Baseline, Problem
from solvers.execute import search
from solvers.result import Additions, OtherPlan, Result
from solvers.run import Budget
from solvers.table import make_solver


def with_savings(problem: Problem, result: Result) -> Result:
    added, warnings = Additions(), list(result.warnings)
    if (baseline := problem.baseline()) is not None:
        added["baseline"] = set_beside(problem, result, baseline)
    if problem.current is not None:
        try:
            current = Baseline("current plan", problem.read_decision(problem.current))
        except InputError as error:
            warnings.append(f"The current plan was left out, as it does not fit the instance: {error.under('current')}")
        else:
            added["current"] = set_beside(problem, result, current)
            if broken := added["current"].get("violations"):
                warnings.append(f"The current plan breaks a constraint, so it may look cheaper than it is. {broken[0]}")
    return dataclasses.replace(result, details={**result.details, **added}, warnings=warnings)


def set_beside(problem: Problem, result: Result, other: Baseline) -> OtherPlan:
    """The other plan's score, on the result's random numbers, and the result's saving over it."""
    scorer, decision = other.problem or problem, other.decision
    if decision is None:
        run, stopped_by = search(scorer, make_solver(scorer.default_solver), result.seed, Budget())
        if stopped_by == "interrupt":
            raise KeyboardInterrupt
        decision = run.decision
    entry: OtherPlan = {"name": other.name, "decision": decision, "objective": None, "saving": None}
    if decision is None:
        return entry
    score = scorer.brief_score(decision, result.seed)
    entry["objective"], entry["std_error"] = score.objective, score.std_error
    if score.violations:
        entry["violations"] = list(score.violations)
    if result.objective is not None and score.objective and math.isfinite(score.objective):
        ratio = result.objective / score.objective
        entry["saving"] = (1 - ratio if result.sense == "minimize" else ratio - 1) * math.copysign(1, score.objective)
        # Taken as independent, which overstates the noise, since the two estimates share their random numbers.
        entry["saving_std_error"] = math.hypot(result.std_error or 0, ratio * score.std_error) / abs(score.objective)
    return entry
