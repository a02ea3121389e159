"""The FMECA rule for risk schedules."""

from typing import TYPE_CHECKING, cast

from formulations.problem import Problem
from solvers.protocol import BuiltInSolver
from solvers.run import Run

if TYPE_CHECKING:
    from formulations.risk_schedule import RiskSchedule


class Rule(BuiltInSolver):
    """Replaces each component at the age that `reliability` allows, brought forward by its RPN; it ignores costs."""

    name = "rule"
    deterministic = True

    def why_not(self, problem: Problem) -> str | None:
        return None if problem.kind == "risk-schedule" else "it needs the FMECA ratings of a risk-schedule"

    def solve(self, run: Run) -> None:
        run.offer(cast("RiskSchedule", run.problem).rule_plan())
