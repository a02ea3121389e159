"""Gaussian-process regression with a Matérn 5/2 kernel and a known noise for each observation.

scikit-learn's gives the same predictions, and the tests hold this one to it. Importing and fitting that one would
double the time of a whole solve, and it cannot discount the variance for the rest of a batch.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize, special

from formulations.numerics.arrays import Floats

_LOG_LENGTH_BOUNDS = (math.log(0.005), math.log(20))
_TYPICAL_LOG_LENGTH, _LOG_LENGTH_SPREAD = math.log(0.3), 1.5


@dataclass(frozen=True, eq=False)
class Kernel:
    """`nugget` is variance that neither the kernel nor the known noise explains, such as that of kinks."""

    lengths: Floats
    variance: float = 1.0
    nugget: float = 1e-3

    def __call__(self, left: Floats, right: Floats) -> Floats:
        a, b = left * (math.sqrt(5) / self.lengths), right * (math.sqrt(5) / self.lengths)
        # In place, since making these large arrays costs more than their arithmetic.
        covariance = (-2 * a) @ b.T
        covariance += (a * a).sum(axis=1)[:, None]
        covariance += (b * b).sum(axis=1)
        distance = np.sqrt(np.maximum(covariance, 0, out=covariance))
        covariance /= 3
        covariance += distance
        covariance += 1
        covariance *= np.exp(np.subtract(math.log(self.variance), distance, out=distance), out=distance)
        return covariance

    def fitted(self, points: Floats, values: Floats, noise: Floats) -> "Kernel":
        """The most probable kernel for values of mean 0 and spread about 1, starting from this one."""
        offsets = 5 * (points[:, None, :] - points[None, :, :]) ** 2

        def loss(logs: Floats) -> tuple[float, Floats]:
            inverse_squares, variance, nugget = np.exp(-2 * logs[:-2]), math.exp(logs[-2]), math.exp(logs[-1])
            squared = offsets @ inverse_squares
            distance = np.sqrt(squared)
            decay = variance * np.exp(-distance)
            covariance = (1 + distance + squared / 3) * decay
            factor = _cholesky(covariance + noise + nugget * np.eye(len(values)))
            inverse = linalg.cho_solve((factor, True), np.eye(len(values)), check_finite=False)
            weights = inverse @ values
            slope = (inverse - np.outer(weights, weights)) / 2
            by_length = np.tensordot(slope * decay * (1 + distance) / 3, offsets, 2) * inverse_squares
            unusual = (logs[:-2] - _TYPICAL_LOG_LENGTH) / _LOG_LENGTH_SPREAD
            total = weights @ values / 2 + np.log(factor.diagonal()).sum() + unusual @ unusual / 2
            by_size = [(slope * covariance).sum(), slope.trace() * nugget]
            return total, np.array([*(by_length + unusual / _LOG_LENGTH_SPREAD), *by_size])

        start = np.log([*self.lengths, self.variance, self.nugget])
        bounds = [*[_LOG_LENGTH_BOUNDS] * len(self.lengths), (-3, 4), (-12, 0)]
        found = optimize.minimize(loss, start, jac=True, bounds=bounds, method="L-BFGS-B", options={"maxfun": 15}).x
        return Kernel(np.exp(found[:-2]), math.exp(found[-2]), math.exp(found[-1]))


class GaussianProcess:
    """The posterior of a function of prior mean 0, given values whose noise has this covariance."""

    def __init__(self, kernel: Kernel, points: Floats, values: Floats, noise: Floats) -> None:
        self._kernel, self._points = kernel, points
        self._factor = _cholesky(kernel(points, points) + noise + kernel.nugget * np.eye(len(values)))
        self._weights = linalg.cho_solve((self._factor, True), values, check_finite=False)

    def mean(self, points: Floats) -> Floats:
        return self._kernel(points, self._points) @ self._weights

    def joint(self, points: Floats) -> tuple[Floats, Floats]:
        """The mean and covariance at some points."""
        between = self._kernel(self._points, points)
        explained = linalg.solve_triangular(self._factor, between, lower=True, check_finite=False)
        return self._weights @ between, self._kernel(points, points) - explained.T @ explained

    def marginal(self, points: Floats) -> tuple[Floats, Floats]:
        """The mean and variance at many points."""
        between = self._kernel(self._points, points)
        explained = linalg.solve_triangular(self._factor, between, lower=True, check_finite=False)
        return self._weights @ between, self._kernel.variance - (explained * explained).sum(axis=0)


def expected_improvement(mean: Floats, variance: Floats, best: float) -> Floats:
    spread = np.sqrt(np.maximum(variance, 1e-18))
    z = (best - mean) / spread
    return spread * (z * special.ndtr(z) + np.exp(-z * z / 2) / math.sqrt(2 * math.pi))


def _cholesky(covariance: Floats) -> Floats:
    return linalg.cholesky(covariance + 1e-9 * np.diag(covariance.diagonal()), lower=True, check_finite=False)
