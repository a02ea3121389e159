"""From an instance and a plan to the monitor that judges its readings."""

from formulations.core.errors import InputError
from formulations.problem import Problem
from optim.answers.monitor import Monitor
from optim.api.solving import solve
from optim.kinds import kind_of, kinds_that
from optim.reading.instances.plans import Plan, decision_of
from solvers.result import decision_in


def train_monitor(problem: Problem, plan: Plan | None) -> tuple[Monitor, list[str]]:
    """The monitor for a plan, or for the best plan if none is given, with warnings about that plan."""
    if (monitor := kind_of(problem).monitor) is None:
        watched = ", ".join(kinds_that(lambda kind: kind.monitor))
        raise InputError(f"{problem.kind} has no readings to watch; use {watched}")
    if plan is not None:
        decision, warnings = decision_of(problem, plan)
        return monitor(problem, decision), warnings
    result = solve(problem)
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt
    return monitor(problem, decision_in(result, problem)), result.warnings
