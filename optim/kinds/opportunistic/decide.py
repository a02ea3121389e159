"""Today's wear readings, and the work order that a plan makes of them."""

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formulations.core.errors import InputError, closest, listed, quote
from formulations.core.limits import LARGEST_NUMBER
from formulations.numerics.arrays import Floats
from formulations.opportunistic import Opportunistic
from formulations.opportunistic.inspection import Stop, inspect
from formulations.opportunistic.removal import removal_steps
from formulations.reliability.wear import log_failure_probability
from optim.answers.summary import Summary, TextTable
from optim.answers.wording import amount, duration, number, probability
from optim.answers.work_order import Evidence, PlanInUse, WorkOrder, work_order
from optim.planning.inputs import NAME_HEADERS, named_table, rows_named

_WEAR_HEADERS, _FAILED_HEADERS = ("wear", "reading", "degradation"), ("failed", "failure", "broken")
_ACTIONS = {
    "corrective": "replace: failed",
    "preventive": "replace: preventive",
    "opportunistic": "replace: opportunistic",
    "none": "leave",
}


class Readings(NamedTuple):
    """In the order of the components. One that has failed may have NaN for its wear."""

    wear: Floats
    failed: NDArray[np.bool_]
    warnings: list[str]


def read(problem: Opportunistic, evidence: Evidence) -> Readings:
    if evidence.finding is not None or evidence.inspection is not None:
        raise InputError("an opportunistic instance takes --state, not --finding or --inspection")
    if evidence.state is None:
        raise InputError("give today's readings with --state, a table with the columns `name` and `wear`")
    grid = named_table(evidence.state, "state", (*_WEAR_HEADERS, *_FAILED_HEADERS), evidence.settings)
    used = name, worn, broken = grid.require(*NAME_HEADERS), grid.require(*_WEAR_HEADERS), grid.find(*_FAILED_HEADERS)
    for column, key in enumerate(grid.keys if broken is None else ()):
        if column not in used and ("fail" in key or closest(key, ["failed"])):  # passing it over would hide a failure
            raise grid.error("unknown column; did you mean 'failed'? If not, name it less like that", column=column)
    grid = dataclasses.replace(grid, text_columns=frozenset([name]))
    rows = rows_named(grid, name, problem.machine.names)
    wear, failed = grid.numbers(worn), np.zeros(len(grid), bool) if broken is None else grid.flags(broken)
    for row in np.flatnonzero(np.isnan(wear) & ~failed).tolist():
        raise grid.error(grid.lack(row, worn), row, worn)
    for row in np.flatnonzero(np.abs(wear) > LARGEST_NUMBER).tolist():
        raise grid.error(f"{quote(grid.columns[worn].text(row))} is too large a reading", row, worn)
    warnings = [*grid.warnings, *grid.unused(used)]
    if any("%" in text for text in grid.texts(worn).tolist()):
        warnings.append(grid.remark("a reading such as 5% was taken as a wear of 0.05, not as a share of the limit."))
    return Readings(wear[rows], failed[rows], warnings)


def order(problem: Opportunistic, plan: PlanInUse, seen: Readings) -> WorkOrder:
    machine, rule = problem.machine, problem.wear_rule(plan.decision)
    wear = np.where(seen.failed, machine.limit, seen.wear)
    stop = inspect(machine, rule, wear, seen.failed)
    failing = log_failure_probability(machine.limit - wear, machine.drift, machine.volatility, rule.interval)
    reliability = np.where(wear >= machine.limit, 0.0, -np.expm1(failing) + 0.0).tolist()
    steps = removal_steps(machine, stop.removed)
    actions = dict(zip(machine.names, stop.actions, strict=True))
    replaced = [name for name, action in actions.items() if action != "none"]
    tables = [_components_table(problem, seen, stop, reliability), *([_removal_table(steps, actions)] if steps else [])]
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


def _components_table(problem: Opportunistic, seen: Readings, stop: Stop, reliability: Sequence[float]) -> TextTable:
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
