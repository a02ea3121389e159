"""What to do at one inspection, from the wear that was measured."""

from dataclasses import dataclass

import numpy as np

from formulations.numerics.arrays import Floats, Mask
from formulations.opportunistic.machine import Machine
from formulations.opportunistic.thresholds import WearRule


@dataclass(frozen=True, eq=False)
class Stop:
    """Each component's action, whether it comes off, and the cost without the time already lost to failures."""

    actions: list[str]
    removed: Mask
    costs: dict[str, float]


def inspect(machine: Machine, rule: WearRule, wear: Floats, failed: Mask) -> Stop:
    failed = failed | (wear >= machine.limit)
    due = failed | (wear > rule.preventive)
    qualifies = due.any() if rule.any_stop else machine.comes_off[due].any(axis=0)
    replaced = due | (qualifies & (wear > rule.opportunistic))
    removed = np.logical_or.reduce(machine.comes_off[replaced])
    downtime = machine.repair_time[replaced].sum() + machine.removal_time[removed].sum()
    costs = {
        "inspection": machine.costs.inspection,
        "setup": machine.costs.setup if due.any() else 0.0,
        "parts": float(np.where(failed, machine.corrective_cost, machine.preventive_cost)[replaced].sum()),
        "downtime": float(machine.costs.downtime * downtime),
    }
    actions = np.select([failed, due, replaced], ["corrective", "preventive", "opportunistic"], "none")
    return Stop(actions.tolist(), removed, costs)


def removal_steps(machine: Machine, removed: Mask) -> list[list[str]]:
    """Each step is a component, or a cycle of them that comes off together, after all that it `removes`.

    Whatever must come off before a component takes off fewer than that component does, so their number gives the order.
    """
    leaders = (machine.comes_off & machine.comes_off.T).argmax(axis=1)
    steps: dict[int, list[str]] = {}
    for row in np.argsort(machine.comes_off.sum(axis=1), kind="stable").tolist():
        if removed[row]:
            steps.setdefault(int(leaders[row]), []).append(machine.names[row])
    return list(steps.values())
