"""Finding the maximum of a likelihood, or that it has none.

Heavy censoring bends the likelihood into a narrow ridge, on which searches in two variables stall. So the best size is
found for each form, over the whole range of forms, and Newton's method only polishes the result.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize

from formulations.core.errors import InputError
from formulations.numerics.arrays import Floats
from formulations.reliability.fitting.likelihood import Likelihood, Section

LARGEST_SIZE = 400.0
_FORMS_SCANNED = 14
_DIFFERENCE = 5e-5
_LOWEST = -1e100


class NoMaximum(InputError):
    """The records do not determine this model."""


class Peak(NamedTuple):
    form: float
    size: float
    height: float


def best_at_form(likelihood: Likelihood, form: float, near: float) -> tuple[Peak, Section]:
    """The profile likelihood: the best size for this form, looked for from the size `near`."""
    section = likelihood.section(form)
    size = section.best_size
    if size is None:
        # A size at which the records are impossible shows no way up; 0 is the middle of the failures.
        size = _climb(section.at, near if section.at(near) > _LOWEST else 0.0, likelihood.family.scatter(form) / 2)
    return Peak(form, size, section.at(size)), section


def search(likelihood: Likelihood) -> Peak:
    family = likelihood.family
    if not family.has_form:
        return best_at_form(likelihood, family.forms[0], 0.0)[0]
    forms = np.linspace(*family.forms, _FORMS_SCANNED).tolist()
    usual = _FORMS_SCANNED // 3
    found = {usual: best_at_form(likelihood, forms[usual], 0.0)[0]}
    for index in (*range(usual + 1, _FORMS_SCANNED), *range(usual - 1, -1, -1)):
        near = found[index - 1 if index > usual else index + 1].size
        found[index] = best_at_form(likelihood, forms[index], near)[0]
    top = max(found, key=lambda index: found[index].height)
    near = found[top].size
    low, high = forms[max(top - 1, 0)], forms[min(top + 1, _FORMS_SCANNED - 1)]
    form = _highest(lambda form: best_at_form(likelihood, form, near)[0].height, low, high, 1e-5)
    peak = best_at_form(likelihood, form, near)[0]
    level = peak.height - 1e-9 * (1 + abs(peak.height))
    scattered, alike = found[0].height >= level, found[_FORMS_SCANNED - 1].height >= level
    if scattered or alike or abs(peak.size) > 0.99 * LARGEST_SIZE:
        raise NoMaximum(_no_maximum(family.dist, scattered, alike))
    return peak


def polish(likelihood: Likelihood, start: Peak) -> tuple[Peak, Floats]:
    """The maximum to full precision, and the covariance of form and size: the inverse of the observed information."""
    family = likelihood.family
    free = slice(0 if family.has_form else 1, 2)
    point = np.array([start.form, start.size])
    units = np.array([1.0, family.scatter(start.form)])
    for _ in range(12):
        height, slope, information = _derivatives(likelihood, point, units * _DIFFERENCE)
        slope, information = (slope * units)[free], (information * np.outer(units, units))[free, free]
        if not np.isfinite(information).all():
            break
        curvatures = np.linalg.eigvalsh(information)
        if curvatures[0] <= 1e-9 * abs(curvatures[-1]):
            break
        step = np.linalg.solve(information, slope)
        longest = np.abs(step).max()
        point[free] += step * units[free] / max(1.0, 2 * longest)
        if abs(point[1]) > LARGEST_SIZE:
            break
        if longest < 5e-4:  # the error that is left is about the square of the last step
            if not family.has_form and (size := likelihood.section(start.form).best_size) is not None:
                point[1] = size  # total time over failures, to the last digit
            covariance = np.linalg.inv(information) * np.outer(units[free], units[free])
            return Peak(float(point[0]), float(point[1]), height + float(slope @ step) / 2), covariance
    raise NoMaximum(_no_maximum(family.dist, scattered=True, alike=True))


def _derivatives(likelihood: Likelihood, point: Floats, steps: Floats) -> tuple[float, Floats, Floats]:
    """The height, the gradient and minus the Hessian, by central differences."""
    (form, size), (across, along) = point.tolist(), steps.tolist()
    sections = [
        likelihood.section(form + side * across) for side in ((-1, 0, 1) if likelihood.family.has_form else [0])
    ]
    rows = [[section.at(size + side * along) for side in (-1, 0, 1)] for section in sections]
    grid = np.broadcast_to(rows, (3, 3))
    slope = np.array([grid[2, 1] - grid[0, 1], grid[1, 2] - grid[1, 0]]) / (2 * steps)
    mixed = (grid[2, 2] - grid[2, 0] - grid[0, 2] + grid[0, 0]) / 4
    second = np.array([[np.diff(grid[:, 1], 2)[0], mixed], [mixed, np.diff(grid[1], 2)[0]]])
    return float(grid[1, 1]), slope, -second / np.outer(steps, steps)


def _climb(height: Callable[[float], float], start: float, step: float) -> float:
    """The top of a function of size with one peak: uphill in doubling steps until it falls, then Brent's method."""
    tolerance = 1e-6 * step
    behind, here = start - step, start
    if (other := height(behind)) > (level := height(here)):
        behind, here, level, step = here, behind, other, -step
    while True:
        ahead = min(max(here + step, -LARGEST_SIZE), LARGEST_SIZE)
        # A size far too small has no likelihood at all, and the way out of that plain is upwards.
        if ahead == here or ((next_level := height(ahead)) <= level and level > _LOWEST):
            low, high = sorted((behind, ahead))
            top = _highest(height, low, high, tolerance)
            return top if height(top) >= level else here
        behind, here, level, step = here, ahead, next_level, 2 * step


def _highest(height: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    middle = (low + high) / 2  # SciPy's tolerance grows with the distance from 0
    found = optimize.minimize_scalar(
        lambda offset: -max(height(middle + offset), _LOWEST),
        bounds=(low - middle, high - middle),
        method="bounded",
        options={"xatol": tolerance},
    )
    return middle + float(found.x) if math.isfinite(found.x) else middle


def _no_maximum(dist: str, scattered: bool, alike: bool) -> str:
    start = f"the {dist} likelihood has no finite maximum"
    if scattered and alike:
        return f"{start}: many different lives explain the records equally well, so more varied ages are needed"
    if alike:
        return f"{start}: the failures are too close to one age to show how lives scatter"
    return f"{start}: it keeps rising as the lives are made more scattered; try another distribution"
