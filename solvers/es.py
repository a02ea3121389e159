"""The covariance matrix adaptation evolution strategy, for spaces with many real variables."""

import math

import numpy as np
from pydantic import Field

from formulations.core.space import Integer
from formulations.numerics.arrays import Floats
from formulations.problem import Problem
from solvers.bayes import Bayes
from solvers.protocol import BuiltInSolver
from solvers.run import Run

_START_SHARE, _MOST_START_EVALUATIONS = 0.2, 100
_FINAL_SHARE, _MOST_FINAL_EFFORT = 0.06, 16
_FULL_COVARIANCE_VARIABLES = 40


class EvolutionStrategy(BuiltInSolver):
    """CMA-ES for many variables, started from the best plan of a simpler policy where there is one."""

    name = "es"

    population: int | None = Field(None, ge=6, le=1000, description="Candidates a generation; grows with the space.")
    step: float = Field(0.15, gt=0, le=1, description="The first step size, as a share of each variable's range.")

    def why_not(self, problem: Problem) -> str | None:
        space = problem.space()
        if space is not None and all(isinstance(variable, Integer) for variable in space):
            return "it needs a real variable; ga suits whole numbers"
        return super().why_not(problem)

    def prepare(self) -> None:
        import cmaes  # noqa: F401

        Bayes().prepare()

    def solve(self, run: Run) -> None:
        budget = run.plan(2000 if run.problem.simulated else 500 * min(len(run.space), 40))
        start = self._start(run, budget)
        if not run.problem.simulated:
            while run.evaluations < budget:  # restart from anywhere each time that it converges
                self._evolve(run, start, budget)
                start = run.rng.random(len(run.space))
            return
        effort = min(_FINAL_SHARE * budget / 3, _MOST_FINAL_EFFORT)
        means = self._evolve(run, start, budget - 3 * effort)
        # The start is a finalist, so that the answer is never worse than the simpler policy's beyond noise.
        finalists = [run.space.from_unit(x) for x in (start, means[-1], means[-1 - len(means) // 8 :].mean(axis=0))]
        run.recommend(finalists[int(run.score(finalists, effort, stream=100).values.argmin())])

    def _start(self, run: Run, budget: int) -> Floats:
        from solvers.bayes.search import BayesianSearch

        simpler, point, defaults = run.problem.simpler_space(), None, Bayes()
        if simpler is not None:
            search = BayesianSearch(run, simpler, defaults.exploration, defaults.finalists)
            point = search.spend(min(_START_SHARE * budget, _MOST_START_EVALUATIONS))
        return np.full(len(run.space), 0.5) if point is None else np.array(run.space.to_unit(point))

    def _evolve(self, run: Run, start: Floats, until: float) -> Floats:
        """Evolve until converged or `until` evaluations are spent, and return each generation's mean."""
        from cmaes import CMA, SepCMA

        noisy, size = run.problem.simulated, len(start)
        population = self.population or (4 + int(3 * math.log(size + 1))) * (3 if noisy else 1)
        method = CMA if size <= _FULL_COVARIANCE_VARIABLES else SepCMA
        # The library needs two variables; a spare one changes nothing.
        mean = np.resize(start, max(size, 2))
        strategy = method(mean, self.step, population_size=population, seed=int(run.rng.integers(2**31)))
        first, means = run.evaluations, [start]
        while True:
            # Early differences are large, so short runs rank them; the last ones need the standard length.
            effort = 16 ** (math.sqrt((run.evaluations - first) / (until - first)) - 1) if noisy else 1.0
            if noisy and run.evaluations + population * effort > until:
                break
            drawn = np.array([strategy.ask() for _ in range(population)])
            points = _folded(drawn[:, :size])
            values = run.score([run.space.from_unit(shares) for shares in points], effort).values
            ranks = np.argsort(np.argsort(values, kind="stable"))
            strategy.tell(list(zip(drawn, ranks.tolist(), strict=True)))
            means.append(_folded(strategy.mean[:size]))
            if run.evaluations >= until or (not noisy and (strategy.should_stop() or np.ptp(points, 0).max() < 1e-9)):
                break
            if not noisy and values.min() == values.max():
                break
            if noisy and values.min() < math.inf and len(means) > 10:
                run.recommend(run.space.from_unit(means[-1]))
        return np.array(means)


def _folded(points: Floats) -> Floats:
    """Mirrored into the unit cube, with a thin flat rim so that a bound itself can be reached."""
    rim = 0.02
    mirrored = np.abs((points + rim + (1 + 2 * rim)) % (2 + 4 * rim) - (1 + 2 * rim)) - rim
    return np.clip(mirrored, 0, 1)
