"""Uniform sampling, the yardstick for every other search."""

import dataclasses
from typing import Literal

from pydantic import Field

from formulations.core.space import Space
from solvers.protocol import BuiltInSolver
from solvers.run import Run

_BATCH = 20


class RandomSearch(BuiltInSolver):
    """Draws points uniformly and keeps the best."""

    name = "random"

    scale: Literal["own", "linear"] = Field("own", description="Draw on each variable's own scale, or linearly.")

    def solve(self, run: Run) -> None:
        space = run.space
        if self.scale == "linear":
            space = Space(dataclasses.replace(variable, scale="linear") for variable in space)
        total = run.plan(200 if run.problem.simulated else 1000)
        for done in range(0, total, _BATCH):
            run.score([space.from_unit(shares) for shares in run.rng.random((min(_BATCH, total - done), len(space)))])
