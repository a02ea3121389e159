"""Whether a part's successive lives on one asset grow shorter or longer.

If each repair renews, the finished lives of one history could have come in any order, whatever their distribution and
however assets differ. So the test asks whether their order goes with how early they failed.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from formulations.reliability.fitting.lives import Lives
from formulations.reliability.lifetimes import Lifetime

# One-sided levels. Wear that repairs do not undo is the dearer thing to miss.
_FASTER_BELOW, _SLOWER_BELOW = 0.01, 0.003
# A trend matters if the failure rate changes by this factor from a history's start to its end.
LEAST_CHANGE = 1.25
_FEWEST_PAIRS = 5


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
    # Failures less those expected. The cap keeps one very long life from deciding the test.
    ages = np.where(failed, (lives.lower[rows] + lives.upper[rows]) / 2, lives.lower[rows])
    surprise = failed - np.minimum(life.cumulative_hazard(ages), 4.0)
    surprise -= (np.bincount(history, surprise) / sizes)[history]
    spreads = np.bincount(history, position**2) * np.bincount(history, surprise**2)
    variance, score = float((spreads / np.maximum(sizes - 1, 1)).sum()), float(position @ surprise)
    if not variance > 1e-12:
        return None
    p_value = float(special.ndtr(-abs(score) / math.sqrt(variance)))
    matters = abs(score) >= math.log(LEAST_CHANGE) * (position @ position) * failed.mean()
    if matters and p_value < (_FASTER_BELOW if score > 0 else _SLOWER_BELOW):
        return Trend("faster" if score > 0 else "slower", p_value)
    return Trend("steady", p_value)
