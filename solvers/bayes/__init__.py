"""Bayesian search with a Gaussian-process surrogate."""

from pydantic import Field

from formulations.core.space import Subspace
from formulations.problem import Problem
from solvers.protocol import BuiltInSolver
from solvers.run import Run

MAX_VARIABLES = 12


class Bayes(BuiltInSolver):
    """Models the objective and its noise with a Gaussian process, and tries where improvement is most expected."""

    name = "bayes"

    exploration: float = Field(0.25, gt=0, le=0.8, description="The share of the budget spread evenly at the start.")
    finalists: int = Field(4, ge=1, le=50, description="How many plans get longer runs at the end of a noisy search.")

    def why_not(self, problem: Problem) -> str | None:
        space = problem.space()
        if space is not None and len(space) > MAX_VARIABLES:
            return f"{len(space)} variables are too many for a Gaussian process, which takes {MAX_VARIABLES}"
        return super().why_not(problem)

    def prepare(self) -> None:
        import solvers.bayes.search  # noqa: F401

    def solve(self, run: Run) -> None:
        from solvers.bayes.search import BayesianSearch

        budget = run.plan(20 * len(run.space) + (0 if run.problem.simulated else 40))
        BayesianSearch(run, Subspace(run.space, dict), self.exploration, self.finalists).spend(budget)
