"""A mixed-integer model of repair cycles, which shares no search with the dynamic programme and so can check it."""

from formulations.problem import Problem
from solvers.repair_cycle_solver import RepairCycleSolver, lineup_of
from solvers.run import Run


class Milp(RepairCycleSolver):
    """Finds and proves the best repair cycle as a mixed-integer linear programme, with Pyomo and HiGHS."""

    name = "milp"

    def why_not(self, problem: Problem) -> str | None:
        if (reason := super().why_not(problem)) is not None or problem.infeasibility():
            return reason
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
        from solvers.milp.search import BandSearch

        BandSearch(lineup_of(run.problem), run).solve()
