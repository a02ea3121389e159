"""From an instance and a plan to the monitor that judges its readings."""

from formulations.core.errors import InputError
from formulations.problem import Problem
from optim.answers.monitor import Monitor
from optim.api.solving import solve
from optim.kinds import facet, kinds_with
from optim.reading.instances.plans import Plan, decision_of


def train_monitor(problem: Problem, plan: Plan | None) -> tuple[Monitor, list[str]]:
    """The monitor for a plan, or for the best plan if none is given, with warnings about that plan."""
    watch = facet(problem.kind, "watch")
    if watch is None:
        raise InputError(f"{problem.kind} has no readings to watch; use {', '.join(kinds_with('watch'))}")
    if plan is not None:
        decision, warnings = decision_of(problem, plan)
        return watch.monitor(problem, decision), warnings
    result = solve(problem)
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt
    return watch.monitor(problem, result.decision), result.warnings
