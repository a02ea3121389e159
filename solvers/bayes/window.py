"""The part of a space that a search works in, as a unit cube."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from formulations.core.space import Integer, Point, Subspace
from formulations.numerics.arrays import Floats, Indices
from formulations.problem import Estimates
from solvers.run import Run

_PLAIN_STRATA = 12


@dataclass(frozen=True, eq=False)
class Window:
    """The coordinate `axis` is stretched so that the problem's strata, whose `edges` these are, have equal widths."""

    run: Run
    within: Subspace
    axis: int
    edges: Floats

    @classmethod
    def of(cls, run: Run, within: Subspace | None = None) -> Self:
        """All of a subspace, or of the run's space."""
        within, strata = within or Subspace(run.space, list), run.problem.strata()
        names = [variable.name for variable in within.space]
        if strata is None or strata.variable not in names:
            return cls(run, within, 0, np.linspace(0, 1, (_PLAIN_STRATA if run.problem.simulated else 1) + 1))
        return cls(run, within, names.index(strata.variable), np.array(strata.edges))

    @property
    def size(self) -> int:
        return len(self.within.space)

    @property
    def strata(self) -> int:
        return len(self.edges) - 1

    def stratum(self, points: Floats) -> Indices:
        return np.clip((points[:, self.axis] * self.strata).astype(int), 0, self.strata - 1)

    def around(self, point: Floats, strata: int) -> Self:
        """The stratum of a point, and so many more on each side."""
        middle = int(self.stratum(point[None])[0])
        return replace(self, edges=self.edges[max(middle - strata, 0) : middle + strata + 2])

    def to_unit(self, points: Floats) -> Floats:
        """The coordinates in the subspace's own unit cube."""
        shares = points.copy()
        shares[..., self.axis] = np.interp(points[..., self.axis], np.linspace(0, 1, len(self.edges)), self.edges)
        return shares

    def from_unit(self, shares: Floats) -> Floats:
        points = shares.copy()
        points[..., self.axis] = np.interp(shares[..., self.axis], self.edges, np.linspace(0, 1, len(self.edges)))
        return points

    def holds(self, shares: Floats) -> Indices:
        """Which of some points of the subspace's own unit cube lie in the window."""
        return np.flatnonzero((self.edges[0] <= shares[:, self.axis]) & (shares[:, self.axis] <= self.edges[-1]))

    def locate(self, points: list[Point]) -> Floats:
        """The coordinates of some points of the subspace."""
        return self.from_unit(np.array([self.within.space.to_unit(point) for point in points]).reshape(-1, self.size))

    def design(self, count: int) -> Floats:
        """A Latin hypercube."""
        rng = self.run.rng
        cells = rng.permuted(np.tile(np.arange(count), (self.size, 1)), axis=1).T
        return self.snap((cells + rng.random(cells.shape)) / count)

    def snap(self, points: Floats) -> Floats:
        """Whole-number and fixed variables moved to the coordinates of their values."""
        shares = self.to_unit(points)
        for column, variable in enumerate(self.within.space):
            if isinstance(variable, Integer) or variable.low == variable.high:
                shares[:, column] = [variable.to_unit(variable.from_unit(share)) for share in shares[:, column]]
        return self.from_unit(shares)

    def points(self, coordinates: Floats) -> list[Point]:
        """As points of the run's space."""
        return self.within.lift([self.within.space.from_unit(row) for row in self.to_unit(coordinates).tolist()])

    def score(self, coordinates: Floats, effort: float = 1.0, stream: int = 0) -> Estimates:
        return self.run.score(self.points(coordinates), effort, stream)

    def recommend(self, point: Floats) -> None:
        self.run.recommend(self.points(point[None])[0])
