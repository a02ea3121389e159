"""What a search believes about its objective, and where that says to look next. Points lie in the unit cube."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats, Indices
from solvers.bayes.gaussian_process import GaussianProcess, Kernel, expected_improvement

_MOST_POINTS = 240
_POINTS_FOR_KERNEL = 80
_CANDIDATES = 600
_SHORTLIST = 70
_BOLDNESS = 16
_ELBOW_ROOM = 0.05
_SHARED_NOISE = 0.6
_ROUGHNESS = 0.03


class Observations(NamedTuple):
    points: Floats
    values: Floats
    std_errors: Floats
    streams: Floats


class Surrogate:
    """A Gaussian process on ln(value − best + margin), so that far worse points do not drown the small differences."""

    def __init__(self, observed: Observations, kernel: Kernel, refit: bool) -> None:
        points, values, std_errors, streams = observed
        finite = np.isfinite(values)
        values = np.where(finite, values, values[finite].max() + (np.ptp(values[finite]) or abs(values[finite][0])))
        std_errors = np.where(finite, std_errors, 0)
        kept = best_and_spread(np.argsort(values, kind="stable"), _MOST_POINTS)
        self._points, values, std_errors, streams = points[kept], values[kept], std_errors[kept], streams[kept]

        excess = values - values[0]
        margin = max(np.quantile(excess, 0.3), 30 * np.median(std_errors[:10]), 1e-9 * excess[-1]) or 1.0
        warped = np.log1p(excess / margin)
        self._floor, self._margin, self._centre, self._spread = values[0], margin, warped.mean(), warped.std() or 1.0
        targets = (warped - self._centre) / self._spread
        errors = std_errors / (excess + margin) / self._spread
        # Common random numbers push the estimates of one stream the same way.
        noise = np.outer(errors, errors) * (_SHARED_NOISE * (streams[:, None] == streams))
        # Poor points need only mark their regions as poor, so their kinks and cliffs must not set the kernel.
        np.fill_diagonal(noise, errors**2 + (_ROUGHNESS * warped / self._spread) ** 2)
        if refit:
            # A crowd of points at the optimum says little about lengths, so thin it out.
            apart = np.array(
                _apart(self._points / _reach(kernel), 0.04, len(kept))
                if len(kept) > _POINTS_FOR_KERNEL
                else range(len(kept))
            )
            few = best_and_spread(apart, _POINTS_FOR_KERNEL)
            kernel = kernel.fitted(self._points[few], targets[few], noise[np.ix_(few, few)])
        self.kernel = kernel
        self._process = GaussianProcess(self.kernel, self._points, targets, noise)
        self._least_noise = (1 - _SHARED_NOISE) * float(errors[:10].min()) ** 2 + self.kernel.nugget
        self._means = self._process.mean(self._points)

    def promising(self, count: int, rng: np.random.Generator, snap: Callable[[Floats], Floats]) -> Floats:
        """A batch by expected improvement, each chosen as if those before it had been observed at their means."""
        everywhere = rng.random((_CANDIDATES // 4, self._points.shape[1]))
        candidates = snap(np.vstack([everywhere, self._around(self.leaders(6, 0.5), _CANDIDATES, rng)]))
        best = float(self._means.min())
        mean, variance = self._process.marginal(candidates)
        shortlists = [
            np.argsort(-expected_improvement(mean, _BOLDNESS**bold * variance, best))[:_SHORTLIST] for bold in (0, 1)
        ]
        nearby = snap(self._around(candidates[shortlists[0][:5]], _SHORTLIST, rng))
        candidates = np.vstack([candidates[np.union1d(*shortlists)], nearby])
        mean, covariance = self._process.joint(candidates)
        chosen: list[int] = []
        crowded, scaled = np.zeros(len(candidates), dtype=bool), candidates / _reach(self.kernel)
        for turn in range(min(count, len(candidates))):
            # Every other choice overstates the variance, as a fitted kernel is too sure that no other basin exists.
            gains = expected_improvement(mean, _BOLDNESS ** (turn % 2) * covariance.diagonal(), best)
            chosen.append(pick := int(np.where(crowded, -1, gains).argmax()))
            crowded |= np.linalg.norm(scaled - scaled[pick], axis=1) < _ELBOW_ROOM
            best = min(best, mean[pick])
            shared = covariance[pick]
            covariance = covariance - np.outer(shared, shared) / (max(shared[pick], 0) + self._least_noise)
        return candidates[chosen]

    def leaders(self, count: int, apart: float) -> Floats:
        """The observed points of lowest mean that are `apart` kernel lengths from every better one."""
        ranked = self._points[np.argsort(self._means, kind="stable")]
        return ranked[_apart(ranked / _reach(self.kernel), apart, count)]

    def polished(self, point: Floats, rng: np.random.Generator, snap: Callable[[Floats], Floats]) -> Floats:
        """A nearby point whose mean plus one standard deviation is least: good, and known to be."""
        near = np.vstack([point, snap(self._around(point[None], 200, rng, 0.08))])
        mean, variance = self._process.marginal(near)
        return near[np.argmin(mean + np.sqrt(np.maximum(variance, 0)))]

    def belief(self, points: Floats) -> tuple[Floats, Floats]:
        """The expected objective at these points and its variance, in the objective's own units."""
        mean, variance = self._process.marginal(points)
        shifted = self._margin * np.exp(mean * self._spread + self._centre)
        return self._floor - self._margin + shifted, (variance + self.kernel.nugget) * (shifted * self._spread) ** 2

    def _around(self, centres: Floats, count: int, rng: np.random.Generator, widest: float = 0.7) -> Floats:
        radii = np.exp(rng.uniform(np.log(0.005), np.log(widest), (count, 1))) * _reach(self.kernel)
        picks = np.minimum(rng.integers(len(centres), size=count), rng.integers(len(centres), size=count))
        return np.clip(centres[picks] + radii * rng.standard_normal(radii.shape), 0, 1)


def _reach(kernel: Kernel) -> Floats:
    return np.minimum(kernel.lengths, 0.7)


def _apart(ranked: Floats, distance: float, most: int) -> list[int]:
    """The rows that are further than `distance` from every earlier one taken."""
    free, taken = np.ones(len(ranked), dtype=bool), list[int]()
    while free.any() and len(taken) < most:
        taken.append(int(free.argmax()))
        free &= np.linalg.norm(ranked - ranked[taken[-1]], axis=1) > distance
    return taken


def best_and_spread(ranked: Indices, most: int) -> Indices:
    """At most this many of the ranked points: the best, and an even sample of the rest."""
    if len(ranked) <= most:
        return ranked
    best = 2 * most // 3
    return np.concatenate([ranked[:best], ranked[np.linspace(best, len(ranked) - 1, most - best).astype(int)]])
