"""Wear as a Wiener process, which fails when it first reaches its limit."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from formulations.core.fields import NonNegative, Positive
from formulations.core.model import Model


def log_failure_probability(
    gap: ArrayLike, drift: ArrayLike, volatility: ArrayLike, time: ArrayLike
) -> NDArray[np.float64]:
    """ln(1 − R): the inverse-Gaussian probability that wear rises by `gap` at some moment within `time`.

    1 − R = Φ((μt − a)/σ√t) + exp(2μa/σ²)·Φ(−(μt + a)/σ√t). The exponential overflows, so the second term is written
    with the scaled complementary error function, in which the two large exponents have cancelled.
    """
    ahead, expected = np.maximum(gap, 0.0), np.multiply(drift, time)
    spread = np.maximum(np.multiply(volatility, np.sqrt(time)), 1e-100 * (ahead + expected))
    z = (expected - ahead) / spread
    reflected = np.log(special.erfcx((expected + ahead) / spread / math.sqrt(2)) / 2) - z * z / 2
    return np.minimum(np.logaddexp(special.log_ndtr(z), reflected), 0.0)


def gamma_percent_life(
    drift: ArrayLike, volatility: ArrayLike, limit: ArrayLike, surviving: ArrayLike
) -> NDArray[np.float64]:
    """The age that the share `surviving` reaches, for many processes at once."""
    mean_life, target = np.divide(limit, drift), np.log1p(np.negative(surviving))
    low, high = np.array(-300.0), np.array(80.0)
    for _ in range(64):  # bisection on ln(age / mean life)
        middle = (low + high) / 2
        too_old = log_failure_probability(limit, drift, volatility, mean_life * np.exp(middle)) > target
        low, high = np.where(too_old, low, middle), np.where(too_old, middle, high)
    return mean_life * np.exp(high)


class WearProcess(Model):
    drift: Positive
    volatility: NonNegative
    limit: Positive

    def mean_life(self) -> float:
        return self.limit / self.drift
