"""A genetic algorithm that is thrifty with evaluations."""

import importlib
from typing import Annotated

from pydantic import Field

from formulations.core.fields import Count
from solvers.protocol import BuiltInSolver
from solvers.run import Run

_EVALUATIONS_A_VARIABLE = 300
_MOST_EVALUATIONS, _SIMULATED_EVALUATIONS, _FEWEST_EVALUATIONS = 3000, 200, 25


class Genetic(BuiltInSolver):
    """A genetic algorithm (DEAP) that breeds many children and scores only the most promising, none twice."""

    name = "ga"

    population: Annotated[Count, Field(le=1000)] = Field(8, description="Parents kept, each from a different region.")
    brood: Annotated[Count, Field(le=1000)] = Field(24, description="Children bred for each one that is scored.")

    def prepare(self) -> None:
        importlib.import_module("solvers.ga.evolution")

    def solve(self, run: Run) -> None:
        from solvers.ga.evolution import Evolution

        evolution = Evolution(run, self.population, self.brood)
        evolution.run_until(run.plan(_default_evaluations(run)))
        if evolution.scored == run.space.size and not run.problem.simulated:
            run.prove_optimal()


def _default_evaluations(run: Run) -> int:
    """Never more than a quarter of a grid, unless the grid is so small that this would be a mere guess."""
    wanted = min(_EVALUATIONS_A_VARIABLE * len(run.space), _MOST_EVALUATIONS)
    if run.problem.simulated:
        wanted = _SIMULATED_EVALUATIONS
    size = run.space.size
    return wanted if size is None else min(wanted, size, max(size // 4, _FEWEST_EVALUATIONS))
