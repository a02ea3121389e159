"""Roots to a relative tolerance, so that no time scale is assumed."""

from collections.abc import Callable
from typing import Any

ROOT_TOLERANCE = 1e-12


def crossing(function: Callable[[Any], Any], low: float, high: float, tolerance: float = ROOT_TOLERANCE) -> float:
    """Where `function` changes sign between two points. If rounding hides the change, the point nearer to it."""
    from scipy.optimize import brentq

    try:
        return float(brentq(function, low, high, xtol=1e-300, rtol=tolerance, maxiter=1500, disp=False))
    except ValueError:
        return float(low if abs(function(low)) < abs(function(high)) else high)
