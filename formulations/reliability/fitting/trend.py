"""Whether a part's successive lives on one asset grow shorter or longer.

If each repair renews, the finished lives of one history could have come in any order, whatever their distribution and
however assets differ. So the test asks whether their order goes with how early they failed.

Replacement by the calendar spoils that, since the life that it cuts short always follows a failure. Where there are
planned replacements a second test must agree, which holds whatever decides them but relies on the fitted life.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from formulations.numerics.arrays import Mask
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.lifetimes import Lifetime

# One-sided levels. Wear that repairs do not undo is the dearer thing to miss.
_FASTER_BELOW, _SLOWER_BELOW = 0.01, 0.003
# A trend matters if the failure rate changes by this factor from a history's start to its end.
LEAST_CHANGE = 1.25
_FEWEST_PAIRS = 5
# This cap on a life's hazard keeps one very long life from deciding a test.
_MOST_HAZARD = 4.0


@dataclass(frozen=True)
class Trend:
    """How failures come as a history goes on. `p_value` is one-sided, in the direction that the records lean."""

    direction: Literal["faster", "slower", "steady"]
    p_value: float


def find_trend(lives: Lives, life: Lifetime) -> Trend | None:
    """None where there are too few successive lives to tell."""
    if lives.history is None or lives.minimal_repair or not len(lives):
        return None
    order = np.argsort(lives.history, kind="stable")
    last = np.append(np.diff(lives.history[order]) != 0, True)
    rows = order[(lives.entry[order] == 0) & (lives.is_failure[order] | ~last)]
    _, starts, history, sizes = np.unique(lives.history[rows], True, True, True)
    failed = lives.is_failure[rows]
    if min(len(rows) - len(sizes), failed.sum()) < _FEWEST_PAIRS:
        return None
    position = (np.arange(len(rows)) - starts[history] + 0.5) / sizes[history] - 0.5
    # Failures less those expected.
    ages = np.where(failed, (lives.lower[rows] + lives.upper[rows]) / 2, lives.lower[rows])
    surprise = failed - np.minimum(life.cumulative_hazard(ages), _MOST_HAZARD)
    surprise -= (np.bincount(history, surprise) / sizes)[history]
    spreads = np.bincount(history, position**2) * np.bincount(history, surprise**2)
    variance, score = float((spreads / np.maximum(sizes - 1, 1)).sum()), float(position @ surprise)
    if not variance > 1e-12:
        return None
    errors = abs(score) / math.sqrt(variance)
    if not failed.all():
        errors = min(errors, math.copysign(1, score) * _by_the_clock(lives.take(order), last, life))
    p_value = float(special.ndtr(-errors))
    matters = abs(score) >= math.log(LEAST_CHANGE) * (position @ position) * failed.mean()
    if matters and p_value < (_FASTER_BELOW if score > 0 else _SLOWER_BELOW):
        return Trend("faster" if score > 0 else "slower", p_value)
    return Trend("steady", p_value)


def _by_the_clock(lives: Lives, last: Mask, life: Lifetime) -> float:
    """By how many standard errors the lives that start late in their history fail more than the fit expects.

    Rows are in order of history and time, and `last` marks each history's last.
    """
    ages = np.where(lives.is_failure, (lives.lower + lives.upper) / 2, lives.lower)
    history, watched = np.append(0, np.cumsum(last[:-1])), ages - lives.entry
    lengths = np.bincount(history, watched)
    starts = (np.cumsum(watched) - watched - (np.cumsum(lengths) - lengths)[history]) / lengths.clip(1e-300)[history]
    hazards = life.cumulative_hazard(ages) - life.cumulative_hazard(lives.entry)
    failed, expected = lives.is_failure & (hazards < _MOST_HAZARD), np.fmin(hazards, _MOST_HAZARD)
    starts -= starts @ expected / max(expected.sum(), 1e-300)
    return float(starts @ (failed - expected) / math.sqrt(max(starts**2 @ expected, 1e-300)))
