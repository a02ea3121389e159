"""Repair cycles: `dp` at scale, and `dp` beside `milp`.

Instances are invented: lives are log-uniform over the stated ratio, with both ends present, and costs are life^0.7
times lognormal noise. A time is that of `optim.solve` on a loaded problem, with scoring and the baseline, and without
imports; for `dp` it is the best of three. Memory is the peak of a fresh process that also makes and loads the instance.
Ten times the parts may take ten times the time and memory.
`milp` is timed once on each of five instances, one for each set of constraints, and must prove `dp`'s cost.
"""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import optim
from benchmarks.measure import Figure, best_seconds, in_fresh_process

_CONSTRAINTS: dict[str, dict[str, Any]] = {
    "no constraints": {},
    "a coarse step": {"step": 500},
    "a fine step": {"step": 1},
    "max_levels 4": {"max_levels": 4},
    "a step, max_levels 6 and a stop cost": {"step": 10, "max_levels": 6, "stop_cost": 2000},
}
_GROWTH_ALLOWED = 10


def invented(parts: int, ratio: float, seed: int, keys: dict[str, Any]) -> optim.Problem:
    rng = np.random.default_rng(seed)
    lives = 13_700 * ratio ** np.concatenate([[0, 1], rng.random(parts - 2)])
    rows = zip(lives.tolist(), (lives**0.7 * rng.lognormal(0, 0.7, parts)).tolist(), strict=True)
    return optim.RepairCycle(
        parts=[{"name": f"part {row}", "life": life, "cost": cost} for row, (life, cost) in enumerate(rows)], **keys
    )


def dp_seconds(problem: optim.Problem) -> float:
    def prove() -> None:
        if optim.solve(problem, "dp").status != "optimal":
            raise RuntimeError("dp did not prove its plan")

    return best_seconds(prove)


def _dp_alone(parts: int, keys: dict[str, Any]) -> tuple[float, float]:
    module = "from benchmarks.bench_repair_cycle import dp_seconds, invented"
    seconds, megabytes = in_fresh_process(f"{module}\nprint(dp_seconds(invented({parts}, 1000, 0, {keys})))")
    return float(seconds), megabytes


def _dp_at_scale() -> Iterator[Figure]:
    for label, keys in _CONSTRAINTS.items():
        (seconds, memory), (more_seconds, more_memory) = _dp_alone(10_000, keys), _dp_alone(100_000, keys)
        yield Figure(
            f"dp, 10,000 parts at a life ratio of 1,000, {label}",
            f"{seconds:.2f} s, {memory:.0f} MB",
            "1 s, 600 MB",
            seconds <= 1 and memory <= 600,
        )
        growth = more_seconds / seconds, more_memory / memory
        yield Figure(
            f"dp, 100,000 parts, {label}",
            f"{more_seconds:.2f} s ({growth[0]:.1f}×), {more_memory:.0f} MB ({growth[1]:.1f}×)",
            "grows no faster than the parts",
            max(growth) <= _GROWTH_ALLOWED,
        )


def _dp_beside_milp() -> Iterator[Figure]:
    optim.solve(invented(3, 5, 0, {}), "milp")
    for parts in (5, 10, 20, 30):
        dp_times, milp_times, agreed = [], [], 0
        for seed, keys in enumerate(_CONSTRAINTS.values()):
            problem = invented(parts, 200, seed, keys)
            dp_times.append(dp_seconds(problem))
            started = time.perf_counter()
            result = optim.solve(problem, "milp", time_limit=30)
            milp_times.append(time.perf_counter() - started)
            agreed += result.status == "optimal" and bool(
                np.isclose(result.objective, optim.solve(problem).objective, 1e-8, 0)
            )
        dp, milp = np.median(dp_times), np.median(milp_times)
        yield Figure(
            f"dp beside milp, {parts} parts at a life ratio of 200",
            f"median {1000 * dp:.1f} ms and {milp:.2f} s ({milp / dp:.0f}×); milp at worst {max(milp_times):.2f} s; "
            f"the same optimum proved in {agreed} of {len(milp_times)}",
            "milp proves each in 10 s",
            agreed == len(milp_times) and max(milp_times) <= 10,
        )


def run() -> Iterator[Figure]:
    yield from _dp_at_scale()
    yield from _dp_beside_milp()
