"""The exact dynamic programme for repair cycles."""

from solvers.repair_cycle_solver import RepairCycleSolver, lineup_of
from solvers.run import Run


class DynamicProgramme(RepairCycleSolver):
    """Finds and proves the best repair cycle by dynamic programming, over every real base interval."""

    name = "dp"

    def prepare(self) -> None:
        import solvers.dp.search  # noqa: F401

    def solve(self, run: Run) -> None:
        from solvers.dp.search import AnchorSearch

        AnchorSearch(lineup_of(run.problem), run).solve()
