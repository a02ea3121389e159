"""The stated baseline: the opportunistic simulator in NumPy, vectorised across replications, in single precision."""

from collections.abc import Iterable, Iterator

import numpy as np

from formulations.numerics.arrays import Singles
from formulations.opportunistic.machine import Machine
from formulations.opportunistic.thresholds import WearRule

Noise = tuple[Singles, Singles]
REPLICATIONS = 2048


def draw(components: int, steps: int, rng: np.random.Generator) -> Iterator[Noise]:
    shape = (components, REPLICATIONS)
    for _ in range(steps):
        yield rng.standard_normal(shape, np.float32), rng.standard_exponential(shape, np.float32)


def cost_rate(machine: Machine, rule: WearRule, noise: Iterable[Noise], warm_up: int) -> float:
    """Under the paper's policy, with exact failure times, counting from inspection `warm_up`."""
    rng, costs, interval = np.random.default_rng(0), machine.costs, rule.interval
    mean, spread, limit, preventive, opportunistic = (
        np.asarray(column, np.float32)[:, None]
        for column in (
            machine.drift * interval,
            machine.volatility * np.sqrt(interval),
            machine.limit,
            machine.limit - rule.preventive,
            machine.limit - rule.opportunistic,
        )
    )
    takes_off, half_variance = machine.comes_off.T.astype(np.float32), spread * spread / 2
    replacing = machine.preventive_cost + costs.downtime * machine.repair_time
    gap = limit * rng.random((len(limit), REPLICATIONS), np.float32)
    total, step = 0.0, 0
    for step, (normals, exponentials) in enumerate(noise, 1):
        end = gap - mean - spread * normals
        failed = gap * end <= half_variance * exponentials
        due = failed | (end < preventive)
        off = takes_off @ due.astype(np.float32) > 0
        replaced = due | (off & (end < opportunistic))
        if step > warm_up:
            rows, columns = np.divmod(np.flatnonzero(failed), REPLICATIONS)
            a, b = np.maximum(gap[rows, columns], 1e-9), np.maximum(abs(end[rows, columns]), 1e-9)
            longest = np.zeros(REPLICATIONS)
            np.maximum.at(longest, columns, 1 / (1 + rng.wald(a / b, (a / spread[rows, 0]) ** 2)))
            total += costs.inspection * REPLICATIONS + costs.setup * np.count_nonzero(due.any(axis=0))
            total += replacing @ replaced.sum(axis=1) + costs.downtime * machine.removal_time @ off.sum(axis=1)
            total += (machine.corrective_cost - machine.preventive_cost)[rows].sum()
            total += costs.failed * interval * longest.sum()
        gap = np.where(replaced, limit, end)
    return total / ((step - warm_up) * REPLICATIONS * interval)
