"""How a Bayesian search spends its budget.

A simulated objective is explored by many short runs, refined by longer ones, and settled by the longest, on fresh
random numbers. An exact one has only whole evaluations, and no point is scored twice.
"""

import math
from collections.abc import Iterator

import numpy as np

from formulations.core.space import Integer, Point, Subspace
from formulations.numerics.arrays import Floats
from formulations.problem import Estimates
from solvers.bayes.gaussian_process import Kernel
from solvers.bayes.surrogate import Observations, Surrogate
from solvers.run import Run

_MOST_DESIGN_POINTS = 200
# A huge budget buys more rounds, not longer runs, so that a time limit or Ctrl-C is never kept waiting.
_SHORTEST_EFFORT, _LONGEST_EFFORT = 1 / 16, 32
_FINAL_SHARE = 0.15
_NOISY_ROUNDS, _NOISY_BATCH = 16, 8
_EXACT_ROUNDS, _MOST_EXACT_BATCH = 100, 50


def _round_efforts(total: float, rounds: int) -> Iterator[float]:
    """Each round's run length, growing sixfold, and then as many rounds at the longest as `total` still holds."""
    growth = np.geomspace(1, 6, rounds)
    efforts = growth * min(total / growth.sum(), _LONGEST_EFFORT / 6)
    yield from efforts.tolist()
    for _ in range(int((total - efforts.sum()) / _LONGEST_EFFORT)):
        yield _LONGEST_EFFORT


class BayesianSearch:
    def __init__(self, run: Run, within: Subspace, exploration: float, finalists: int) -> None:
        self._run, self._space, self._lift = run, within.space, within.lift
        self._exploration, self._finalists = exploration, finalists
        self._observed = Observations(np.empty((0, len(self._space))), np.empty(0), np.empty(0), np.empty(0))
        self._seen: set[tuple[float, ...]] = set()
        self._kernel = Kernel(np.full(len(self._space), 0.3))

    def spend(self, budget: float) -> Point | None:
        """Search with this many evaluations, and return the best point of the full space, if any is feasible."""
        best = self._search_noisy(budget) if self._run.problem.simulated else self._search_exact(int(budget))
        return None if best is None else self._point(best)

    def _search_exact(self, budget: int) -> Floats | None:
        budget = min(budget, self._space.size or budget)
        spread = min(max(round(self._exploration * budget), 2 * len(self._space) + 2), _MOST_DESIGN_POINTS)
        self._observe(self._design(min(budget, spread)))
        batch, rounds = min(math.ceil(budget / _EXACT_ROUNDS), _MOST_EXACT_BATCH), 0
        while (left := budget - len(self._observed.values)) > 0 and rounds < 20 * _EXACT_ROUNDS:
            count = min(batch, left)
            if not self._observe(self._next(count + 4, refit=rounds % 3 == 0), most=count):
                self._observe(self._design(20 * count), most=count)
            rounds += 1
        return (
            self._observed.points[self._observed.values.argmin()] if np.isfinite(self._observed.values).any() else None
        )

    def _search_noisy(self, budget: float) -> Floats | None:
        exploring = min(self._exploration * budget, _MOST_DESIGN_POINTS)
        final = min(_FINAL_SHARE * budget, _LONGEST_EFFORT * self._finalists)
        count = min(max(round(exploring / _SHORTEST_EFFORT), 1), _MOST_DESIGN_POINTS)
        self._observe(self._design(count), exploring / count)
        efforts = _round_efforts((budget - exploring - final) / _NOISY_BATCH, min(_NOISY_ROUNDS, math.ceil(budget / 4)))
        stream = 1
        for stream, effort in enumerate(efforts, 1):
            self._observe(self._next(_NOISY_BATCH, refit=stream % 3 == 1), effort, stream)
        return self._choose_among_finalists(final, stream + 1) if np.isfinite(self._observed.values).any() else None

    def _choose_among_finalists(self, budget: float, stream: int) -> Floats:
        surrogate, rng = self._surrogate(refit=True), self._run.rng
        leaders = surrogate.leaders(max(self._finalists - 1, 1), 0.15)
        finalists = np.array(
            [*(surrogate.polished(x, rng, self._snap) for x in leaders), leaders[0]][: self._finalists]
        )
        believed, variance = surrogate.belief(finalists)
        self._run.recommend(self._point(finalists[believed.argmin()]))
        measured, std_errors = self._score(finalists, budget / len(finalists), stream)
        # The surrogate only breaks near-ties: it counts for no more than the long runs, and not where they refute it.
        variance = np.maximum(variance, std_errors**2)
        trust = np.divide(std_errors**2, variance + std_errors**2, out=np.zeros(len(variance)), where=variance > 0)
        surprise = np.nan_to_num(believed - measured, neginf=0)
        best = finalists[np.argmin(measured + trust * np.clip(surprise, -3 * std_errors, 3 * std_errors))]
        self._run.recommend(self._point(best))
        return best

    def _next(self, count: int, refit: bool) -> Floats:
        if not np.isfinite(self._observed.values).any():
            return self._design(count)
        return self._surrogate(refit).promising(count, self._run.rng, self._snap)

    def _surrogate(self, refit: bool) -> Surrogate:
        surrogate = Surrogate(self._observed, self._kernel, refit)
        self._kernel = surrogate.kernel
        return surrogate

    def _design(self, count: int) -> Floats:
        """A Latin hypercube."""
        rng = self._run.rng
        strata = rng.permuted(np.tile(np.arange(count), (len(self._space), 1)), axis=1).T
        return self._snap((strata + rng.random(strata.shape)) / count)

    def _snap(self, points: Floats) -> Floats:
        """Whole-number and fixed variables moved to the coordinates of their values."""
        for column, variable in enumerate(self._space):
            if isinstance(variable, Integer) or variable.low == variable.high:
                points[:, column] = [variable.to_unit(variable.from_unit(share)) for share in points[:, column]]
        return points

    def _observe(self, points: Floats, effort: float = 1.0, stream: int = 0, most: int | None = None) -> int:
        if not self._run.problem.simulated:
            unseen = {key: x for x in points if (key := tuple(self._space.from_unit(x).values())) not in self._seen}
            points = np.array(list(unseen.values())[:most]).reshape(-1, len(self._space))
            self._seen.update(list(unseen)[:most])
        added = (points, *self._score(points, effort, stream), np.full(len(points), stream))
        self._observed = Observations(*map(np.concatenate, zip(self._observed, added, strict=True)))
        return len(points)

    def _score(self, points: Floats, effort: float, stream: int = 0) -> Estimates:
        return self._run.score([self._point(shares) for shares in points], effort, stream)

    def _point(self, shares: Floats) -> Point:
        return self._lift(self._space.from_unit(shares))
