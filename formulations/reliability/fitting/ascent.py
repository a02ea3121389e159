"""Newton's method from many starts at once. SciPy's optimisers take one at a time, and mostly pay for overhead."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats, Indices, Mask


class Surface(NamedTuple):
    """At each of several points: the height, its gradient, minus its Hessian, and each variable's natural step."""

    height: Floats
    slope: Floats
    information: Floats
    units: Floats


class Summits(NamedTuple):
    points: Floats
    heights: Floats
    information: Floats
    reached: Mask

    def take(self, rows: Indices | Mask) -> "Summits":
        return Summits(self.points[rows], self.heights[rows], self.information[rows], self.reached[rows])


def ascend(
    surface: Callable[[Floats, Indices], Surface],
    starts: Floats,
    hopeless: Callable[[Floats], Mask] | None = None,
    steps: int = 60,
    tolerance: float = 1e-10,
) -> Summits:
    """The local maximum above each start. `surface` gets points, and the numbers of the starts that they came from.

    Steps are damped as by Levenberg and Marquardt. A start ends once a step promises less than `tolerance`.
    """
    points, going = starts.copy(), np.arange(len(starts))
    height, slope, information, units = surface(points, going)
    radius, reached = np.ones(len(points)), np.zeros(len(points), dtype=bool)
    for _ in range(steps):
        going = going[np.isfinite(height[going] + information[going].sum(axis=(1, 2))) & (radius[going] > 1e-7)]
        scale = units[going]
        curvatures, axes = np.linalg.eigh(information[going] * scale[:, :, None] * scale[:, None, :])
        pull = np.einsum("sij,si->sj", axes, slope[going] * scale)
        damped = pull / (np.abs(curvatures) + np.abs(pull) / radius[going, None] + 1e-12)
        reached[going] = (pull * damped).sum(axis=1) < tolerance + 1e-13 * np.abs(height[going])
        onward = ~reached[going]
        trial, going = (points[going] + np.einsum("sij,sj->si", axes, damped) * scale)[onward], going[onward]
        if not len(going):
            break
        found = surface(trial, going)
        better = found.height >= height[going]
        for kept, new in zip((points, height, slope, information, units), (trial, *found), strict=True):
            kept[going[better]] = new[better]
        taken = np.abs(damped[onward]).max(axis=1)
        radius[going] = np.where(better, np.minimum(2 * radius[going], 4.0), taken / 3)
        if hopeless:
            going = going[~hopeless(points[going])]
    return Summits(points, height, information, reached)
