"""The drift and volatility of a Wiener process, from readings at uneven times.

An increment Δx over Δt is normal with mean μΔt and variance σ²Δt, so the estimates and their intervals are exact.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from formulations.numerics.arrays import Floats, Indices
from formulations.reliability.evidence import CONFIDENCE
from formulations.reliability.fitting.maximum import NoMaximum

FEW_INCREMENTS = 10
# Intervals widen on weaker evidence than a warning needs, or they would be too narrow whenever the test just missed.
_WIDEN_BELOW, _WARN_BELOW = 0.1, 0.01
_TAIL = (1 - CONFIDENCE) / 2


@dataclass(frozen=True, eq=False)
class Readings:
    """In order of `path`, numbered from 0, and within a path at rising times. A path is one part's wear."""

    path: Indices
    time: Floats
    wear: Floats


@dataclass(frozen=True, eq=False)
class WearEstimate:
    """`same_drift_p_value` tests whether all paths share one drift; it is None where there are too few to tell."""

    drift: float
    volatility: float
    log_likelihood: float | None
    intervals: Mapping[str, tuple[float, float]]
    interval_method: str
    increments: int
    same_drift_p_value: float | None
    warnings: tuple[str, ...]


class _Variation(NamedTuple):
    """Analysis of variance: estimates of σ² from within the paths and from between them."""

    within: float
    between: float
    p_value: float


def estimate_wear(readings: Readings) -> WearEstimate:
    joined = np.diff(readings.path) == 0
    spans, rises = np.diff(readings.time)[joined], np.diff(readings.wear)[joined]
    if (count := len(spans)) < 2:
        raise NoMaximum(
            f"a fit needs at least two increments between readings of the same part, and there are {count}; "
            "if parts start from no wear, give each a row that says so"
        )
    path = np.unique(readings.path[1:][joined], return_inverse=True)[1]
    durations = np.bincount(path, spans).astype(float)
    drift = float(rises.sum() / spans.sum())
    residuals = (rises - drift * spans) / np.sqrt(spans)
    if np.abs(rises - drift * spans).max() <= 1e-12 * np.abs(readings.wear).max():
        residuals = np.zeros(count)  # what is left is rounding error
    squares = float(residuals @ residuals)
    volatility = math.sqrt(squares / count)
    drifts = _around(drift, squares / (count - 1) / spans.sum(), count - 1)
    volatilities = _volatility_interval(squares, count - 1)
    variation = _variation(path, spans, rises) if squares else None
    widened = variation is not None and variation.p_value < _WIDEN_BELOW
    if variation and widened:
        wide = _around(drift, _random_drift_variance(variation, durations), len(durations) - 1)
        drifts = (min(drifts[0], wide[0]), max(drifts[1], wide[1]))
        # From the scatter of one path about its own drift, up to what would explain the scatter between whole paths.
        freedom = count - len(durations)
        least = _volatility_interval(variation.within * freedom, freedom)[0]
        volatilities = (min(volatilities[0], least), max(volatilities[1], math.sqrt(variation.between)))
    log_likelihood = (
        -(count * math.log(2 * math.pi * math.e * squares / count) + np.log(spans).sum()) / 2 if squares else None
    )
    return WearEstimate(
        drift,
        volatility,
        None if log_likelihood is None else float(log_likelihood),
        {"drift": drifts, "volatility": volatilities},
        "random-drift" if widened else "exact",
        count,
        variation.p_value if variation else None,
        tuple(_warnings(drifts, residuals, path, variation)),
    )


def _around(estimate: float, variance: float, freedom: int) -> tuple[float, float]:
    reach = float(special.stdtrit(freedom, 1 - _TAIL)) * math.sqrt(variance)
    return estimate - reach, estimate + reach


def _volatility_interval(squares: float, freedom: int) -> tuple[float, float]:
    return math.sqrt(squares / special.chdtri(freedom, _TAIL)), math.sqrt(squares / special.chdtri(freedom, 1 - _TAIL))


def _variation(path: Indices, spans: Floats, rises: Floats) -> _Variation | None:
    durations = np.bincount(path, spans)
    paths, freedom = len(durations), len(spans) - len(durations)
    if paths < 2 or freedom < 1:
        return None
    own_drifts = np.bincount(path, rises) / durations
    within = float(((rises - own_drifts[path] * spans) ** 2 / spans).sum()) / freedom
    between = float(durations @ (own_drifts - rises.sum() / spans.sum()) ** 2) / (paths - 1)
    return _Variation(within, between, float(special.fdtrc(paths - 1, freedom, between / within)) if within else 0.0)


def _random_drift_variance(variation: _Variation, durations: Floats) -> float:
    """Of the pooled drift, when each path has a drift of its own with variance τ², estimated by moments."""
    total, concentration = float(durations.sum()), float(((durations / durations.sum()) ** 2).sum())
    spread = (variation.between - variation.within) * (len(durations) - 1) / (total * max(1 - concentration, 1e-15))
    return variation.within / total + max(spread, 0.0) * concentration


def _warnings(drifts: tuple[float, float], residuals: Floats, path: Indices, variation: _Variation | None) -> list[str]:
    found = []
    if len(residuals) < FEW_INCREMENTS:
        found.append(f"The fit rests on only {len(residuals)} increments: trust the intervals, not the estimates.")
    if not residuals.any():
        found.append("The readings lie exactly on straight lines, so they show no volatility and give no intervals.")
    if drifts[1] < 0:
        found.append("The readings fall with time. An instance needs wear that rises: record the amount lost.")
    elif drifts[0] <= 0:
        found.append("The readings do not show that wear grows: the interval of the drift includes 0.")
    if variation and variation.p_value < _WARN_BELOW:
        found.append(
            f"The units differ more than one Wiener process explains (p = {max(variation.p_value, 1e-300):.1g}): some "
            "wear steadily faster than others, so lives will scatter more than the fit says. The intervals are widened."
        )
    # An error in one reading adds to one increment what it takes from the next.
    products = (residuals[1:] * residuals[:-1])[np.diff(path) == 0]
    if products.sum() < -3 * math.sqrt(products @ products):
        found.append(
            "Large increments tend to be followed by small ones, as with errors of measurement. "
            "The volatility includes those errors, and so overstates that of the wear."
        )
    return found
