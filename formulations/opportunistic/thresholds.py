"""A plan as wear levels, which is what a technician measures and all that the simulator compares."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from formulations.numerics.arrays import Floats
from formulations.opportunistic.machine import Machine
from formulations.reliability.wear import log_failure_probability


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
    target = np.log1p(-np.clip(wanted, 1e-300, 1 - 2**-53))
    expected, spread = machine.drift * np.asarray(interval), machine.volatility * np.sqrt(interval)

    def excess(gap: Floats) -> Floats:
        return log_failure_probability(gap, machine.drift, machine.volatility, interval) - target

    # The peak within an interval is likelier to pass a level than the end is, and at most twice as likely.
    near = np.maximum(expected - spread * special.ndtri_exp(target), 0.0)
    far = expected - spread * special.ndtri_exp(target - np.log(2))
    near_excess, far_excess = excess(near), excess(far)
    for step in range(13):  # halve the bracket until it is nearly straight, then interpolate
        fall = near_excess - far_excess
        share = 0.5 if step < 8 else np.clip(near_excess / np.where(fall > 0, fall, np.inf), 0, 1)
        gap = near + share * (far - near)
        found = excess(gap)
        near, near_excess = np.where(found > 0, (gap, found), (near, near_excess))
        far, far_excess = np.where(found > 0, (far, far_excess), (gap, found))
    return np.where(wanted <= 0, machine.limit, np.where(wanted >= 1, -np.inf, machine.limit - gap))
