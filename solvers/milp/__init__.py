"""Mixed-integer models of repair cycles and fleets. They share no search with the default solvers, so check them."""

from typing import TYPE_CHECKING, cast

from formulations.problem import Problem
from solvers.protocol import BuiltInSolver
from solvers.repair_cycle_solver import lineup_of
from solvers.run import Run

if TYPE_CHECKING:
    from formulations.fleet import Fleet


class Milp(BuiltInSolver):
    """Finds and proves the best repair cycle or fleet plan as a mixed-integer programme, with Pyomo and HiGHS."""

    name = "milp"
    deterministic = True

    def why_not(self, problem: Problem) -> str | None:
        if problem.kind not in ("repair-cycle", "fleet"):
            return "it solves only repair-cycle and fleet instances"
        if problem.infeasibility():
            return None
        if problem.kind == "fleet":
            from solvers.milp.fleet_size import too_large

            return too_large(cast("Fleet", problem))
        from solvers.milp.network import MAX_ARCS, build_network

        if build_network(lineup_of(problem)) is None:
            return (
                f"the model would have more than the limit of {MAX_ARCS:,} arcs, "
                "a number that grows with the parts and with the ratio of the longest life to the shortest"
            )
        return None

    def prepare(self) -> None:
        import solvers.milp.first_import
        import solvers.milp.search  # noqa: F401

    def solve(self, run: Run) -> None:
        if run.problem.kind == "fleet":
            from solvers.milp.fleet_search import FleetSearch

            FleetSearch(cast("Fleet", run.problem), run).solve()
        else:
            from solvers.milp.search import BandSearch

            BandSearch(lineup_of(run.problem), run).solve()
