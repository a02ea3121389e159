"""The boundary of the lives that the records do not rule out. The range of any quantity on it is its interval.

Likelihood-ratio intervals keep their coverage with few failures, where estimate ± 1.96 standard errors does not.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from formulations.numerics.arrays import Floats, Mask
from formulations.reliability.fitting.likelihood import Likelihood
from formulations.reliability.fitting.maximum import LARGEST_SIZE, Peak, best_at_form

_ANGLES = np.linspace(0, 2 * math.pi, 32, endpoint=False)


@dataclass(frozen=True, eq=False)
class Region:
    """Points in order around the boundary. One is `open` where the search's limits ended it, not the records."""

    forms: Floats
    sizes: Floats
    open: Mask

    def moved(self, across: float, along: float) -> "Region":
        return Region(self.forms + across, self.sizes + along, self.open)

    def extent(self, values: Floats) -> tuple[float, float]:
        """The range of a quantity with these values on the boundary; infinite at an end that nothing bounds."""
        return -self._greatest(-values), self._greatest(values)

    def _greatest(self, values: Floats) -> float:
        top = int(np.argmax(values))
        around = [top - 1, top, (top + 1) % len(values)]
        before, peak, after = values[around].tolist()
        if self.open[top] or not math.isfinite(peak):
            return math.inf
        bend = 2 * peak - before - after
        # The boundary's own extreme lies between its points, at the top of the parabola through three of them.
        return peak + (after - before) ** 2 / (8 * bend) if len(values) > 2 and 0 < bend < math.inf else peak


def allowed_drop(failures: int, confidence: float, parameters: int) -> float:
    """How far below its maximum the log-likelihood may be.

    Half the χ² quantile is too little for few failures. With two parameters or more this is the drop that gives
    Student's exact interval in a normal regression; with one it has Bartlett's correction for the exponential.
    """
    if parameters == 1:
        return float(special.ndtri((1 + confidence) / 2)) ** 2 / 2 * (1 + 1 / (6 * failures))
    freedom = failures - parameters + 1
    return failures / 2 * math.log1p(float(special.stdtrit(freedom, (1 + confidence) / 2)) ** 2 / freedom)


def wald_region(peak: Peak, covariance: Floats, confidence: float) -> Region:
    """The ellipse that the likelihood-ratio region becomes with many failures."""
    errors = float(special.ndtri((1 + confidence) / 2))
    if len(covariance) == 1:
        reach = errors * math.sqrt(covariance[0, 0])
        return Region(np.full(2, peak.form), peak.size + np.array([reach, -reach]), np.zeros(2, dtype=bool))
    across, along = errors * np.linalg.cholesky(covariance) @ np.array([np.cos(_ANGLES), np.sin(_ANGLES)])
    return Region(peak.form + across, peak.size + along, np.zeros(len(_ANGLES), dtype=bool))


def likelihood_ratio_region(likelihood: Likelihood, peak: Peak, covariance: Floats, drop: float) -> Region:
    """Cut at a series of forms, since the region is too bent to be found along rays from its peak."""
    floor, family = peak.height - drop, likelihood.family

    def sizes_at(form: float, near: float) -> tuple[float, float, float]:
        best, section = best_at_form(likelihood, form, near)
        step = family.scatter(form) / 2
        low, high = (_crossing(section.at, floor, best.size, step, side * LARGEST_SIZE) for side in (-1, 1))
        return low, best.size, high

    if not family.has_form:
        sizes = np.array(sizes_at(peak.form, peak.size)[::2])
        return Region(np.full(2, peak.form), sizes, np.abs(sizes) >= LARGEST_SIZE)

    def profile(form: float) -> float:
        return best_at_form(likelihood, form, peak.size)[0].height

    step = min(2 * math.sqrt(covariance[0, 0]), 1.0)
    least, most = (_crossing(profile, floor, peak.form, step, limit) for limit in family.forms)
    forms = np.interp(np.cos(_ANGLES), [-1, 1], [least, most])
    half = len(forms) // 2
    sizes, near = np.empty(len(forms)), peak.size
    for index in range(half + 1):
        sizes[-index], near, sizes[index] = sizes_at(float(forms[index]), near)
        if index in (0, half) and forms[index] not in family.forms:
            sizes[index] = near
    return Region(forms, sizes, np.isin(forms, family.forms) | (np.abs(sizes) >= LARGEST_SIZE))


def _crossing(height: Callable[[float], float], floor: float, start: float, step: float, limit: float) -> float:
    """Where the height falls to the floor on the way from `start` to `limit`, or `limit` if it never does."""
    inside, tolerance = start, 1e-7 * step
    if not height(start) > floor:
        return start
    while inside != limit:
        outside = limit if abs(limit - inside) <= step else inside + math.copysign(step, limit - inside)
        if height(outside) < floor:
            return optimize.brentq(lambda x: max(height(x) - floor, -1e3), inside, outside, xtol=tolerance, disp=False)
        inside, step = outside, 2 * step
    return limit
