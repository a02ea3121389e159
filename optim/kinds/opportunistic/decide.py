"""The work order that a plan makes of today's wear readings."""

from collections.abc import Sequence

import numpy as np

from formulations.core.errors import listed
from formulations.opportunistic import Opportunistic
from formulations.opportunistic.inspection import Stop, inspect, removal_steps
from formulations.opportunistic.results import OpportunisticDecision
from formulations.reliability.wear import log_failure_probability
from optim.answers.summary import Summary, TextTable
from optim.answers.wording import amount, duration, number, probability
from optim.answers.work_order import OnWear, PlanInUse, WearReadings, WorkOrder, work_order

_ACTIONS = {
    "corrective": "replace: failed",
    "preventive": "replace: preventive",
    "opportunistic": "replace: opportunistic",
    "none": "leave",
}


def order(problem: Opportunistic, plan: PlanInUse[OpportunisticDecision], seen: WearReadings) -> WorkOrder:
    machine, rule = problem.machine, problem.wear_rule(plan.decision)
    wear = np.where(seen.failed, machine.limit, seen.wear)
    stop = inspect(machine, rule, wear, seen.failed)
    failing = log_failure_probability(machine.limit - wear, machine.drift, machine.volatility, rule.interval)
    reliability = np.where(wear >= machine.limit, 0.0, -np.expm1(failing) + 0.0).tolist()
    steps = removal_steps(machine, stop.removed)
    actions = dict(zip(machine.names, stop.actions, strict=True))
    replaced = [name for name, action in actions.items() if action != "none"]
    tables = [_parts_table(problem, seen, stop, reliability), *([_removal_table(steps, actions)] if steps else [])]
    headline = f"Replace {listed(replaced)}." if replaced else "Replace nothing."
    return work_order(
        plan,
        Summary(headline, _facts(problem, stop, rule.interval), tables, seen.warnings),
        stop.costs,
        action="replace" if replaced else "none",
        actions=actions,
        reliability=dict(zip(machine.names, reliability, strict=True)),
        removal_order=[name for step in steps for name in step],
        removed_together=[step for step in steps if len(step) > 1],
    )


def _facts(problem: Opportunistic, stop: Stop, interval: float) -> list[str]:
    shares = ", ".join(f"{cause} {number(cost)}" for cause, cost in stop.costs.items() if cost)
    cost = amount(sum(stop.costs.values()), problem.units) + (f" ({shares})" if shares else "")
    lost = ", without the time already lost to failure" if "corrective" in stop.actions else ""
    return [f"Cost of this stop: {cost}{lost}.", f"Inspect again in {duration(interval, problem.units)}."]


def _parts_table(problem: Opportunistic, seen: WearReadings, stop: Stop, reliability: Sequence[float]) -> TextTable:
    rows = [
        (part.name, number(None if np.isnan(wear) else wear), number(part.limit), probability(chance), _ACTIONS[action])
        for part, wear, chance, action in zip(problem.components, seen.wear, reliability, stop.actions, strict=True)
    ]
    title = "Components, with their chance of lasting to the next inspection if left"
    return TextTable(title, ("Component", "Wear", "Limit", "Reliability", "Action"), rows)


def _removal_table(steps: Sequence[Sequence[str]], actions: dict[str, str]) -> TextTable:
    rows = [
        (str(place), name, "refit" if actions[name] == "none" else "replace")
        for place, step in enumerate(steps, 1)
        for name in step
    ]
    together = " (one step comes off together)" if len(rows) > len(steps) else ""
    return TextTable(f"Order of removal{together}", ("Step", "Component", "Then"), rows)


DECIDE = OnWear[Opportunistic](lambda problem: problem.machine.names, order)
