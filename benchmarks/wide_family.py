"""Opportunistic machines of many shapes, and runs of solvers on them, each scored on the same fresh random numbers."""

import json
import os
import time
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, stats

import optim
from benchmarks.measure import ROOT
from optim.api.generating import generate
from solvers.execute import search
from solvers.result import additions_in
from solvers.run import Budget
from solvers.table import make_solver

POLICIES = ("conventional", "opportunistic", "any-stop", "per-component")
SCORING_SEED = 1000
_BEST_KNOWN = ROOT / "benchmarks" / "best_known_plans.jsonl"
_GENERATED, _LEAST_SCATTER, _MOST_SCATTER = 40, 0.02, 0.4


@cache
def hard_cases() -> dict[str, dict[str, Any]]:
    lines = (ROOT / "tests" / "cases" / "opportunistic-basins.jsonl").read_text().splitlines()
    return {f"case {number}": json.loads(line) for number, line in enumerate(lines, 1)}


@cache
def machines() -> dict[str, dict[str, Any]]:
    """The hard test cases, then generated machines of 2 to 8 components, from the steadiest to the roughest."""
    scatters = np.geomspace(_LEAST_SCATTER, _MOST_SCATTER, _GENERATED).round(3).tolist()
    generated = [generate("opportunistic", 2 + seed % 7, seed, scatter) for seed, scatter in enumerate(scatters)]
    return {name: case["instance"] for name, case in hard_cases().items()} | {each["name"]: each for each in generated}


@dataclass(frozen=True)
class DifferentialEvolution:
    """SciPy's, until the budget is spent. `effort` is the length of its simulations, in standard lengths."""

    name: str
    members: int
    effort: float

    def why_not(self, problem: optim.Problem) -> str | None:
        return None

    def solve(self, run: optim.Run) -> None:
        def costs(shares: Any) -> Any:
            return run.score([run.space.from_unit(column) for column in shares.T], self.effort).values

        start = stats.qmc.LatinHypercube(len(run.space), seed=run.rng).random(self.members)
        settings = {"tol": 0, "polish": False, "vectorized": True, "updating": "deferred"}
        optimize.differential_evolution(costs, [(0, 1)] * len(run.space), init=start, seed=run.rng, **settings)


_EVOLUTIONS = {
    each.name: each for each in (DifferentialEvolution("de", 12, 1), DifferentialEvolution("de-short", 100, 1 / 16))
}


@dataclass(frozen=True)
class Trial:
    """`cost` is on the common random numbers. Only a whole solve has a `saving`; `seconds` are the processor's."""

    machine: str
    policy: str
    solver: str
    seed: int
    decision: dict[str, Any]
    cost: float
    evaluations: float
    seconds: float
    saving: float | None = None


class Trials:
    """Makes each run once. With OPTIM_SEARCH_RUNS, a file keeps them, so that a long benchmark can be resumed."""

    def __init__(self) -> None:
        self._file = Path(path) if (path := os.environ.get("OPTIM_SEARCH_RUNS")) else None
        lines = self._file.read_text().splitlines() if self._file and self._file.exists() else []
        kept = (Trial(**json.loads(line)) for line in lines)
        self.made = {(each.machine, each.policy, each.solver, each.seed): each for each in kept}

    def default(self, machine: str, policy: str, seed: int) -> Trial:
        """The whole solve for the default policy, and for the others its search alone, without the baseline's help."""
        return self._trial(machine, policy, "default", seed, Budget())

    def peer(self, machine: str, policy: str, solver: str, seed: int) -> Trial:
        """With as many evaluations as the default solver takes."""
        effort = round(self.default(machine, policy, seed).evaluations)
        return self._trial(machine, policy, solver, seed, Budget(max_evaluations=effort))

    def _trial(self, machine: str, policy: str, solver: str, seed: int, budget: Budget) -> Trial:
        if (key := (machine, policy, solver, seed)) in self.made:
            return self.made[key]
        problem = optim.load(machines()[machine] | {"policy": policy})
        problem.prepare()
        started, saving = time.process_time(), None
        if (policy, solver) == ("opportunistic", "default"):
            result = optim.solve(problem, seed=seed)
            decision, evaluations = result.decision, result.evaluations
            saving = additions_in(result)["baseline"]["saving"]
        else:
            name = problem.default_solver if solver == "default" else solver
            run, _ = search(problem, _EVOLUTIONS.get(name) or make_solver(name), seed, budget)
            decision, evaluations = run.decision, run.evaluations
        seconds = time.process_time() - started
        assert decision is not None
        cost = problem.score(decision, SCORING_SEED).objective
        self.made[key] = trial = Trial(*key, decision, cost, evaluations, seconds, saving)
        if self._file:
            with self._file.open("a") as file:
                file.write(json.dumps(asdict(trial)) + "\n")
        return trial


@cache
def best_known() -> dict[str, dict[str, dict[str, Any]]]:
    """The `decision` and `cost` of the best plan that any run has found, by machine and policy."""
    known: dict[str, dict[str, dict[str, Any]]] = {}
    for row in map(json.loads, _BEST_KNOWN.read_text().splitlines()):
        known.setdefault(row["machine"], {})[row["policy"]] = row
    return known


def least_cost(machine: str, policy: str, trials: Trials) -> float:
    """Of the best known plans, these trials and the test case's values, under this policy or one that it contains."""
    contained = {"conventional", policy, *(["any-stop"] if policy == "per-component" else [])}
    costs = [row["cost"] for name, row in best_known().get(machine, {}).items() if name in contained]
    costs += [each.cost for each in trials.made.values() if each.machine == machine and each.policy in contained]
    if case := hard_cases().get(machine):
        costs += [case["conventional_at_most"], *([case["best_known"]] if policy == "opportunistic" else [])]
    return float(min(costs))


def keep_best(trials: Trials) -> None:
    """Adds what these trials found to the file of best known plans."""
    rows = [row for policies in best_known().values() for row in policies.values()]
    rows += [
        {key: getattr(each, key) for key in ("machine", "policy", "cost", "decision")} for each in trials.made.values()
    ]
    best = {(row["machine"], row["policy"]): row for row in sorted(rows, key=lambda row: -row["cost"])}
    _BEST_KNOWN.write_text("".join(json.dumps(best[key]) + "\n" for key in sorted(best)))


if __name__ == "__main__":
    keep_best(Trials())
