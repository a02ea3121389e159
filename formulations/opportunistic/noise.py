"""The simulator's random numbers, in blocks of lanes that are the same for every plan and any number of threads."""

from dataclasses import dataclass

import numpy as np

from formulations.numerics.arrays import Floats, Singles
from formulations.numerics.streams import random_stream
from formulations.opportunistic.kernel import LANES
from formulations.opportunistic.variates import GENERATORS, draw

_CHUNK_COMPONENT_STEPS = 4096
# A rank-1 lattice of 64 points, chosen component by component for the least P2 discrepancy.
_LATTICE = np.array([1, 19, 29, 11, 27, 25, 23, 3, 7, 5, 17, 21])


@dataclass(frozen=True, eq=False)
class Chunk:
    """Noise for some inspections, as step × component × lane, and a key for the times of failures."""

    normals: Singles
    exponentials: Singles
    key: int


class NoiseBlock:
    """Endless noise for one block of lanes. The first `kept_steps` are stored: drawing costs more than simulating.

    `balanced` spreads the starts evenly over the ways of being in and out of step. That steadies a search, but leaves
    the lanes dependent, so that their spread overstates the error.
    """

    def __init__(
        self, components: int, seed: int, purpose: tuple[str | int, ...], kept_steps: int = 0, balanced: bool = False
    ) -> None:
        self.chunk_steps = min(max(_CHUNK_COMPONENT_STEPS // components, 64), 1024)
        self._shape = (self.chunk_steps, components, LANES)
        self._name = (seed, *purpose)
        self._kept_steps = kept_steps
        self._kept: dict[int, Chunk] = {}
        rng = random_stream(seed, *purpose, "start")
        self.start_phase: Floats = rng.random((components, LANES))
        self.start_slack: Floats = rng.standard_exponential((components, LANES))
        if balanced:
            rows = rng.permutation(components)[: len(_LATTICE)]
            lattice = _LATTICE[: len(rows), None] * np.arange(LANES) / LANES
            self.start_phase[rows] = (self.start_phase[rows, :1] + lattice) % 1

    def chunk(self, number: int, spare: Singles) -> Chunk:
        """One that is not kept is drawn into `spare`, from `room()`, since new memory costs as much as the drawing."""
        if number in self._kept:
            return self._kept[number]
        rng = random_stream(*self._name, number)  # type: ignore[arg-type]
        keep = number * self.chunk_steps < self._kept_steps
        normals, exponentials = self.room() if keep else spare
        draw(rng.integers(2**32, size=(4, GENERATORS), dtype=np.uint32), normals.ravel(), exponentials.ravel())
        chunk = Chunk(normals, exponentials, int(rng.integers(2**63)))
        if keep:
            self._kept[number] = chunk
        return chunk

    def room(self) -> Singles:
        return np.empty((2, *self._shape), np.float32)
