"""The share failed by each age, with no distribution assumed: what a probability plot sets a fit against."""

from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats, Indices
from formulations.reliability.fitting.lives import Lives

_MOST_ROWS_WITH_INTERVALS = 5000
_MOST_ITERATIONS = 3000


class Steps(NamedTuple):
    """The share `failed` by each of the `ages` at which it rises, of units that reached the earliest entry."""

    ages: Floats
    failed: Floats


def share_failed(lives: Lives) -> Steps:
    """Kaplan and Meier's estimate with late entry or, where failures lie between inspections, Turnbull's."""
    if (lives.is_failure & (lives.lower < lives.upper)).any():
        ages, hazards = _turnbull(lives.thinned(_MOST_ROWS_WITH_INTERVALS))
    else:
        ages, hazards = _kaplan_meier(lives)
    rises = hazards > 1e-7 * hazards.max() / len(hazards)
    return Steps(ages[rises], 1 - np.cumprod(1 - hazards)[rises])


def _kaplan_meier(lives: Lives) -> tuple[Floats, Floats]:
    ages, place = np.unique(lives.upper[lives.is_failure], return_inverse=True)
    entered, passed = _places(lives, ages)
    at_risk = _covering(entered, passed + lives.is_failure, lives.count, len(ages))
    return ages, np.bincount(place, lives.count[lives.is_failure]) / at_risk


def _turnbull(lives: Lives) -> tuple[Floats, Floats]:
    """Self-consistency, in terms of hazards so that late entry needs no correction.

    Each failure is shared among the ages that it may have had, and Kaplan and Meier's estimate is taken of the result.
    """
    failed = lives.is_failure
    ages = np.unique(lives.upper[failed])
    entered, passed = _places(lives, ages)
    first, last, count = passed[failed], np.searchsorted(ages, lives.upper[failed]) + 1, lives.count[failed]
    surely_at_risk = _covering(entered, passed, lives.count, len(ages))
    unresolved = np.cumsum(np.bincount(first, count, len(ages)))
    hazards = 1 / np.arange(len(ages) + 1.0, 1, -1)
    for _ in range(_MOST_ITERATIONS):
        surviving = np.concatenate([[1.0], np.cumprod(1 - np.minimum(hazards, 1 - 1e-6))])
        weights = count / np.maximum(surviving[first] - surviving[last], 1e-300)
        failures = np.maximum(-np.diff(surviving) * _covering(first, last, weights, len(ages)), 0)
        at_risk = surely_at_risk + unresolved - np.cumsum(failures) + failures
        before, hazards = hazards, np.minimum(failures / np.maximum(at_risk, 1e-300), 1)
        if np.abs(hazards - before).sum() < 1e-9:
            break
    return ages, hazards


def _places(lives: Lives, ages: Floats) -> tuple[Indices, Indices]:
    """For each row, how many of the ages came before it was watched, and how many it is known to have outlived."""
    passed = np.searchsorted(ages, lives.lower, side="right") - (lives.lower == lives.upper)
    return np.minimum(np.searchsorted(ages, lives.entry, side="right"), passed), passed


def _covering(starts: Indices, stops: Indices, weights: Floats, length: int) -> Floats:
    """At each place, the weight of the ranges [start, stop) that hold it."""
    return np.cumsum(np.bincount(starts, weights, length + 1) - np.bincount(stops, weights, length + 1))[:length]
