"""What a plan saves over the kind's baseline and over the plan in use today."""

import dataclasses
import math
from functools import cached_property

from formulations.core.errors import InputError
from formulations.problem import Baseline, Decision, Problem
from optim.api.clock import Clock
from solvers.execute import search, with_decision
from solvers.result import Additions, OtherPlan, Result, additions_in
from solvers.table import make_solver

# Shares of the time that is left at that moment.
_SEARCH_SHARE, _EXACT_SEARCH_SHARE, _SCORING_SHARE = 0.5, 0.8, 0.25


def with_savings(problem: Problem, result: Result) -> Result:
    return Yardsticks(problem, result.seed, Clock()).set_beside(result)


class Yardsticks:
    """The plans that an answer is measured against, each scored on the answer's random numbers."""

    def __init__(self, problem: Problem, seed: int, clock: Clock) -> None:
        self._problem, self._seed, self._clock = problem, seed, clock
        self._warnings: list[str] = []

    @cached_property
    def _baseline(self) -> Baseline | None:
        return self._problem.baseline()

    @property
    def need_search(self) -> bool:
        return self._baseline is not None and self._baseline.decision is None and not self._problem.variants()

    @cached_property
    def given(self) -> Additions:
        """Those that are known without a search."""
        problem, baseline, added = self._problem, self._baseline, Additions()
        if baseline is not None and baseline.decision is not None:
            added["baseline"] = self._scored(baseline.name, baseline.problem or problem, baseline.decision)
        if problem.current is None:
            return added
        try:
            current = problem.read_decision(problem.current)
        except InputError as error:
            cause = error.under("current")
            self._warnings.append(f"The current plan was left out, as it does not fit the instance: {cause}")
            return added
        added["current"] = self._scored("current plan", problem, current)
        if broken := added["current"].get("violations"):
            self._warnings.append(
                f"The current plan breaks a constraint, so it may look cheaper than it is. {broken[0]}"
            )
        return added

    def set_beside(self, result: Result) -> Result:
        added = Additions()
        if self._baseline is not None and self._baseline.decision is None:
            if variants := additions_in(result).get("variants"):
                simplest = variants[0]
                added["baseline"] = _entry(self._baseline.name, simplest["decision"], simplest["objective"])
                added["baseline"]["std_error"] = simplest["std_error"]
            else:
                added["baseline"] = self._searched(self._baseline, result)
                result = self._no_worse_than(added["baseline"], result)
        added |= self.given
        for other in (added.get("baseline"), added.get("current")):
            if other is not None:
                _add_saving(other, result)
        warnings = [*result.warnings, *self._warnings]
        return dataclasses.replace(result, details={**result.details, **added}, warnings=warnings)

    def _searched(self, baseline: Baseline, result: Result) -> OtherPlan:
        """The search starts from the answer too, so that a basin which only the answer found is no saving."""
        scorer = baseline.problem or self._problem
        budget = self._clock.budget(_SEARCH_SHARE if scorer.simulated else _EXACT_SEARCH_SHARE)
        known = [result.decision] if result.decision else []
        run, stopped_by = search(scorer, make_solver(scorer.default_solver), self._seed, budget, known=known)
        if stopped_by == "interrupt":
            raise KeyboardInterrupt
        if stopped_by == "time_limit":
            self._warnings.append(
                f"The time limit cut short the search for {baseline.name}, so the saving may be less."
            )
        return self._scored(baseline.name, scorer, run.decision)

    def _scored(self, name: str, scorer: Problem, decision: Decision | None) -> OtherPlan:
        if decision is None:
            return _entry(name, None, None)
        if scorer.simulated and self._clock.limit < math.inf:
            score = scorer.score_within(decision, self._seed, 1.0, self._clock.share(_SCORING_SHARE))
        else:
            score = scorer.brief_score(decision, self._seed)
        entry = _entry(name, decision, score.objective)
        entry["std_error"] = score.std_error
        if score.violations:
            entry["violations"] = list(score.violations)
        return entry

    def _no_worse_than(self, baseline: OtherPlan, result: Result) -> Result:
        """The baseline's plan becomes the answer if it is clearly better, unless solvers or budgets are on trial."""
        problem, plan = self._problem, baseline["decision"]
        on_trial = result.solver != problem.default_solver or result.budget.get("max_evaluations")
        if on_trial or result.stopped_by == "callback" or plan is None or (point := problem.point_like(plan)) is None:
            return result
        noise = 2 * math.sqrt(2) * (baseline.get("std_error") or 0)
        if _gain(result, baseline["objective"]) <= noise:
            return result
        other = with_decision(problem, result, problem.decode(point), self._clock.share(_SCORING_SHARE))
        if other.status != "feasible" or _gain(result, other.objective) <= 0:
            return result
        self._warnings.append(f"The search found nothing as good as {baseline['name']}, so the answer is that plan.")
        return other


def _entry(name: str, decision: Decision | None, objective: float | None) -> OtherPlan:
    return {"name": name, "decision": decision, "objective": objective, "saving": None}


def _gain(result: Result, objective: float | None) -> float:
    """By how much an objective is better than the result's."""
    if objective is None or result.objective is None:
        return 0.0
    return (result.objective - objective) * (1 if result.sense == "minimize" else -1)


def _add_saving(other: OtherPlan, result: Result) -> None:
    objective = other["objective"]
    if result.objective is not None and objective and math.isfinite(objective):
        ratio = result.objective / objective
        other["saving"] = (1 - ratio if result.sense == "minimize" else ratio - 1) * math.copysign(1, objective)
        # Taken as independent, which overstates the noise, since the two estimates share their random numbers.
        noise = math.hypot(result.std_error or 0, ratio * (other.get("std_error") or 0))
        other["saving_std_error"] = noise / abs(objective)
