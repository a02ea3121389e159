"""One machine's wear through time under a rule, to be looked at. The simulator keeps no paths."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from formulations.numerics.arrays import Floats
from formulations.opportunistic.inspection import inspect
from formulations.opportunistic.machine import Machine
from formulations.opportunistic.thresholds import WearRule


@dataclass(frozen=True, eq=False)
class WearPaths:
    """`times` is inspection × step, from just after one inspection to just before the next; `wear` adds a component.

    `actions` is inspection × component: what was done at the end of each row.
    """

    times: Floats
    wear: Floats
    actions: NDArray[np.str_]


def sample_paths(machine: Machine, rule: WearRule, inspections: int, steps: int, rng: np.random.Generator) -> WearPaths:
    """From new, with `steps` points in each interval."""
    size, step = len(machine.names), rule.interval / steps
    wear, actions, start = np.empty((inspections, steps + 1, size)), [], np.zeros(size)
    for path in wear:
        rises = machine.drift * step + machine.volatility * np.sqrt(step) * rng.standard_normal((steps, size))
        path[0], path[1:] = start, start + rises.cumsum(axis=0)
        gaps = np.maximum(machine.limit - path, 0)
        # Between two points, a Brownian bridge reaches the limit with probability exp(−2ab/σ²Δt).
        crossed = 2 * gaps[:-1] * gaps[1:] <= machine.volatility**2 * step * rng.standard_exponential((steps, size))
        actions.append(inspect(machine, rule, path[-1], crossed.any(axis=0)).actions)
        start = np.where(np.equal(actions[-1], "none"), path[-1], 0.0)
    times = rule.interval * (np.arange(inspections)[:, None] + np.linspace(0, 1, steps + 1))
    return WearPaths(times, wear, np.array(actions))
