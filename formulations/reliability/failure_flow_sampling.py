"""Simulated failures of parts that are mended and not renewed, for cross-checks."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from formulations.numerics.arrays import Floats
from formulations.reliability.lifetimes import Lifetime

_FIRST_BATCH, _LAST_BATCH = 1_000, 1_024_000


def batch_sizes(keep_going: Callable[[], bool]) -> Iterator[int]:
    """Small at first, since some SciPy distributions take a millisecond a draw."""
    size = _FIRST_BATCH
    yield size
    while size < _LAST_BATCH and keep_going():
        size *= 2
        yield size


def pooled_failure_ages(life: Lifetime, until: float, size: int, rng: np.random.Generator) -> tuple[Floats, float]:
    """The ages at failure in a fleet that is watched from new up to `until`, and the number of parts in that fleet.

    The fleet is as large as gives about `size` failures, so that rare ones are seen too. Its size is NaN where the
    lifetime cannot be sampled as far as `until`.
    """
    expected = max(float(life.cumulative_hazard(until)), 1e-200)
    if expected > 1e200 or not np.isfinite(life.age_at_hazard(expected)):
        return np.empty(0), math.nan
    parts = size / expected
    ages = life.age_at_hazard(np.cumsum(rng.standard_exponential(size + size // 4)) / parts)
    return ages[ages <= until], parts
