"""Bayesian search with a Gaussian-process surrogate."""

from pydantic import Field

from formulations.problem import Problem
from solvers.protocol import BuiltInSolver
from solvers.run import Run

MAX_VARIABLES = 12
_EVALUATIONS_A_VARIABLE, _EVALUATIONS_A_STRATUM = 20, 0.8  # the second for each variable too


class Bayes(BuiltInSolver):
    """Models the objective and its noise with a Gaussian process, and tries where improvement is most expected."""

    name = "bayes"

    exploration: float = Field(
        0.25,
        gt=0,
        le=0.8,
        description="The share of the budget spread widely at the start; twice this, to 0.8, if runs are simulated.",
    )
    finalists: int = Field(4, ge=1, le=50, description="How many plans get longer runs at the end of a noisy search.")

    def why_not(self, problem: Problem) -> str | None:
        space = problem.space()
        if space is not None and len(space) > MAX_VARIABLES:
            return f"{len(space)} variables are too many for a Gaussian process, which takes {MAX_VARIABLES}"
        return super().why_not(problem)

    def prepare(self) -> None:
        import solvers.bayes.search  # noqa: F401

    def solve(self, run: Run) -> None:
        from solvers.bayes.search import search_exact, search_noisy
        from solvers.bayes.window import Window

        window = Window.of(run)
        if run.problem.simulated:
            budget = run.plan(round(window.size * max(_EVALUATIONS_A_VARIABLE, _EVALUATIONS_A_STRATUM * window.strata)))
            search_noisy(window, budget, min(2 * self.exploration, 0.8), self.finalists)
        else:
            search_exact(window, run.plan(_EVALUATIONS_A_VARIABLE * window.size + 40), self.exploration)
