"""Wear as a Wiener process, which fails when it first reaches its limit."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from formulations.core.fields import NonNegative, Positive
from formulations.core.model import Model
from formulations.numerics.arrays import Floats
from formulations.numerics.roots import crossings


def log_failure_probability(gap: ArrayLike, drift: ArrayLike, volatility: ArrayLike, time: ArrayLike) -> Floats:
    """ln(1 − R): the inverse-Gaussian probability that wear rises by `gap` at some moment within `time`.

    1 − R = Φ((μt − a)/σ√t) + exp(2μa/σ²)·Φ(−(μt + a)/σ√t). The exponential overflows, so the second term is written
    with the scaled complementary error function, in which the two large exponents have cancelled.
    """
    ahead, expected = np.maximum(gap, 0.0), np.multiply(drift, time)
    spread = np.maximum(np.multiply(volatility, np.sqrt(time)), 1e-100 * (ahead + expected))
    z = (expected - ahead) / spread
    reflected = np.log(special.erfcx((expected + ahead) / spread / math.sqrt(2)) / 2) - z * z / 2
    return np.minimum(np.logaddexp(special.log_ndtr(z), reflected), 0.0)


def gamma_percent_life(drift: ArrayLike, volatility: ArrayLike, limit: ArrayLike, surviving: ArrayLike) -> Floats:
    """The age that the share `surviving` reaches, for many processes at once."""
    mean_life, target = np.divide(limit, drift), np.log1p(np.negative(surviving))

    def margin(log_age: Floats) -> Floats:
        return target - log_failure_probability(limit, drift, volatility, mean_life * np.exp(log_age))

    youngest = np.full(np.broadcast(mean_life, volatility, target).shape, -300.0)  # ln(age / mean life)
    return mean_life * np.exp(crossings(margin, youngest, youngest + 380, halvings=64))


def gap_at_reliability(drift: Floats, volatility: Floats, time: ArrayLike, reliability: Floats) -> Floats:
    """How far below its limit the wear must be to survive `time` with this chance."""
    target = np.log1p(-np.clip(reliability, 1e-300, 1 - 2**-53))
    expected, spread = drift * np.asarray(time), volatility * np.sqrt(time)
    # The peak within an interval is likelier to pass a level than the end is, and at most twice as likely.
    near = np.maximum(expected - spread * special.ndtri_exp(target), 0.0)
    far = expected - spread * special.ndtri_exp(target - np.log(2))
    return crossings(lambda gap: log_failure_probability(gap, drift, volatility, time) - target, near, far, halvings=8)


class WearProcess(Model):
    drift: Positive
    volatility: NonNegative
    limit: Positive

    def mean_life(self) -> float:
        return self.limit / self.drift
