"""Roots to a relative tolerance, so that no time scale is assumed."""

from collections.abc import Callable
from typing import Any

import numpy as np

from formulations.numerics.arrays import Floats

ROOT_TOLERANCE = 1e-12
_INTERPOLATIONS = 5


def crossing(function: Callable[[Any], Any], low: float, high: float, tolerance: float = ROOT_TOLERANCE) -> float:
    """Where `function` changes sign between two points. If rounding hides the change, the point nearer to it."""
    from scipy.optimize import brentq

    try:
        return float(brentq(function, low, high, xtol=1e-300, rtol=tolerance, maxiter=1500, disp=False))
    except ValueError:
        return float(low if abs(function(low)) < abs(function(high)) else high)


def crossings(falling: Callable[[Floats], Floats], low: Floats, high: Floats, halvings: int) -> Floats:
    """Where each element of a falling function passes 0, in a fixed number of calls, and so with little overhead.

    Halves the brackets, which must be often enough to leave the function nearly straight in them, then interpolates.
    """
    at_low, at_high = falling(low), falling(high)
    for step in range(halvings + _INTERPOLATIONS):
        fall = at_low - at_high
        share = 0.5 if step < halvings else np.clip(at_low / np.where(fall > 0, fall, np.inf), 0, 1)
        point = low + share * (high - low)
        found = falling(point)
        low, at_low = np.where(found > 0, (point, found), (low, at_low))
        high, at_high = np.where(found > 0, (high, at_high), (point, found))
    return point
