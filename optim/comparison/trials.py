"""The runs of a comparison, each set against the best plan known for its instance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from formulations.problem import Problem, Sense
from optim.comparison.suites import SuiteCase
from solvers.result import Result


@dataclass(frozen=True)
class Reference:
    """What an instance's gaps are measured from: the proved optimum, or else the best objective of any run.

    `estimated` objectives carry noise. `same_as` names an earlier instance with the same content. For a case of the
    benchmark suite, `known` is its best plan's objective, which counts as one more run.
    """

    instance: str
    kind: str
    instance_sha256: str
    sense: Sense
    estimated: bool
    same_as: str | None
    objective: float | None
    std_error: float | None
    optimal: bool
    known: float | None = None

    def relative(self, difference: float) -> float:
        """As a share of the best objective, or as it is where that is 0."""
        return difference / abs(self.objective or 1.0)

    def gap(self, objective: float) -> float:
        return self.relative(objective - (self.objective or 0.0)) * (1 if self.sense == "minimize" else -1)


@dataclass(frozen=True)
class Trial:
    """One run. A failed one has an `error` and no `result`; one that found no feasible plan has an infinite gap."""

    instance: str
    solver: str
    seed: int
    file: str
    error: str | None = None
    gap: float | None = None
    hit: bool = False
    evaluations_to_hit: float = math.inf
    seconds_to_hit: float = math.inf
    result: Result | None = field(default=None, repr=False)


def feasible_objective(result: Result) -> float | None:
    return result.objective if result.status in ("optimal", "feasible") else None


def reference_of(label: str, problem: Problem, same_as: str | None, results: Sequence[Result]) -> Reference:
    sign = 1 if problem.sense == "minimize" else -1
    feasible = [result for result in results if feasible_objective(result) is not None]
    best = min(feasible, key=lambda result: sign * (result.objective or 0.0), default=None)
    return Reference(
        label,
        problem.kind,
        problem.sha256,
        problem.sense,
        problem.estimated or problem.simulated,
        same_as,
        objective=None if best is None else best.objective,
        std_error=None if best is None else best.std_error,
        optimal=any(result.status == "optimal" for result in feasible),
    )


def with_known(reference: Reference, case: SuiteCase, seed: int, effort: float) -> Reference:
    """A simulated plan is scored again on the runs' own random numbers, so that noise makes no gap."""
    objective, std_error = case.objective, case.std_error
    if case.problem.simulated and reference.objective is not None:
        case.problem.prepare()
        score = case.problem.score(case.problem.read_decision(case.decision), seed, effort)
        objective, std_error = score.objective, score.std_error
    # A solver's own claim of a proof is not taken on trust here, since the suite can know better.
    if reference.objective is None or reference.gap(objective) <= 1e-9:
        return replace(reference, objective=objective, std_error=std_error, optimal=case.optimal, known=objective)
    return replace(reference, known=objective)


def trial_of(reference: Reference, solver: str, file: str, result: Result, tolerance: float) -> Trial:
    """A run hits if it comes within the tolerance of the best, or within two standard errors."""
    objective = feasible_objective(result)
    gap = math.inf if objective is None else reference.gap(objective) + 0.0
    hit = gap <= max(tolerance, 2 * reference.relative(reference.std_error or 0.0))
    effort = (result.evaluations, result.seconds) if hit else (math.inf, math.inf)
    if hit and not reference.estimated:  # a noisy search's history holds estimates, which may hit by luck
        steps = (step for step in result.history if reference.gap(step[2]) <= tolerance)
        effort = next(((evaluations, seconds) for evaluations, seconds, _ in steps), effort)
    return Trial(reference.instance, solver, result.seed, file, None, gap, hit, *effort, result)
