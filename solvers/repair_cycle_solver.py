"""What the solvers of repair cycles have in common. None of it searches."""

from typing import TYPE_CHECKING, cast

from formulations.problem import Problem
from solvers.protocol import BuiltInSolver

if TYPE_CHECKING:
    from formulations.repair_cycle import RepairCycle
    from formulations.repair_cycle.lineup import Lineup


class RepairCycleSolver(BuiltInSolver):
    deterministic = True

    def why_not(self, problem: Problem) -> str | None:
        return None if problem.kind == "repair-cycle" else "it solves only repair-cycle instances"


def lineup_of(problem: Problem) -> "Lineup":
    return cast("RepairCycle", problem).lineup
