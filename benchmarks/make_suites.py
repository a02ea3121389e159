"""Writes the benchmark suite: `python -m benchmarks.make_suites [NAME...]`.

A best known plan that is already saved takes part, so running this again can only improve it.
"""

import json
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

import optim
from optim.api.examples import examples_folder
from optim.api.generating import generate
from optim.kinds.fleet.generate import invent_fleet
from solvers.execute import execute
from solvers.run import Budget
from solvers.table import make_solver

Keys = dict[str, Any]
_JUDGING_SEED, _REPORTING_SEED, _LONG = 101, 102, 8.0


def _service(levels: int, seed: int) -> Keys:
    rng = np.random.default_rng([levels, seed])
    rows = [
        {
            "name": f"level {level + 1}",
            "service_time": round(rng.uniform(2, 5) * 2**level, 1),
            "sudden_rate": float(f"{rng.uniform(0.5, 2) * 1e-6:.2g}"),
            "wear": {
                "dist": "weibull",
                "shape": round(rng.uniform(2, 4), 1),
                "scale": round(rng.uniform(6, 10) * 1e4 * 1.5**level, -3),
            },
        }
        for level in range(levels)
    ]
    keys = {"units": {"time": "km"}, "horizon": 120_000, "usage_per_hour": 35, "repair_time": 6, "levels": rows}
    return {"kind": "service-interval", **keys}


def _fleet(assets: int, horizon: int, room: float, seed: int) -> Keys:
    return {"kind": "fleet", **invent_fleet(assets, np.random.default_rng([assets, seed]), horizon=horizon, room=room)}


def _sizes(kind: str, *sizes: int) -> Callable[[], list[Keys]]:
    return lambda: [generate(kind, size, 900 + place) for place, size in enumerate(sizes)]


def _machines(*shapes: tuple[int, float]) -> Callable[[], list[Keys]]:
    return lambda: [generate("opportunistic", size, 900 + place, share) for place, (size, share) in enumerate(shapes)]


SETS: dict[str, tuple[str, Callable[[], list[Keys]]]] = {
    "repair-cycle-easy": ("5 to 12 parts", _sizes("repair-cycle", 5, 6, 8, 10, 12)),
    "repair-cycle-medium": ("20 to 60 parts", _sizes("repair-cycle", 20, 30, 40, 50, 60)),
    "repair-cycle-hard": ("150 to 500 parts", _sizes("repair-cycle", 150, 300, 500)),
    "delay-time-easy": ("15 to 40 intervals", _sizes("delay-time", 15, 20, 25, 30, 40)),
    "delay-time-medium": ("90 to 180 intervals", _sizes("delay-time", 90, 120, 120, 150, 180)),
    "delay-time-hard": ("365 to 1,000 intervals", _sizes("delay-time", 365, 730, 1000)),
    "service-interval-easy": ("1 or 2 levels", lambda: [_service(1 + seed // 2, seed) for seed in range(4)]),
    "service-interval-hard": ("3 or 4 levels", lambda: [_service(3 + seed // 2, seed) for seed in range(4)]),
    "opportunistic-easy": ("2 to 4 components whose lives scatter by 30%", _machines((2, 0.3), (3, 0.3), (4, 0.3))),
    "opportunistic-medium": ("4 to 8 components whose lives scatter by 10%", _machines((4, 0.1), (6, 0.1), (8, 0.1))),
    "opportunistic-hard": (
        "4 to 8 components whose lives scatter by 2% to 4%",
        _machines((4, 0.02), (6, 0.03), (8, 0.04)),
    ),
    "fleet-easy": ("2 to 4 assets over 12 weeks", lambda: [_fleet(assets, 12, 1.5, 0) for assets in (2, 3, 4)]),
    "fleet-medium": ("20 assets over 52 weeks", lambda: [_fleet(20, 52, room, 1) for room in (1.3, 1.0, 0.8)]),
    "fleet-hard": (
        "60 and 100 assets, with tight limits",
        lambda: [_fleet(assets, 52, 0.7, 2) for assets in (60, 100)],
    ),
}
# A solver, its seed and its budget. The first proof ends the list.
_SEARCHES: dict[str, list[tuple[str, int, Budget]]] = {
    "repair-cycle": [("dp", 0, Budget())],
    "delay-time": [("exhaustive", 0, Budget())],
    "service-interval": [("exact", 0, Budget())],
    "opportunistic": [*(("bayes", seed, Budget()) for seed in (11, 12, 13)), ("es", 11, Budget(max_evaluations=600))],
    "fleet": [("lagrange", seed, Budget()) for seed in (11, 12, 13)],
}


def best_known(keys: Keys, saved: Keys | None) -> Keys:
    problem, results = optim.load(keys), []
    for solver, seed, budget in _SEARCHES[problem.kind]:
        results.append(execute(problem, make_solver(solver), seed, budget))
        if results[-1].status == "optimal":
            break
    plans = [result.decision for result in results if result.objective is not None]
    bounds = [result.bound for result in results if result.bound is not None]
    if saved is not None and saved["instance"] == keys:
        plans.append(saved["decision"])
    best = min(plans, key=lambda plan: problem.score(problem.read_decision(plan), _JUDGING_SEED, _LONG).objective)
    # On other numbers than those that chose it, which would flatter it.
    score = problem.score(problem.read_decision(best), _REPORTING_SEED, _LONG)
    return {
        "instance": keys,
        "objective": score.objective,
        "std_error": score.std_error,
        "bound": min(max(bounds), score.objective) if bounds else None,
        "optimal": results[-1].status == "optimal",
        "decision": best,
    }


def write(name: str) -> None:
    path, (content, invent) = examples_folder() / "suites" / f"{name}.jsonl", SETS[name]
    saved = dict(enumerate(map(json.loads, path.read_text().splitlines()))) if path.exists() else {}
    cases = [
        best_known(keys | {"name": f"{name}-{place + 1}", "description": f"Invented: {content}"}, saved.get(place))
        for place, keys in enumerate(invent())
    ]
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(json.dumps(case, separators=(",", ":")) + "\n" for case in cases))
    print(name, *(f"{case['objective']:.6g}{'*' * case['optimal']}" for case in cases), flush=True)


if __name__ == "__main__":
    for chosen in sys.argv[1:] or SETS:
        write(chosen)
