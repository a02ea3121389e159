"""The covariance matrix adaptation evolution strategy, for spaces with many real variables."""

import math

import numpy as np
from pydantic import Field

from formulations.core.space import Integer
from formulations.numerics.arrays import Floats
from formulations.problem import Problem
from solvers.bayes import Bayes
from solvers.bayes.window import Window
from solvers.protocol import BuiltInSolver
from solvers.run import Run

_SIMULATED_EVALUATIONS = 1400
_START_SHARE, _MOST_START_EVALUATIONS = 0.2, 300
_RACE_SHARE, _MOST_RACE_EVALUATIONS = 0.2, 1000
_RIVAL_SHARE, _MOST_BASINS, _BASIN_STRATA, _RIVAL_TOLERANCE = 0.18, 3, 2, 0.015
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
        if run.problem.simulated:
            self._solve_noisy(run, run.plan(_SIMULATED_EVALUATIONS))
        else:
            self._solve_exact(run)

    def _solve_exact(self, run: Run) -> None:
        from solvers.bayes.search import search_exact

        budget, window = run.plan(500 * min(len(run.space), 40)), Window.of(run)
        start = np.full(window.size, 0.5)
        if (simpler := run.problem.simpler_space()) is not None:
            part = Window.of(run, simpler)
            best = search_exact(part, int(min(_START_SHARE * budget, _MOST_START_EVALUATIONS)), Bayes().exploration)
            start = start if best is None else window.locate(part.points(best[None]))[0]
        while run.evaluations < budget:  # restart from anywhere each time that it converges
            self._evolve(window, start, budget, self.step)
            start = run.rng.random(window.size)

    def _solve_noisy(self, run: Run, budget: int) -> None:
        """Survey the simpler policy, race its basins with all variables free, and evolve the leaders."""
        from solvers.bayes.survey import Elites, Stage, race, survey

        whole, part = Window.of(run), Window.of(run, run.problem.simpler_space())
        stages = survey(part, min(_START_SHARE * budget, _MOST_START_EVALUATIONS), np.empty((0, part.size)))
        simpler = [part.points(stage.points[stage.leading(part.strata)]) for stage in stages]
        racing = min(_RACE_SHARE * budget, _MOST_RACE_EVALUATIONS)
        elites = Elites(whole, min(1 / 32, racing / 16))
        starts = whole.locate([*run.starts, *(point for stage in reversed(simpler) for point in stage)])
        elites.offer(starts[: int(racing / 4 / elites.effort)])
        schedule = [Stage(1 / 32, 0.55, 24, 0.4, 0.12), Stage(1 / 8, 0.45, 12, 0.12, 0.05)]
        floors = race(elites, racing, schedule)[-1].basins(_MOST_BASINS, _BASIN_STRATA, _RIVAL_TOLERANCE)
        if not len(floors):
            return
        # The starts are finalists, so that the answer is never worse than the simpler policy's beyond noise.
        finalists = [*run.starts, *simpler[-1][:1], *whole.points(floors[:1])]
        effort = min(_FINAL_SHARE * budget / (len(finalists) + 3), _MOST_FINAL_EFFORT)
        best, step = whole.to_unit(floors[0]), self.step
        if len(floors) > 1:
            each = _RIVAL_SHARE * budget / len(floors)
            ends = [
                self._climb(whole, floor, run.evaluations + each, step, 1 / 4)[1] for floor in whole.to_unit(floors)
            ]
            rivals = np.vstack([ends, whole.to_unit(floors)])
            best, step = rivals[whole.score(whole.from_unit(rivals), effort / 4, 99).values.argmin()], step / 2
        ends = self._climb(whole, best, budget - (len(finalists) + 3) * effort, step, 1)
        finalists += whole.points(whole.from_unit(np.array([best, *ends])))
        run.recommend(finalists[int(run.score(finalists, effort * (1 - 1e-9), stream=100).values.argmin())])

    def _climb(self, whole: Window, shares: Floats, until: float, step: float, effort: float) -> list[Floats]:
        """Evolve within the basin of a point of the unit cube. Gives the last mean, and the average of the last few."""
        window = whole.around(whole.from_unit(shares), _BASIN_STRATA + 1)
        means = self._evolve(window, window.from_unit(shares), until, step / 2, effort)
        return [window.to_unit(means[-1]), window.to_unit(means[-1 - len(means) // 8 :].mean(axis=0))]

    def _evolve(self, window: Window, start: Floats, until: float, step: float, last_effort: float = 1.0) -> Floats:
        """Evolve until converged or `until` evaluations are spent, and return each generation's mean."""
        from cmaes import CMA, SepCMA

        run, size = window.run, len(start)
        noisy = run.problem.simulated
        population = self.population or (4 + int(3 * math.log(size + 1))) * (3 if noisy else 1)
        method = CMA if size <= _FULL_COVARIANCE_VARIABLES else SepCMA
        # The library needs two variables; a spare one changes nothing.
        mean = np.resize(start, max(size, 2))
        strategy = method(mean, step, population_size=population, seed=int(run.rng.integers(2**31)))
        first, means = run.evaluations, [start]
        while True:
            # Early differences are large, so short runs rank them; the last ones need longer ones.
            done = (run.evaluations - first) / max(until - first, 1e-9)
            effort = last_effort * 16 ** (math.sqrt(done) - 1) if noisy else 1.0
            if noisy and run.evaluations + population * effort > until:
                break
            drawn = np.array([strategy.ask() for _ in range(population)])
            points = _folded(drawn[:, :size])
            values = window.score(points, effort).values
            ranks = np.argsort(np.argsort(values, kind="stable"))
            strategy.tell(list(zip(drawn, ranks.tolist(), strict=True)))
            means.append(_folded(strategy.mean[:size]))
            if run.evaluations >= until or (not noisy and (strategy.should_stop() or np.ptp(points, 0).max() < 1e-9)):
                break
            if not noisy and values.min() == values.max():
                break
            if noisy and values.min() < math.inf and len(means) > 10 and last_effort == 1:
                window.recommend(means[-1])
        return np.array(means)


def _folded(points: Floats) -> Floats:
    """Mirrored into the unit cube, with a thin flat rim so that a bound itself can be reached."""
    rim = 0.02
    mirrored = np.abs((points + rim + (1 + 2 * rim)) % (2 + 4 * rim) - (1 + 2 * rim)) - rim
    return np.clip(mirrored, 0, 1)
