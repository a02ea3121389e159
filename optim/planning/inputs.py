"""What `schedule` and `decide` both start from: a plan with its score."""

from collections.abc import Callable, Sequence
from typing import Any

from formulations.core.errors import InputError, listed
from formulations.problem import Problem
from optim.api.solving import evaluate, solve
from optim.kinds import kinds_that
from optim.kinds.kind import Kind
from optim.reading.instances.plans import Plan
from solvers.result import Result, additions_in


class InfeasiblePlan(InputError):
    """There is no plan that meets the constraints to work from. The command line then exits with 1, not 2."""

    def __init__(self, cause: str, status: str = "infeasible", violations: Sequence[str] = ()) -> None:
        super().__init__(cause)
        self.args = (cause, status, violations)
        self.status, self.violations = status, list(violations)


def does_not_apply(command: str, problem: Problem, needs: Callable[[Kind[Any]], object]) -> InputError:
    return InputError(f"`{command}` does not apply to {problem.kind}, only to {listed(kinds_that(needs))}")


def scored_plan(problem: Problem, plan: Plan | None, seed: int) -> Result:
    """The given plan, which may be infeasible, or else the best one."""
    result = solve(problem, seed=seed) if plan is None else evaluate(problem, plan, seed=seed)
    if result.stopped_by == "interrupt":  # half a search is nothing to send a crew out on
        raise KeyboardInterrupt
    if result.decision is None:
        violations = additions_in(result).get("violations", [])
        cause = "no plan is feasible." if result.status == "infeasible" else "no plan was found."
        raise InfeasiblePlan(" ".join([cause, *violations[:3]]), result.status, violations)
    return result
