"""The parts as arrays in order of life, and the plans that can be made of them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from formulations.numerics.arrays import Floats, Indices
from formulations.problem import FEASIBILITY_TOLERANCE
from formulations.repair_cycle.results import RepairCycleDecision

# An interval fits a life that it passes by no more than rounding can explain, as 3 × 0.1 passes 0.3.
ROUNDING = 1 + 1e-12


def whole_steps(length: ArrayLike, step: ArrayLike, tolerance: float = 1e-14) -> Floats:
    """How many steps fit in a length, counting a last one that passes it by less than a relative tolerance."""
    steps = np.divide(length, step)
    nearest = np.rint(steps)
    return np.where(nearest <= steps * (1 + tolerance), nearest, np.floor(steps))


@dataclass(frozen=True, eq=False)
class Lineup:
    """`names` keeps the instance's order; `rows[i]` is the row there of the part with the i-th shortest life."""

    names: tuple[str, ...]
    rows: Indices
    lives: Floats
    costs: Floats
    stop_cost: float
    step: float | None
    max_levels: int | None

    def name(self, place: int) -> str:
        return self.names[self.rows[place]]

    def usable_lives(self) -> Floats:
        """The lives, rounded down to the step, of which every interval is a multiple."""
        if self.step is None:
            return self.lives
        return whole_steps(self.lives, self.step, 0.99 * FEASIBILITY_TOLERANCE) * self.step

    def intervals(self, decision: RepairCycleDecision) -> Floats:
        """The intervals of a decision in standard form, in order of life."""
        return np.fromiter(decision["intervals"].values(), float, len(self.names))[self.rows]

    def cost_rate(self, intervals: Floats) -> float:
        """stop_cost/L₁ + Σ Cᵢ/Lᵢ."""
        return float(self.stop_cost / intervals.min() + (self.costs / intervals).sum())

    def unnested_cost_rate(self) -> float:
        """The cost if every part could run to the end of its life, which no plan can beat."""
        return self.cost_rate(self.usable_lives())

    def plan(self, levels: Iterable[float]) -> RepairCycleDecision:
        """Each part at the longest of these nested intervals that fits its life. The shortest must fit every part."""
        rising = np.array(sorted(map(_tidy, levels)))
        chosen = np.maximum(np.searchsorted(rising, self.usable_lives() * ROUNDING, side="right") - 1, 0)
        np.minimum.at(rising, chosen, self.lives)
        intervals = np.empty_like(self.lives)
        intervals[self.rows] = rising[chosen]
        return {"intervals": dict(zip(self.names, intervals.tolist(), strict=True))}

    def greedy_levels(self) -> list[float]:
        """The longest base allowed, then each part in turn at the largest multiple of the last interval that fits."""
        lives = self.usable_lives()
        reach, levels = lives * ROUNDING, [float(lives[0])]
        while len(levels) != self.max_levels and reach[-1] >= 2 * levels[-1]:
            levels.append(float(reach[np.searchsorted(reach, 2 * levels[-1])] // levels[-1]) * levels[-1])
        return levels


def _tidy(interval: float) -> float:
    """0.3 for 0.30000000000000004."""
    short = float(f"{interval:.12g}")
    return short if abs(short - interval) <= 1e-15 * interval else float(interval)
