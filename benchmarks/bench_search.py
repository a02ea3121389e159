"""`bayes` beside general optimisers on opportunistic instances, through `optim.compare`: 10 seeds, 60 evaluations each,
the same bounds and scales. The peers are Optuna's TPE, SciPy's differential evolution (12 members) and `random`. Every
plan is scored on the same fresh runs, eight times the usual length. Regret is the distance from the best plan that any
run found, `bayes` at its defaults included. Instances are the test cases with shared thresholds, and generated ones.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median
from typing import Any

import numpy as np
from scipy import optimize, stats

import optim
from benchmarks.measure import ROOT, Figure
from optim.api.generating import generate

_SEEDS, _EVALUATIONS, _SCORING_EFFORT = 10, 60, 8
_GENERATED_SIZES = (5, 10, 20, 50)
_CASE_NAMES = (
    "gearbox",
    "gearbox, conventional",
    "gearbox-heavy",
    "gearbox-heavy, conventional",
    "gearbox-heavy, any-stop",
)


@dataclass(frozen=True)
class DifferentialEvolution:
    """SciPy's default population of 15 a variable would leave no budget to evolve it."""

    members: int = 12
    name: str = "scipy-de"

    def why_not(self, problem: optim.Problem) -> str | None:
        return None

    def solve(self, run: optim.Run) -> None:
        def cost(shares: Any) -> float:
            return float(run.score([run.space.from_unit(shares)]).values[0])

        start = stats.qmc.LatinHypercube(len(run.space), rng=run.rng).random(self.members)
        optimize.differential_evolution(cost, [(0, 1)] * len(run.space), init=start, rng=run.rng, tol=0, polish=False)


def run() -> Iterator[Figure]:
    lines = (ROOT / "tests" / "cases" / "opportunistic.jsonl").read_text().splitlines()
    instances = {name: json.loads(line)["instance"] for name, line in zip(_CASE_NAMES, lines, strict=False)}
    instances |= {f"{size} generated components": generate("opportunistic", size, size) for size in _GENERATED_SIZES}
    at_defaults = []
    for name, instance in instances.items():
        costs = _costs(instance, ["bayes", "optuna", DifferentialEvolution(), "random"], _EVALUATIONS)
        costs["defaults"] = _costs(instance, ["bayes"], None)["bayes"]
        best = min(map(min, costs.values()))
        at_defaults.append(np.array(costs.pop("defaults")) / best - 1)
        regrets = {solver: median(found) / best - 1 for solver, found in costs.items()}
        measured = ", ".join(f"{solver} {regret:.3%}" for solver, regret in regrets.items())
        ours = regrets.pop("bayes")
        met = ours <= min(regrets.values()) / 3 or ours < 5e-4
        yield Figure(f"median regret, {name}", measured, "a third of the best peer's, or under 0.05%", met)
    typical, worst = np.median(at_defaults, axis=1).max(), np.max(at_defaults)
    yield Figure("`bayes` at its defaults: the highest median regret", f"{typical:.3%}", "0.1%", typical <= 1e-3)
    yield Figure("`bayes` at its defaults: the worst regret of any run", f"{worst:.3%}", "0.5%", worst <= 5e-3)


def _costs(instance: dict[str, Any], solvers: list[Any], evaluations: int | None) -> dict[str, list[float]]:
    runs = optim.compare(
        instance, solvers, seeds=_SEEDS, max_evaluations=evaluations, scoring_effort=_SCORING_EFFORT
    ).runs
    costs: dict[str, list[float]] = {}
    for trial in runs:
        if trial.result is None or trial.result.objective is None:
            raise RuntimeError(f"{trial.solver} failed: {trial.error}")
        costs.setdefault(trial.solver, []).append(trial.result.objective)
    return costs
