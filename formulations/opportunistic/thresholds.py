"""A plan as wear levels, which is what a technician measures and all that the simulator compares."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from formulations.numerics.arrays import Floats
from formulations.opportunistic.machine import Machine
from formulations.reliability.wear import gap_at_reliability


@dataclass(frozen=True, eq=False)
class WearRule:
    """Replace a component whose wear is above its preventive level, or its opportunistic level if it qualifies.

    With `any_stop` all qualify whenever anything is replaced; otherwise, only those that must come off.
    """

    interval: float
    preventive: Floats
    opportunistic: Floats
    any_stop: bool


def wear_at_reliability(machine: Machine, interval: ArrayLike, reliability: ArrayLike) -> Floats:
    """The wear above which the chance of surviving the next interval is below `reliability`, a component a column.

    A reliability of 0 gives the limit (never), and 1 gives minus infinity (always).
    """
    wanted = np.asarray(reliability, dtype=float)
    gap = gap_at_reliability(machine.drift, machine.volatility, interval, wanted)
    return np.where(wanted <= 0, machine.limit, np.where(wanted >= 1, -np.inf, machine.limit - gap))
