"""What a search believes about its objective, and where that says to look next. Points lie in the unit cube."""

from collections.abc import Callable

import numpy as np

from formulations.lifetimes import Floats
from solvers.bayes.gaussian_process import GaussianProcess, Kernel, expected_improvement

_MOST_POINTS = 400
_POINTS_FOR_KERNEL = 100
_CANDIDATES = 600
_SHORTLIST = 150


class Surrogate:
    """A Gaussian process on ln(value − best + margin), so that far worse points do not drown the small differences."""

    def __init__(self, points: Floats, values: Floats, std_errors: Floats, kernel: Kernel, refit: bool) -> None:
        finite = np.isfinite(values)
        values = np.where(finite, values, values[finite].max() + (np.ptp(values[finite]) or abs(values[finite][0])))
        std_errors = np.where(finite, std_errors, 0)
        order = np.argsort(values, kind="stable")
        if len(order) > _MOST_POINTS:  # the best, and an even sample of the rest
            half = _MOST_POINTS // 2
            order = np.concatenate([order[:half], order[np.linspace(half, len(order) - 1, half).astype(int)]])
        self._points, values, std_errors = points[order], values[order], std_errors[order]

        excess = values - values[0]
        margin = max(np.quantile(excess, 0.3), 4 * np.median(std_errors[:10]), 1e-9 * excess[-1]) or 1.0
        warped = np.log1p(excess / margin)
        self._floor, self._margin, self._centre, self._spread = values[0], margin, warped.mean(), warped.std() or 1.0
        targets = (warped - self._centre) / self._spread
        noise = (std_errors / (excess + margin) / self._spread) ** 2
        few = slice(_POINTS_FOR_KERNEL)
        self.kernel = kernel.fitted(self._points[few], targets[few], noise[few]) if refit else kernel
        # The kernel was fitted to the best points. The rest need only mark their regions as poor.
        noise[_POINTS_FOR_KERNEL:] += 0.01
        self._process = GaussianProcess(self.kernel, self._points, targets, noise)
        self._least_noise = float(noise[:10].min()) + self.kernel.nugget
        self._means = self._process.mean(self._points)

    def promising(self, count: int, rng: np.random.Generator, snap: Callable[[Floats], Floats]) -> Floats:
        """A batch by expected improvement, each chosen as if those before it had been observed at their means."""
        everywhere = rng.random((_CANDIDATES // 4, self._points.shape[1]))
        candidates = snap(np.vstack([everywhere, self._around(self.leaders(6, 0.5), _CANDIDATES, rng)]))
        best = float(self._means.min())
        gains = expected_improvement(*self._process.marginal(candidates), best)
        candidates = candidates[np.argsort(-gains)[:_SHORTLIST]]
        candidates = np.vstack([candidates, snap(self._around(candidates[:5], _SHORTLIST // 2, rng))])
        mean, covariance = self._process.joint(candidates)
        chosen: list[int] = []
        for _ in range(min(count, len(candidates))):
            gains = expected_improvement(mean, covariance.diagonal(), best)
            gains[chosen] = -1
            chosen.append(pick := int(gains.argmax()))
            best = min(best, mean[pick])
            shared = covariance[pick]
            covariance = covariance - np.outer(shared, shared) / (max(shared[pick], 0) + self._least_noise)
        return candidates[chosen]

    def leaders(self, count: int, apart: float) -> Floats:
        """The observed points of lowest mean that are `apart` kernel lengths from every better one."""
        ranked = self._points[np.argsort(self._means, kind="stable")]
        leaders = []
        while len(ranked) and len(leaders) < count:
            leaders.append(ranked[0])
            ranked = ranked[np.linalg.norm((ranked - ranked[0]) / self._reach(), axis=1) > apart]
        return np.array(leaders)

    def polished(self, point: Floats, rng: np.random.Generator, snap: Callable[[Floats], Floats]) -> Floats:
        """A nearby point whose mean plus one standard deviation is least: good, and known to be."""
        for _ in range(3):
            near = np.vstack([point, snap(self._around(point[None], 100, rng))])
            mean, variance = self._process.marginal(near)
            point = near[np.argmin(mean + np.sqrt(np.maximum(variance, 0)))]
        return point

    def belief(self, points: Floats) -> tuple[Floats, Floats]:
        """The expected objective at these points and its variance, in the objective's own units."""
        mean, variance = self._process.marginal(points)
        shifted = self._margin * np.exp(mean * self._spread + self._centre)
        return self._floor - self._margin + shifted, (variance + self.kernel.nugget) * (shifted * self._spread) ** 2

    def _reach(self) -> Floats:
        return np.minimum(self.kernel.lengths, 0.7)

    def _around(self, centres: Floats, count: int, rng: np.random.Generator) -> Floats:
        radii = np.exp(rng.uniform(np.log(0.005), np.log(0.7), (count, 1))) * self._reach()
        picks = np.minimum(rng.integers(len(centres), size=count), rng.integers(len(centres), size=count))
        return np.clip(centres[picks] + radii * rng.standard_normal(radii.shape), 0, 1)
