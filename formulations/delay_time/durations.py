"""The distribution of one stage, or of two in a row, tabulated once so that every later integral is exact.

Pieces double in width from near 0, which suits singular densities and heavy tails alike. A piece is halved until its
polynomial has converged and holds the right probability, so a spike between two nodes cannot be missed. Both tests are
relative to the nearer tail, since a rare failure may be the largest cost.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from formulations.delay_time.curves import Curve
from formulations.delay_time.kernels import TERMS
from formulations.numerics.arrays import Floats
from formulations.reliability.lifetimes import Lifetime

MAX_PIECES = 4000
_TOLERANCE = 1e-9
_NEGLIGIBLE = 1e-30
_EARLIEST, _LATEST = 2.0**-150, 2.0**500  # far outside the intervals that an instance can hold
_ROUNDING = 2.0**-47

_NODES = legendre.leggauss(TERMS - 2)[0]
_TO_LEGENDRE = np.linalg.inv(legendre.legvander(_NODES, len(_NODES) - 1)).T
_TO_POWERS = np.array(
    [np.pad(legendre.leg2poly([0] * degree + [1]), (0, len(_NODES) - 1 - degree)) for degree in range(len(_NODES))]
)

Tails = Callable[[Floats], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Duration:
    """A random length of time. `error_bound` is the probability that the table may have misplaced."""

    pdf: Curve
    cdf: Curve
    sf: Curve
    restricted_mean: Curve
    error_bound: float


def tabulate(life: Lifetime) -> Duration:
    def tails(ages: Floats) -> tuple[Floats, Floats]:
        hazard = np.nan_to_num(life.cumulative_hazard(ages), nan=np.inf)
        return -np.expm1(-hazard), np.exp(-hazard)

    mean = life.mean_life()
    last = 2.0 ** math.ceil(math.log2(np.clip(life.ppf(0.5), 2 * _EARLIEST, _LATEST)))
    while last < _LATEST and life.sf(last) > min(_NEGLIGIBLE, 1e-12 * mean / last):
        last *= 4
    # Many of SciPy's distributions take one tail as 1 minus the other.
    return _tabulate(life.pdf, tails, last, noise=0.0 if life.closed_form else 1e-14)


def in_succession(one: Duration, other: Duration) -> Duration:
    """The sum of two independent durations."""

    def tails(ages: Floats) -> tuple[Floats, Floats]:
        outlasting = one.sf.at(ages) + one.pdf.convolved(other.sf, ages)
        return one.pdf.convolved(other.cdf, ages), outlasting

    last = 2 * max(one.pdf.end, other.pdf.end)
    return _tabulate(lambda ages: one.pdf.convolved(other.pdf, ages), tails, last, noise=0.0)


def _tabulate(pdf: Callable[[Floats], Floats], tails: Tails, last: float, noise: float) -> Duration:
    edges = np.exp2(np.arange(math.log2(_EARLIEST), round(math.log2(last)) + 1.0))
    low, high = edges[:-1], edges[1:]
    # What ends before the first edge is as good as instant.
    starts, series = [np.zeros(1)], [np.eye(1, len(_NODES)) * tails(edges[:1])[0] / edges[0]]
    error_bound = 0.0
    while len(low):
        fitted, error, settled = _fit_pieces(pdf, tails, low, high, noise)
        if sum(map(len, starts)) + 2 * len(low) > MAX_PIECES:
            error_bound, settled = float(error[~settled].sum()), np.ones_like(settled)
        starts.append(low[settled])
        series.append(fitted[settled])
        low, high = low[~settled], high[~settled]
        middle = (low + high) / 2
        low, high = np.concatenate((low, middle)), np.concatenate((middle, high))
    lefts, all_series = _in_order_with_flats_joined(np.concatenate(starts), np.concatenate(series))
    edges = np.append(lefts, last)
    total = (all_series[:, 0] * np.diff(edges)).sum()
    density = Curve.through(edges, all_series @ _TO_POWERS / total)
    survival, error_bound = density.integral_to_infinity(), error_bound + abs(total - 1)
    return Duration(density, density.integral_from_zero(), survival, survival.integral_from_zero(), error_bound)


def _in_order_with_flats_joined(starts: Floats, series: Floats) -> tuple[Floats, Floats]:
    """Finding each step of a histogram leaves dozens of level pieces. Powers of two stay edges, for precision."""
    order = starts.argsort()
    starts, series = starts[order], series[order]
    level, rounding = series[:, 0], 1e-13 * series[:, 0]
    flat = np.abs(series[:, 1:]).max(axis=1) <= rounding
    joined = flat[1:] & flat[:-1] & (np.abs(np.diff(level)) <= rounding[1:]) & (np.frexp(starts[1:])[0] != 0.5)
    kept = np.append(True, ~joined)
    return starts[kept], series[kept]


def _fit_pieces(
    pdf: Callable[[Floats], Floats], tails: Tails, low: Floats, high: Floats, noise: float
) -> tuple[Floats, Floats, np.ndarray]:
    """Each piece's Legendre series, its error as a probability, and whether halving it would gain nothing."""
    width = high - low
    (failed_low, left_low), (failed_high, left_high) = tails(low), tails(high)
    mass = np.maximum(np.where(failed_high < 0.5, failed_high - failed_low, left_low - left_high), 0.0)
    values = np.nan_to_num(pdf(low[:, None] + width[:, None] * (_NODES + 1) / 2), posinf=0.0)
    series = values @ _TO_LEGENDRE
    unconverged, misplaced = np.abs(series[:, -2:]).sum(axis=1) * width, np.abs(series[:, 0] * width - mass)
    allowed = _TOLERANCE * np.maximum(np.minimum(failed_low, left_high), 0.0) + _NEGLIGIBLE
    # Ages are rounded, which blurs a density that is steep beside its distance from 0.
    blur = _ROUNDING * high * np.ptp(values, axis=1)
    wrong_mass = misplaced > allowed + noise
    settled = (unconverged <= 10 * allowed + blur) & (misplaced <= allowed + noise + blur) | (width <= _ROUNDING * high)
    series[wrong_mass & (np.maximum(unconverged, misplaced) > 0.01 * mass)] = 0.0
    series[wrong_mass, 0] = (mass / width)[wrong_mass]
    return series, np.maximum(unconverged, misplaced), settled
