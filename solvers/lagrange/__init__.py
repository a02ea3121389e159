"""The solver for fleets: prices give a bound, and guide the search for a plan."""

from typing import TYPE_CHECKING, cast

from pydantic import Field, NonNegativeInt

from formulations.core.fields import Name
from formulations.core.model import Model
from formulations.problem import Problem
from solvers.protocol import BuiltInSolver
from solvers.run import Run

if TYPE_CHECKING:
    from formulations.fleet import Fleet


class EarlierPlan(Model):
    renewals: dict[Name, dict[Name, list[NonNegativeInt]]]


class Lagrange(BuiltInSolver):
    """Plans a fleet by local search, guided by prices on its limits, which also prove how near the best it is."""

    name = "lagrange"

    keep: EarlierPlan | None = Field(
        None, description="An earlier decision, whose jobs keep their periods as far as that adds at most 0.1%."
    )

    def why_not(self, problem: Problem) -> str | None:
        return None if problem.kind == "fleet" else "it solves only fleet instances"

    def prepare(self) -> None:
        from solvers.lagrange.search import compile_kernels

        compile_kernels()

    def solve(self, run: Run) -> None:
        from solvers.lagrange.keeping import wanted_jobs
        from solvers.lagrange.search import PricedSearch

        fleet = cast("Fleet", run.problem)
        PricedSearch(fleet, run, None if self.keep is None else wanted_jobs(fleet.layout, self.keep.renewals)).solve()
