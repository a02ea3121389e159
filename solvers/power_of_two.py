"""The textbook heuristic for repair cycles."""

import math
from typing import TYPE_CHECKING

import numpy as np

from formulations.numerics.arrays import Floats
from solvers.repair_cycle_solver import RepairCycleSolver, lineup_of
from solvers.run import Run

if TYPE_CHECKING:
    from solvers.dp.levels import Levels

_BATCH = 4096


class PowerOfTwo(RepairCycleSolver):
    """The best repair cycle whose multipliers are all powers of two: a textbook heuristic."""

    name = "power-of-two"

    def prepare(self) -> None:
        import solvers.dp.levels  # noqa: F401

    def solve(self, run: Run) -> None:
        from formulations.repair_cycle.lineup import ROUNDING, whole_steps
        from solvers.dp.chains import TIE
        from solvers.dp.levels import Levels

        lineup = lineup_of(run.problem)
        levels = Levels(lineup, run.check)
        run.prove_bound(lineup.unnested_cost_rate())
        # The best base is some life, halved until it fits the shortest, and rounded down to the step.
        bases = levels.lives / 2 ** np.ceil(np.log2(levels.lives / (levels.shortest * ROUNDING)))
        if lineup.step is not None:
            bases = whole_steps(bases, lineup.step) * lineup.step
        bases = np.unique(bases[bases > 0])[::-1]
        best = math.inf
        for start in range(0, len(bases), _BATCH):
            cost, intervals = _cheapest_doublings(levels, bases[start : start + _BATCH])
            if cost * TIE < best:
                best = run.offer(lineup.plan(intervals))
            run.check()


def _cheapest_doublings(levels: "Levels", bases: Floats) -> tuple[float, list[float]]:
    """The cost and levels of the best plan on any of these bases. `solvers.dp.levels` explains the terms."""
    from solvers.dp.chains import first_cheapest

    intervals = 2.0 ** np.arange(int(levels.longest / bases[-1]).bit_length() + 1)[:, None] * bases
    below = levels.cost_below(intervals)
    if not levels.counted:  # one more level never adds to the cost, so take every doubling
        costs = (below[1:] / intervals[1:]).sum(axis=0) + levels.total / intervals[-1]
        base = first_cheapest(costs)
        return float(costs[base]), intervals[:, base].tolist()

    def through(onward: Floats, rung: int) -> Floats:
        """The cost from this rung up, for each choice of the next; the first choice is to have no more."""
        later = below[rung + 1 :] * (1 / intervals[rung] - 1 / intervals[rung + 1 :]) + onward[rung + 1 :]
        return np.vstack([levels.total / intervals[rung], later])

    layers = [levels.total / intervals]
    while len(layers) < levels.layers:
        layers.append(np.array([through(layers[-1], rung).min(axis=0) for rung in range(len(intervals))]))
    base, rungs = first_cheapest(layers[-1][0]), [0]
    for onward in layers[-2::-1]:
        rungs.append(rungs[-1] + first_cheapest(through(onward, rungs[-1])[:, base]))
    return float(layers[-1][0, base]), intervals[rungs, base].tolist()
