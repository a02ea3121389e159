"""The solver for fleets: prices give a bound, and guide the search for a plan."""

from typing import TYPE_CHECKING, cast

from formulations.problem import Problem
from solvers.protocol import BuiltInSolver
from solvers.run import Run

if TYPE_CHECKING:
    from formulations.fleet import Fleet


class Lagrange(BuiltInSolver):
    """Plans a fleet by local search, guided by prices on its limits, which also prove how near the best it is."""

    name = "lagrange"

    def why_not(self, problem: Problem) -> str | None:
        return None if problem.kind == "fleet" else "it solves only fleet instances"

    def prepare(self) -> None:
        from solvers.lagrange.search import compile_kernels

        compile_kernels()

    def solve(self, run: Run) -> None:
        from solvers.lagrange.search import PricedSearch

        PricedSearch(cast("Fleet", run.problem), run).solve()
