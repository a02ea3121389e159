"""What the kinds' charts share: axis labels with units, and the plan in use today."""

import math
from typing import Any, Generic, NamedTuple, cast

from formulations.problem import DecisionT, Problem, Units
from optim.answers.wording import cost_rate_unit, duration
from solvers.result import Result, additions_in


def in_time(what: str, problem: Problem) -> str:
    return f"{what} ({problem.units.time or 'time units'})"


def in_money(what: str, problem: Problem) -> str:
    return f"{what} ({problem.units.cost})" if problem.units.cost else what


def cost_rate(problem: Problem, what: str = "Cost") -> str:
    return f"{what} ({cost_rate_unit(problem.units)})"


class CurrentPlan(NamedTuple, Generic[DecisionT]):
    decision: DecisionT
    objective: float


def current_plan(result: Result, problem: Problem[DecisionT, Any]) -> CurrentPlan[DecisionT] | None:
    """The plan in use today, if it was scored and is another plan."""
    current = additions_in(result).get("current")
    if not current or current["objective"] is None or current["decision"] == result.decision:
        return None
    return CurrentPlan(cast(DecisionT, current["decision"]), current["objective"])


def failure_flow(problem: Problem, highest: float) -> tuple[str, float]:
    """The label, and the length of time over which to count failures so that they are not tiny fractions."""
    if not 1e-13 < highest < 0.1:
        return f"Failures {cost_rate_unit(Units(time=problem.units.time))}", 1.0
    span = 10.0 ** math.ceil(-math.log10(highest))
    return f"Failures per {duration(span, problem.units)}", span
