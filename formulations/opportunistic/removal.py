"""The order in which components come off."""

import numpy as np

from formulations.numerics.arrays import Mask
from formulations.opportunistic.machine import Machine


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
