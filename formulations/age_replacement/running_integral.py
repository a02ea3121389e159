"""∫f from a fixed start to any number of ends. SciPy's integrators would start afresh for each end."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Legendre

from formulations.numerics.arrays import Floats

_TOLERANCE = 1e-12
_MAX_HALVINGS = 40
_MAX_PANELS = 20_000


def _lobatto_rule(size: int) -> tuple[Floats, Floats]:
    """Points and weights on [0, 1]. The rule includes both ends, so a kink cannot hide at the edge of a panel."""
    legendre = Legendre.basis(size - 1)
    points = np.concatenate(([-1.0], legendre.deriv().roots().real, [1.0]))
    return (points + 1) / 2, 1 / (size * (size - 1) * legendre(points) ** 2)


_POINTS, _WEIGHTS = _lobatto_rule(9)


class RunningIntegral:
    """The integral of a continuous function that is never negative, from the first of `edges` up to the last."""

    def __init__(self, integrand: Callable[[Floats], Floats], edges: Floats) -> None:
        self._integrand = integrand
        starts, ends = edges[:-1], edges[1:]
        areas = self._areas(starts, ends)
        allowed = _TOLERANCE * np.cumsum(areas)
        settled = []
        for _ in range(_MAX_HALVINGS):
            middles = (starts + ends) / 2
            left, right = self._areas(starts, middles), self._areas(middles, ends)
            rough = np.abs(left + right - areas) > allowed
            if not rough.any() or len(starts) > _MAX_PANELS:
                break
            settled.append((starts[~rough], areas[~rough]))
            starts, ends, areas, allowed = (
                np.concatenate((first[rough], second[rough]))
                for first, second in ((starts, middles), (middles, ends), (left, right), (allowed, allowed))
            )
        starts, areas = map(np.concatenate, zip(*settled, (starts, areas), strict=True))
        order = np.argsort(starts, kind="stable")
        self._edges = np.append(starts[order], edges[-1])
        self._totals = np.concatenate(([0.0], np.cumsum(areas[order])))

    def up_to(self, ends: Floats) -> Floats:
        ends = np.clip(ends, self._edges[0], self._edges[-1])
        panel = np.searchsorted(self._edges, ends, side="right") - 1
        starts = self._edges[panel]
        return self._totals[panel] + np.where(ends > starts, self._areas(starts, ends), 0.0)

    def _areas(self, starts: Floats, ends: Floats) -> Floats:
        widths = np.asarray(ends - starts)
        return widths * (self._integrand(np.asarray(starts)[..., None] + widths[..., None] * _POINTS) @ _WEIGHTS)
