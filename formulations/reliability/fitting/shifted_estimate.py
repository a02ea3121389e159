"""The three-parameter Weibull, from the profile of its likelihood along the shift.

The profile is taken in `gap`, the logarithm of the share of the first failure's age that lies past the shift. It rises
without limit as the gap closes with a shape below 1, so the estimate is its highest local maximum short of that.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from formulations.numerics.arrays import Floats, Indices
from formulations.reliability.compound_lifetimes import ShiftedWeibull
from formulations.reliability.fitting.ascent import Surface, ascend
from formulations.reliability.fitting.estimate import LifeEstimate, aicc, exponentiated, reliabilities
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.maximum import NoMaximum
from formulations.reliability.fitting.options import FitOptions
from formulations.reliability.fitting.region import allowed_drop
from formulations.reliability.fitting.tally import Tally
from formulations.reliability.fitting.weibull_terms import WeibullTerms, by_moments

_GAPS = -np.append(np.linspace(0, 6, 31)[:-1], np.linspace(6, 21, 16))
_SEARCHED_AGES = 600
_DIFFERENCE = 2e-3
_FEWEST_FAILURES = 3
_CIRCLE = np.array([np.cos(angles := np.linspace(0, 2 * math.pi, 48, endpoint=False)), np.sin(angles)])


class NoShift(NoMaximum):
    """The likelihood is highest at a shift of 0, which is the two-parameter Weibull."""


class _Profile(NamedTuple):
    """At each gap: the best form and size, their log-likelihood, and their information."""

    gaps: Floats
    points: Floats
    heights: Floats
    information: Floats

    def points_near(self, gaps: Floats) -> Floats:
        order = np.argsort(self.gaps)
        return np.column_stack([np.interp(gaps, self.gaps[order], column) for column in self.points[order].T])


def estimate_shifted(lives: Lives, options: FitOptions) -> LifeEstimate:
    """Raises NoMaximum where there is no interior maximum."""
    if lives.failed < _FEWEST_FAILURES:
        raise NoMaximum(f"a three-parameter Weibull needs at least {_FEWEST_FAILURES} failures")
    tally, first = Tally.of(lives, exact=True), float(lives.upper.min())
    exact, rough = WeibullTerms(tally, first), WeibullTerms(tally.condensed(_SEARCHED_AGES), first)
    with np.errstate(all="ignore"):
        whole = _profile(rough, _GAPS, _first_guesses(lives.thinned(_SEARCHED_AGES), first))
        around, gap, curvature = _polished(exact, _near_the_peak(rough, whole, first), first)
        peak = _profile(exact, np.array([gap]), around.points_near(np.array([gap])))
        (form, size), height = peak.points[0].tolist(), float(peak.heights[0]) + exact.offset
        # Along the profile, form and size follow the shift, and so take on its uncertainty.
        along = np.append((around.points[2] - around.points[0]) / (2 * _DIFFERENCE), -first * math.exp(gap))
        covariance = np.pad(np.linalg.inv(peak.information[0]), (0, 1)) + np.outer(along, along) / curvature
        near = np.clip(gap + np.linspace(-4, 4, 17) / math.sqrt(curvature), _GAPS[-1], 0)
        boundary = _boundary(
            whole,
            _profile(rough, near, whole.points_near(near)),
            gap,
            allowed_drop(lives.failed, options.confidence, 3),
        )
        forms, sizes, shifts = boundary[0], boundary[1] + math.log(first), first * boundary[2]
        life = ShiftedWeibull(
            shape=math.exp(form),
            scale=first * math.exp(size),
            shift=-first * math.expm1(gap),
            covariance=covariance.tolist(),
        )
        past = {"b10": np.log(-np.log(0.9)) / np.exp(forms), "mean_life": special.gammaln(1 + np.exp(-forms))}
        logarithms = {"shape": forms, "scale": sizes, "shift": np.log(shifts)}
        logarithms |= {name: np.logaddexp(np.log(shifts), sizes + values) for name, values in past.items()}
        intervals = {name: exponentiated(values.min(), values.max()) for name, values in logarithms.items()}
        intervals["shift"] = (abs(float(shifts.min())), float(shifts.max()))
        hazards = [np.exp(forms) * (np.log(np.maximum(age - shifts, 0)) - sizes) for age in options.at]
        at = reliabilities(life, options.at, [(values.min(), values.max()) for values in hazards])
    return LifeEstimate("weibull-3", life, height, aicc(height, 3, lives.units), intervals, "likelihood-ratio", at)


def _first_guesses(lives: Lives, first: float) -> Floats:
    """The form by the failures' scatter, and the size at which as many failures are expected as were seen."""
    shifts, failed = -first * np.expm1(_GAPS)[:, None], lives.is_failure
    start = np.maximum(lives.lower - shifts, 0)
    ages = np.where(failed, (start + lives.upper - shifts) / 2, start) / first
    form, _ = by_moments(np.log(ages[:, failed]), lives.count[failed])
    shape = np.exp(form)
    exposure = special.logsumexp(shape[:, None] * np.log(ages), b=lives.count, axis=1)
    return np.column_stack([form, (exposure - math.log(lives.failed)) / shape])


