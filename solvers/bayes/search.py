"""How a Bayesian search spends its budget.

A simulated objective is surveyed by many short runs. A Gaussian process then refines each leading basin on longer
ones, and the longest settle the matter, on fresh random numbers. An exact objective has only whole evaluations, and no
point is scored twice.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from formulations.numerics.arrays import Floats
from solvers.bayes.gaussian_process import Kernel
from solvers.bayes.surrogate import Observations, Surrogate, best_and_spread
from solvers.bayes.survey import Elites, survey
from solvers.bayes.window import Window

_MOST_DESIGN_POINTS = 200
_EXACT_ROUNDS, _MOST_EXACT_BATCH = 100, 50
# A huge budget buys more rounds, not longer runs, so that a time limit or Ctrl-C is never kept waiting.
_LONGEST_EFFORT, _LONGEST_SURVEY = 32, 1000
_FINAL_SHARE, _RIVALRY_SHARE = 0.3, 0.45
_RIVAL_ROUNDS, _NOISY_ROUNDS, _NOISY_BATCH = 3, 8, 8
_MOST_BASINS, _BASIN_STRATA, _RIVAL_TOLERANCE = 3, 2, 0.01
_INHERITED = 40  # of each stage's observations


class Model:
    """What has been seen in a window, and the Gaussian process that it gives."""

    def __init__(self, window: Window) -> None:
        self.window = window
        self.observed = Observations(np.empty((0, window.size)), np.empty(0), np.empty(0), np.empty(0))
        self._kernel = Kernel(np.full(window.size, 0.3))

    @property
    def has_feasible(self) -> bool:
        return bool(np.isfinite(self.observed.values).any())

    def add(self, added: Observations) -> None:
        self.observed = Observations(*map(np.concatenate, zip(self.observed, added, strict=True)))

    def observe(self, points: Floats, effort: float = 1.0, stream: int = 0) -> None:
        self.add(Observations(points, *self.window.score(points, effort, stream), np.full(len(points), stream)))

    def promising(self, count: int, refit: bool) -> Floats:
        if not self.has_feasible:
            return self.window.design(count)
        return self.surrogate(refit).promising(count, self.window.run.rng, self.window.snap)

    def surrogate(self, refit: bool) -> Surrogate:
        surrogate = Surrogate(self.observed, self._kernel, refit)
        self._kernel = surrogate.kernel
        return surrogate


def search_exact(window: Window, budget: int, exploration: float) -> Floats | None:
    """The best point found, if any is feasible."""
    model, seen = Model(window), set[tuple[float, ...]]()

    def observe_unseen(points: Floats, most: int) -> int:
        keys = (tuple(point.values()) for point in window.points(points))
        unseen = {key: x for key, x in zip(keys, points, strict=True) if key not in seen}
        seen.update(list(unseen)[:most])
        model.observe(np.array(list(unseen.values())[:most]).reshape(-1, window.size))
        return len(unseen)

    budget = min(budget, window.within.space.size or budget)
    spread = min(max(round(exploration * budget), 2 * window.size + 2), _MOST_DESIGN_POINTS, budget)
    observe_unseen(window.design(spread), spread)
    batch, rounds = min(math.ceil(budget / _EXACT_ROUNDS), _MOST_EXACT_BATCH), 0
    while (left := budget - len(seen)) > 0 and rounds < 20 * _EXACT_ROUNDS:
        count = min(batch, left)
        if not observe_unseen(model.promising(count + 4, refit=rounds % 3 == 0), count):
            observe_unseen(window.design(20 * count), count)
        rounds += 1
    return model.observed.points[model.observed.values.argmin()] if model.has_feasible else None


def search_noisy(window: Window, budget: float, exploration: float, finalists: int) -> None:
    """Leaves the best point as the run's recommendation."""
    run, streams = window.run, itertools.count(1)
    until = run.evaluations + budget
    stages = survey(window, min(exploration * budget, _LONGEST_SURVEY), window.locate(run.starts))
    floors = stages[-1].basins(_MOST_BASINS, _BASIN_STRATA, _RIVAL_TOLERANCE)
    if not len(floors):
        return
    models = [_model_around(floor, stages) for floor in floors]
    final = min(_FINAL_SHARE * (until - run.evaluations), _LONGEST_EFFORT * finalists)
    # The survey's own best stays in the running, in case a cliff misleads the process.
    rivals = [window.to_unit(floors[0])]
    if len(models) > 1:
        each = min(_RIVALRY_SHARE * (until - final - run.evaluations) / len(models), 8 * _LONGEST_EFFORT)
        for model in models:
            _refine(model, 0.75 * each, _RIVAL_ROUNDS, streams)
        leaders = np.array([_finalists(model, 1)[0][0] for model in models])
        order = window.score(window.from_unit(leaders), each / 4, next(streams)).values.argsort(kind="stable")
        models, rivals = [models[order[0]]], [*rivals, leaders[order[1]]]
    _refine(models[0], until - final - run.evaluations, _NOISY_ROUNDS, streams)
    own, believed, variance = _finalists(models[0], max(finalists - len(rivals), 1))
    entrants = window.from_unit(np.vstack([own, *rivals])[:finalists])
    window.recommend(entrants[believed.argmin()])
    measured, std_errors = window.score(entrants, final / len(entrants) * (1 - 1e-9), next(streams))
    # The surrogate only breaks near-ties: it counts for no more than the long runs, and not where they refute it.
    noise = std_errors[: len(own)]
    variance = np.maximum(variance, noise**2)
    trust = np.divide(noise**2, variance + noise**2, out=np.zeros(len(own)), where=variance > 0)
    surprise = np.nan_to_num(believed - measured[: len(own)], neginf=0)
    shift = trust * np.clip(surprise, -3 * noise, 3 * noise)
    measured[: len(own)] += shift - shift.mean()
    window.recommend(entrants[measured.argmin()])


def _model_around(floor: Floats, stages: list[Elites]) -> Model:
    whole = stages[0].window
    model = Model(whole.around(floor, _BASIN_STRATA + 1))
    for stage in stages:
        points, values, std_errors, streams = map(np.concatenate, zip(*stage.seen, strict=True))
        shares = whole.to_unit(points)
        inside = model.window.holds(shares)
        kept = best_and_spread(inside[values[inside].argsort(kind="stable")], _INHERITED)
        model.add(Observations(model.window.from_unit(shares[kept]), values[kept], std_errors[kept], streams[kept]))
    return model


def _refine(model: Model, budget: float, rounds: int, streams: Iterator[int]) -> None:
    for turn, effort in enumerate(_round_efforts(budget / _NOISY_BATCH, min(rounds, math.ceil(budget / 2)))):
        model.observe(model.promising(_NOISY_BATCH, refit=turn % 3 == 0), effort, next(streams))


def _round_efforts(total: float, rounds: int) -> Iterator[float]:
    """Each round's run length, growing threefold, and then as many rounds at the longest as `total` still holds."""
    growth = np.geomspace(1, 3, rounds)
    efforts = growth * min(total / growth.sum(), _LONGEST_EFFORT / 3)
    yield from efforts.tolist()
    for _ in range(int((total - efforts.sum()) / _LONGEST_EFFORT)):
        yield _LONGEST_EFFORT


def _finalists(model: Model, count: int) -> tuple[Floats, Floats, Floats]:
    """Points of the space's own unit cube, with the mean and variance that the process gives them."""
    surrogate, window = model.surrogate(refit=True), model.window
    points = np.array([surrogate.polished(x, window.run.rng, window.snap) for x in surrogate.leaders(count, 0.15)])
    return window.to_unit(points), *surrogate.belief(points)
