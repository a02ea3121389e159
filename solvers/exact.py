"""The solver for kinds whose own mathematics finds and proves the optimum."""

from collections.abc import Iterator
from typing import Protocol, cast

from formulations.problem import Candidate, Problem
from solvers.protocol import BuiltInSolver
from solvers.run import Run


class ExactlySolvable(Protocol):
    def why_not_exact(self) -> str | None: ...

    def exact_candidates(self) -> Iterator[Candidate]:
        """Plans found on the way to the optimum. A long search yields often, so that it can be stopped."""


class Exact(BuiltInSolver):
    """Finds and proves the optimum from the kind's own structure, such as a monotone hazard."""

    name = "exact"
    deterministic = True

    def why_not(self, problem: Problem) -> str | None:
        if not hasattr(problem, "exact_candidates"):
            return f"it needs a closed analysis, which {problem.kind} does not have"
        return cast(ExactlySolvable, problem).why_not_exact()

    def solve(self, run: Run) -> None:
        for candidate in cast(ExactlySolvable, run.problem).exact_candidates():
            if candidate.decision is not None:
                run.offer(candidate.decision)
            if candidate.bound is not None:
                run.prove_bound(candidate.bound)
            if candidate.proved:
                return run.prove_optimal()
            run.check()
        return None