def _profile(terms: WeibullTerms, gaps: Floats, starts: Floats) -> _Profile:
    def surface(points: Floats, rows: Indices) -> Surface:
        form, size = points.T
        sums = terms.at(form, size, -np.expm1(gaps[rows])) @ terms.weights
        units = np.column_stack([np.ones_like(form), np.exp(-form)])
        return Surface(sums[0], sums[1:3].T, -sums[[3, 4, 4, 5]].T.reshape(-1, 2, 2), units)

    found = ascend(surface, starts, hopeless=lambda points: (points[:, 0] > 9.2) | (points[:, 0] < -3.9))
    return _Profile(gaps, found.points, np.where(found.reached, found.heights, np.nan), found.information)


def _near_the_peak(terms: WeibullTerms, whole: _Profile, first: float) -> _Profile:
    """A finer profile around the highest local maximum."""
    heights = whole.heights
    peaks = np.flatnonzero((heights[:-1] > heights[1:] + 1e-8) & (heights[:-1] >= np.append(-np.inf, heights[:-2])))
    for peak in peaks[np.lexsort((-heights[peaks], peaks == 0))].tolist():
        gaps = np.append(np.linspace(_GAPS[max(peak - 1, 0)], _GAPS[peak + 1], 11), _GAPS[peak] - 1e-4)
        finer = _profile(terms, gaps, whole.points_near(gaps))
        if np.nan_to_num(finer.heights, nan=-np.inf).argmax() and not heights[0] > np.nanmax(finer.heights):
            return finer
    if 0 in peaks:
        raise NoShift("the three-parameter likelihood has no interior maximum: it is highest at a shift of 0")
    raise _no_interior_maximum(first)


def _polished(terms: WeibullTerms, near: _Profile, first: float) -> tuple[_Profile, float, float]:
    """Three points around the maximum, its gap, and the profile's curvature there."""
    gap, reach = float(near.gaps[np.nanargmax(near.heights)]), 0.1
    for _ in range(40):
        gaps = gap + _DIFFERENCE * np.array([-1.0, 0.0, 1.0])
        near = _profile(terms, gaps, near.points_near(gaps))
        before, here, after = near.heights.tolist()
        curvature = (2 * here - before - after) / _DIFFERENCE**2
        step = (after - before) / (2 * _DIFFERENCE) / (abs(curvature) or math.nan)
        if not math.isfinite(step):
            break
        gap, reach = min(gap + min(max(step, -reach), reach), 0.0), 0.9 * reach
        if not gap:
            raise NoShift("the three-parameter likelihood has no interior maximum: it is highest at a shift of 0")
        # Interval ends and entries put kinks in the profile, on which the steps only dwindle.
        if curvature > 0 and min(abs(step), reach) < _DIFFERENCE:
            return near, gap, curvature
    raise _no_interior_maximum(first)


def _no_interior_maximum(first: float) -> NoMaximum:
    return NoMaximum(
        f"the three-parameter likelihood has no interior maximum: it keeps rising as the shift nears the first "
        f"failure, at {first:.6g}; fit a plain Weibull, or one with a known shape"
    )


def _boundary(whole: _Profile, near: _Profile, gap: float, drop: float) -> Floats:
    """Forms, sizes and shifts around the lives that the records do not rule out: an ellipse at each shift."""
    gaps, points, heights, information = (np.concatenate(pair) for pair in zip(whole, near, strict=True))
    usable = np.flatnonzero(np.isfinite(heights) & (np.linalg.det(np.nan_to_num(information)) > 0))
    usable = usable[np.unique(gaps[usable], return_index=True)[1]]
    gaps, heights, top = gaps[usable], heights[usable], np.nanmax(near.heights[len(near.gaps) // 2])
    roots = np.linalg.cholesky(np.linalg.inv(information[usable])).reshape(-1, 4)
    fine = np.interp(np.arange(0, len(gaps) - 0.99, 1 / 16), np.arange(len(gaps)), gaps)
    known = np.column_stack([np.sqrt(np.maximum(top - heights, 0)), points[usable], roots])
    depth, *columns = (np.interp(fine, gaps, column) for column in known.T)
    middle = int(np.abs(fine - gap).argmin())
    # Towards the first failure the region ends where the profile turns up again, and any shift is then possible.
    outside = np.append(depth**2 > drop, True)
    valley = int(depth[: middle + 1].argmax()) if not outside[:middle].any() else 0
    inside = slice(
        max(valley, np.flatnonzero(outside[:middle]).max(initial=-1) + 1), middle + outside[middle:].argmax()
    )
    form, size, *root = (column[inside] for column in columns)
    offsets = np.sqrt(2 * (drop - depth[inside] ** 2))[:, None, None] * (np.transpose(root).reshape(-1, 2, 2) @ _CIRCLE)
    shifts = -np.expm1(fine[inside])
    shifts[0] = shifts[0] if outside[:middle].any() else 1.0
    return np.array([form[:, None] + offsets[:, 0], size[:, None] + offsets[:, 1], shifts[:, None] + 0 * offsets[:, 0]])
