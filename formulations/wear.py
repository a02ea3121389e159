"""Wear as a Wiener process, which fails when it first reaches its limit."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from formulations.fields import NonNegative, Positive
from formulations.model import Model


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


class WearProcess(Model):
    drift: Positive
    volatility: NonNegative
    limit: Positive

    def mean_life(self) -> float:
        return self.limit / self.drift

    def isf(self, surviving: float) -> float:
        """The age that this share survives: the γ-percent life."""
        target, low, high = math.log1p(-surviving), -300.0, 80.0
        for _ in range(64):  # bisection on ln(age / mean life)
            middle = (low + high) / 2
            age = self.mean_life() * math.exp(middle)
            if log_failure_probability(self.limit, self.drift, self.volatility, age) > target:
                high = middle
            else:
                low = middle
        return self.mean_life() * math.exp(high)
