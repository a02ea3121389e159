"""The delay-time kind, and the genetic algorithm beside other general solvers.

Speed: `exhaustive` on the lathe's 365 × 60 grid and on 3,650 × 60 (a step of 0.1), each in a fresh process, with the
kernels loaded beforehand and the stages' tables made inside the clock.

Search: `optim.compare` on the test cases, where a run hits once it is within 1e-4 of the proved optimum. `ga` at its
defaults gives the hit rate, there and on generated instances. Evaluations to a hit are medians over seeds, with the
same space and scales for all; a run that never hits counts as infinite.
"""

import importlib.util
import json
import math
from collections.abc import Iterator
from statistics import median
from typing import Any

import optim
from benchmarks.measure import ROOT, Figure, in_fresh_process
from optim.api.generating import generate

_SEEDS, _PEER_SEEDS, _PEER_BUDGET = 20, 9, 200
_GENERATED, _GENERATED_SEEDS = 8, 10
_TIMED_SOLVE = """
import time, optim
optim.evaluate("instances/conveyor-belt.yaml", dict(interval=1, threshold=1))
bounds = dict(interval=[{step}, 365], threshold=[1, 60])
problem = optim.load("instances/lathe.yaml").replace(step={step}, bounds=bounds)
started = time.perf_counter()
assert optim.solve(problem, "exhaustive").status == "optimal"
print(time.perf_counter() - started)
"""


def run() -> Iterator[Figure]:
    yield from _speed()
    lines = (ROOT / "tests" / "cases" / "delay-time.jsonl").read_text().splitlines()
    for number, line in enumerate(lines, 1):
        yield from _search(f"delay-time case {number}", json.loads(line)["instance"])
    hits = [
        math.isfinite(count)
        for seed in range(_GENERATED)
        for count in _evaluations_to_hit(generate("delay-time", 60, seed), "ga", _GENERATED_SEEDS)
    ]
    what = f"ga within 1e-4 on {_GENERATED} generated 60 × 20 instances"
    yield Figure(what, f"{sum(hits)} of {len(hits)} runs", "95%", sum(hits) >= 0.95 * len(hits))


def _speed() -> Iterator[Figure]:
    (usual, usual_mb), (large, large_mb) = (in_fresh_process(_TIMED_SOLVE.format(step=step)) for step in (1, 0.1))
    seconds, time_ratio, memory_ratio = float(usual), float(large) / float(usual), large_mb / usual_mb
    what = "exhaustive on the lathe, 365 × 60, with its baseline"
    yield Figure(what, f"{seconds:.2f} s, {usual_mb:.0f} MB", "3 s, 600 MB", seconds <= 3 and usual_mb <= 600)
    yield Figure("3,650 × 60 against 365 × 60: time", f"{time_ratio:.1f}×", "at most 10×", time_ratio <= 10)
    yield Figure("3,650 × 60 against 365 × 60: memory", f"{memory_ratio:.2f}×", "at most 10×", memory_ratio <= 10)


def _search(name: str, instance: dict[str, Any]) -> Iterator[Figure]:
    counts = _evaluations_to_hit(instance, "ga", _SEEDS)
    hits, share = sum(map(math.isfinite, counts)), optim.solve(instance, "ga").evaluations / _grid_size(instance)
    measured = f"{hits} of {_SEEDS} seeds, scoring {share:.1%} of the grid"
    yield Figure(f"ga within 1e-4 on {name}", measured, "19 of 20, at most 25%", hits >= 19 and share <= 0.25)
    for peer in ("random", "optuna"):
        what = f"evaluations to within 1e-4 on {name}: ga against {peer}"
        if peer == "optuna" and importlib.util.find_spec("optuna") is None:
            yield Figure(what, "not installed", "fewer")
            continue
        ours, theirs = median(counts), median(_evaluations_to_hit(instance, peer, _PEER_SEEDS, _PEER_BUDGET))
        theirs_in_words = f"{theirs:g}" if math.isfinite(theirs) else f"over {_PEER_BUDGET}"
        yield Figure(what, f"{ours:g} against {theirs_in_words}", "fewer", ours < min(theirs, _PEER_BUDGET))


def _grid_size(instance: dict[str, Any]) -> int:
    space = optim.load(instance).space()
    assert space is not None and space.size is not None
    return space.size


def _evaluations_to_hit(instance: dict[str, Any], solver: str, seeds: int, budget: int | None = None) -> list[float]:
    """Against the proved optimum, which a comparison under a small budget would not know."""
    goal = (optim.solve(instance, "exhaustive").objective or 0) * (1 + 1e-4)
    runs = optim.compare(instance, solver, seeds=seeds, max_evaluations=budget, workers=1).runs
    histories = [trial.result.history if trial.result else [] for trial in runs]
    return [next((count for count, _, value in history if value <= goal), math.inf) for history in histories]
