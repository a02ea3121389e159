"""The data for convergence curves and performance profiles."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from optim.comparison.trials import Reference, Trial

Effort = Literal["evaluations", "seconds"]
EFFORTS: tuple[Effort, ...] = ("evaluations", "seconds")
_MOST_POINTS = 60
_LEAST_EFFORT = 1e-9


@dataclass(frozen=True)
class Curve:
    """The gap of the best plan so far at each `effort`: the median over seeds, and the quartiles as a band.

    Each value holds until the next effort. It is infinite while too few runs have a plan.
    """

    instance: str
    solver: str
    effort: tuple[float, ...]
    median: tuple[float, ...]
    low: tuple[float, ...]
    high: tuple[float, ...]


@dataclass(frozen=True)
class Profile:
    """The `share` of a solver's runs that hit with at most `ratio` times the least effort that any run needed."""

    solver: str
    ratio: tuple[float, ...]
    share: tuple[float, ...]


def convergence_curve(reference: Reference, trials: Sequence[Trial], by: Effort) -> Curve | None:
    results = [trial.result for trial in trials if trial.result is not None]
    histories = [np.array(result.history, dtype=float).reshape(-1, 3) for result in results]
    if not any(map(len, histories)):
        return None
    column, end = EFFORTS.index(by), max(getattr(result, by) for result in results)
    efforts = _thinned(np.concatenate([*(history[:, column] for history in histories), [end]]))
    gaps = np.empty((len(histories), len(efforts)))
    for row, history in zip(gaps, histories, strict=True):
        steps = np.array([math.inf, *map(reference.gap, history[:, 2].tolist())])
        row[:] = steps[np.searchsorted(history[:, column], efforts, side="right")]
    gaps.sort(axis=0)
    last = len(gaps) - 1
    middle = gaps[last // 2] / 2 + gaps[last - last // 2] / 2
    lines = (efforts, middle, gaps[last // 4], gaps[last - last // 4])
    return Curve(reference.instance, trials[0].solver, *(tuple(line.tolist()) for line in lines))


def performance_profiles(groups: Mapping[tuple[str, str], Sequence[Trial]], by: Effort) -> list[Profile]:
    """Dolan and Moré's profiles from the trials of each instance and solver, with every instance weighing the same."""
    efforts = {
        key: [max(getattr(trial, f"{by}_to_hit"), _LEAST_EFFORT) for trial in trials] for key, trials in groups.items()
    }
    least: dict[str, float] = {}
    for (instance, _), needed in efforts.items():
        least[instance] = min([least.get(instance, math.inf), *needed])
    hits: dict[str, list[tuple[float, float]]] = {solver: [(1.0, 0.0)] for _, solver in efforts}
    for (instance, solver), needed in efforts.items():
        weight = 1 / len(needed) / len(least)
        hits[solver] += [(effort / least[instance], weight) for effort in needed if effort < math.inf]
    profiles = []
    for solver, pairs in hits.items():
        ratios, weights = np.array(sorted(pairs)).T
        shown = _thinned(ratios)
        shares = np.cumsum(weights)[np.searchsorted(ratios, shown, side="right") - 1].round(12)
        profiles.append(Profile(solver, tuple(shown.tolist()), tuple(shares.tolist())))
    return profiles


def _thinned(values: np.ndarray) -> np.ndarray:
    """The distinct values in order or, where they are many, an even choice of them that includes both ends."""
    distinct = np.unique(values)
    return distinct[np.linspace(0, len(distinct) - 1, min(len(distinct), _MOST_POINTS)).round().astype(int)]
