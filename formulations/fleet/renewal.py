"""The failures of a part that is renewed each time it fails.

From new their mean is the renewal function, M = F + M∗dF. From age a it is F_a + M∗dF_a, where F_a is the law of the
remaining life. Both are taken on grids of cells, from the values of F at the edges and its mean over each cell, so that
no density is needed: a lifetime may start late, be singular, or be a mixture.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats
from formulations.reliability.lifetimes import Lifetime

_FEWEST_CELLS, _MOST_CELLS = 2**12, 2**17
_ZOOM = 16
_EXACT_CELLS = 32
# Gauss's two points in each of 24 panels that halve towards 0, as shares of a cell.
_PANELS = np.append(0.0, 2.0 ** np.arange(-23, 1))
_GRADED_POINTS = (_PANELS[:-1, None] + np.diff(_PANELS)[:, None] * (0.5 + np.array([-1, 1]) / 12**0.5)).ravel()
_GRADED_WEIGHTS = np.repeat(np.diff(_PANELS) / 2, 2)

Curve = Callable[[Floats], Floats]


class Cells(NamedTuple):
    """A rising curve on a grid from 0, with a grid to each row: its values at the `edges`, and its `means` between."""

    edges: Floats
    means: Floats


def on_cells(curve: Curve, widths: Floats, count: int) -> Cells:
    """Simpson's rule, but for the first cell, in which a curve may do all its rising."""
    values = curve(widths[:, None] * np.arange(2 * count + 1) / 2)
    edges = values[:, ::2]
    means = (edges[:, :-1] + 4 * values[:, 1::2] + edges[:, 1:]) / 6
    means[:, 0] = curve(widths[:, None] * _GRADED_POINTS) @ _GRADED_WEIGHTS
    return Cells(edges, means)


def convolved(later: Cells, first: Cells) -> Floats:
    """∫later(u − x) d first(x) at every edge u. It is exact where either is straight within a cell."""
    count = first.means.shape[1]
    size = 1 << (2 * count - 1).bit_length()
    lateness = (first.edges[:, :-1] + first.edges[:, 1:]) / 2 - first.means
    spectrum = np.fft.rfft(np.diff(first.edges), size) * np.fft.rfft(later.means, size)
    spectrum -= np.fft.rfft(lateness, size) * np.fft.rfft(np.diff(later.edges), size)
    return np.pad(np.maximum(np.fft.irfft(spectrum, size)[:, :count], 0.0), ((0, 0), (1, 0)))


def hazard_from(life: Lifetime, ages: Floats, spans: Floats) -> Floats:
    """H(a + u) − H(a), with a row of spans for each age. It is infinite for a part that cannot be that old."""
    with np.errstate(invalid="ignore"):
        gained = life.cumulative_hazard(ages[:, None] + spans) - life.cumulative_hazard(ages[:, None])
    return np.where(spans > 0, np.where(np.isnan(gained), np.inf, np.maximum(gained, 0.0)), 0.0)


def remaining_life(life: Lifetime, ages: Floats) -> Curve:
    """F_a."""
    return lambda spans: -np.expm1(-hazard_from(life, ages, spans))


class Renewals:
    """One lifetime's renewal process, over spans of age up to `longest`."""

    def __init__(self, life: Lifetime, longest: float) -> None:
        self.life, self._longest = life, longest
        # The stretch of age over which F changes much, which the cells must be small beside.
        self._spread = max(4 * float(np.diff(life.ppf(np.linspace(0.1, 0.9, 5))).min()), 1e-9 * longest)
        spans, means = [], []
        for zoom in range(4):  # finer grids for the short spans
            grid, mean = self._solve(longest / _ZOOM**zoom)
            kept = slice(0 if zoom == 3 else len(grid) // _ZOOM + 1, None)
            spans.append(grid[kept])
            means.append(mean[kept])
        self._spans, self._means = np.concatenate(spans[::-1]), np.concatenate(means[::-1])
        self._repeats = self._means - life.cdf(self._spans)

    def from_new(self, spans: Floats) -> Floats:
        """M(u)."""
        return self.life.cdf(spans) + np.interp(spans, self._spans, self._repeats)

    def from_age(self, first: Cells, widths: Floats) -> Floats:
        """F_a + M∗dF_a at the edges of the cells on which `first` holds F_a."""
        later = on_cells(lambda spans: np.interp(spans, self._spans, self._means), widths, first.means.shape[1])
        return np.maximum.accumulate(first.edges + convolved(later, first), axis=1)

    def cells_per_period(self, steps: Floats, periods: int, cells: float) -> int:
        """Enough for the life's spread, with about `cells` to spare for all the rows, and ten times that at need."""
        spare = cells / (len(steps) * periods)
        needed = math.ceil(16 * float(steps.max()) / self._spread)
        return int(max(min(spare, 32), min(needed, 10 * spare, 256), 1))

    def later_failures(self, longest: float) -> Iterator[Curve]:
        """The chance that a new part fails at least once in a span, then at least twice, and so on."""
        grid, surviving = self._grid(min(longest, self._longest))
        size, chances = 2 * len(surviving), self.life.cdf(grid)
        one_more = np.fft.rfft(-np.diff(surviving, prepend=1.0), size)
        while True:
            yield lambda spans, chances=chances: np.interp(spans, grid, chances)  # type: ignore[misc]
            chances = np.append(0.0, np.fft.irfft(np.fft.rfft(chances[1:], size) * one_more)[: len(surviving)])

    def _grid(self, longest: float) -> tuple[Floats, Floats]:
        """The edges of the cells, and the mean of R over each."""
        count = 1 << math.ceil(math.log2(min(max(200 * longest / self._spread, _FEWEST_CELLS), _MOST_CELLS)))
        grid = np.linspace(0, longest, count + 1)
        edges = self.life.sf(grid)
        means = (edges[:-1] + 4 * self.life.sf((grid[:-1] + grid[1:]) / 2) + edges[1:]) / 6
        means[:_EXACT_CELLS] = np.diff(self.life.restricted_mean(grid[1 : _EXACT_CELLS + 1]), prepend=0.0) / grid[1]
        return grid, np.clip(means, edges[1:], edges[:-1])

    def _solve(self, longest: float) -> tuple[Floats, Floats]:
        """F = R∗dM, with M straight within each cell, is a division of power series.

        The transform does it on a circle small enough that what wraps round from beyond the grid is lost in rounding.
        """
        grid, surviving = self._grid(longest)
        failed, count = self.life.cdf(grid), len(surviving)
        damping = 1e-4 ** (np.arange(count) / count)
        quotient = np.fft.rfft(failed[1:] * damping, 4 * count) / np.fft.rfft(surviving * damping, 4 * count)
        mean = np.append(0.0, (np.fft.irfft(quotient)[:count] / damping).cumsum())
        with np.errstate(divide="ignore", over="ignore"):
            return grid, np.clip(mean, failed, failed / self.life.sf(grid))
