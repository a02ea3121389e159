"""Functions of time as piecewise polynomials."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from formulations.delay_time import kernels
from formulations.numerics.arrays import Floats

_FOREVER = 1e250
_MEAN_OF_POWER = np.array([0.0 if power % 2 else 1 / (power + 1) for power in range(kernels.TERMS)])


class Curve(NamedTuple):
    """A function on all times from 0, in the layout that the kernels describe."""

    edges: Floats
    pieces: Floats
    moments: Floats

    @classmethod
    def through(cls, edges: Floats, pieces: Floats, afterwards: float = 0.0) -> "Curve":
        """These pieces, and a constant from the last edge on."""
        padded = np.zeros((len(edges), kernels.TERMS))
        padded[:-1, : pieces.shape[1]], padded[-1, 0] = pieces, afterwards
        edges = np.append(edges, _FOREVER)
        return cls(edges, padded, kernels.running_moments(edges, padded))

    @property
    def end(self) -> float:
        """The time from which it is constant."""
        return float(self.edges[-2])

    def at(self, times: Floats) -> Floats:
        piece = self.edges.searchsorted(times, side="right") - 1
        left = self.edges[piece]
        x = 2 * (times - left) / (self.edges[piece + 1] - left) - 1
        return (self.pieces[piece] * np.vander(x, kernels.TERMS, increasing=True)).sum(axis=1)

    def mean_up_to(self, time: float) -> float:
        level = Curve.through(np.array([0.0, time]), np.array([[1 / time]]))
        return float(level.convolved(self, np.array([time]))[0])

    def integral_from_zero(self) -> "Curve":
        """∫₀ᵗ of a curve that ends at 0."""
        areas, pieces = self._areas(), self._antiderivative(-1)
        pieces[1:, 0] += areas.cumsum()[:-1]
        return Curve.through(self.edges[:-1], pieces, areas.sum())

    def integral_to_infinity(self) -> "Curve":
        """∫ₜ^∞, summed from the far end so that a small tail keeps its digits."""
        pieces = -self._antiderivative(1)
        pieces[:-1, 0] += self._areas()[::-1].cumsum()[-2::-1]
        return Curve.through(self.edges[:-1], pieces)

    def convolved(self, other: "Curve", times: Floats) -> Floats:
        return kernels.convolution(*self, *other, times.ravel()).reshape(times.shape)

    def lattice_sums(self, interval: float, cuts: Floats) -> Floats:
        """Σ self(nT) over each block of inspections cuts[b] < n ≤ cuts[b + 1]."""
        return kernels.lattice_sums(self.edges, self.pieces, interval, cuts)

    def window_sums(self, other: "Curve", interval: float, cuts: Floats) -> Floats:
        """Σ ∫₀ᵀ self(nT − r)·other(r) dr over each block of inspections cuts[b] < n ≤ cuts[b + 1]."""
        return kernels.window_sums(*self, *other, interval, cuts)

    def _areas(self) -> Floats:
        return (self.pieces[:-1] * _MEAN_OF_POWER).sum(axis=1) * np.diff(self.edges[:-1])

    def _antiderivative(self, zero_at: int) -> Floats:
        # A density leaves the two highest terms free, so it can be integrated twice.
        return polynomial.polyint(self.pieces[:-1, :-1], lbnd=zero_at, axis=1) * np.diff(self.edges[:-1])[:, None] / 2
