"""Fleets: the gap that `lagrange` proves, beside that of `milp` in the same time, and at scale.

All instances but the Chalmers exercise are invented. `room` is the limits over the mean load of renewing each part when
due. A gap is (cost − bound)/bound, by the solver's own bound. A time is that of `optim.solve` at its defaults once
compiled, with scoring and the baseline. Memory is the peak of a fresh process that also makes the instance.
`milp` gets the time that `lagrange` took. `OPTIM_QUICK=1` leaves out all but the timed targets.
"""

import json
import math
import os
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import optim
from benchmarks.measure import ROOT, Figure, in_fresh_process
from formulations.fleet.results import gap
from optim.kinds.fleet.generate import invent_fleet


def invented(assets: int, parts: int, horizon: int, room: float, seed: int = 0) -> optim.Problem:
    return optim.Fleet(**invent_fleet(assets, np.random.default_rng(seed), parts, horizon, room))


def case(path: str, row: int) -> dict[str, Any]:
    return json.loads(Path(path).read_text().splitlines()[row])


def timed(problem: Any, solver: str = "lagrange", **keys: Any) -> tuple[float, float, float, float]:
    """The cost, the gap, the seconds and the processor seconds. Without a plan or a bound the gap is infinite."""
    optim.solve(invented(2, 2, 4, 1.0), solver, max_evaluations=1)
    started = time.perf_counter(), time.process_time()
    result = optim.solve(problem, solver, **keys)
    cost = math.inf if result.objective is None else result.objective
    return cost, gap(cost, result.bound or 0.0), time.perf_counter() - started[0], time.process_time() - started[1]


def _alone(problem: str) -> tuple[str, tuple[float, float, float]]:
    printed, megabytes = in_fresh_process(f"from benchmarks.bench_fleet import *\nprint(*timed({problem})[1:])")
    proved, seconds, processor = map(float, printed.split())
    return f"{proved:.2%}, {seconds:.1f} s ({processor:.1f} processor s), {megabytes:.0f} MB", (
        proved,
        seconds,
        megabytes,
    )


def _targets() -> Iterator[Figure]:
    path = str(ROOT / "tests" / "cases" / "fleet.jsonl")
    for label, problem, most in (
        ("20 assets × 4 parts × 26 weeks", f"case({path!r}, 3)['instance']", (0.012, 20, 1000)),
        ("100 assets × 4 parts × 52 weeks", f"case({path!r}, 4)['instance']", (0.005, 20, 1000)),
        ("1,000 assets × 10 parts × 104 weeks, room 0.9", "invented(1000, 10, 104, 0.9)", (0.02, 120, 2000)),
    ):
        measured, found = _alone(problem)
        met = all(figure <= limit for figure, limit in zip(found, most, strict=True))
        yield Figure(label, measured, "{:.1%}, {} s, {} MB".format(*most), met)


def _chalmers() -> Iterator[Figure]:
    if not (folder := os.environ.get("OPTIM_PUBLIC_DATA")):
        yield Figure("the Chalmers exercise", "not measured: OPTIM_PUBLIC_DATA is not set")
        return
    for row in range(2):
        known = case(f"{folder}/fleet/chalmers.jsonl", row)
        cost, _, seconds, _ = timed(known["instance"])
        what, met = f"the Chalmers exercise, {known['instance']['horizon']} periods", cost == known["optimum"]
        yield Figure(what, f"{cost:.0f} in {seconds:.1f} s", f"{known['optimum']} in 20 s", met and seconds <= 20)


def _growth() -> Iterator[Figure]:
    for assets in (250, 500):
        yield Figure(f"{assets} assets × 10 parts × 104 weeks", _alone(f"invented({assets}, 10, 104, 0.9)")[0])


def _spread(shares: list[float]) -> str:
    return ", ".join(
        f"{name} {'none' if math.isinf(share) else f'{share:.2%}'}"
        for name, share in (("median", median(shares)), ("worst", max(shares)))
    )


def _beside_milp() -> Iterator[Figure]:
    for assets in (5, 20):
        for room in (1.5, 1.0, 0.7):
            problems = [invented(assets, 4, 26, room, seed) for seed in range(3)]
            ours = [timed(problem) for problem in problems]
            theirs = [timed(problem, "milp", time_limit=own[2]) for problem, own in zip(problems, ours, strict=True)]
            dearer = [other[0] / own[0] - 1 for own, other in zip(ours, theirs, strict=True)]
            yield Figure(
                f"three fleets of {assets} assets × 4 parts × 26 weeks, room {room}",
                f"in {median(own[3] for own in ours):.1f} processor s, "
                f"lagrange's gap: {_spread([own[1] for own in ours])}; "
                f"milp's: {_spread([other[1] for other in theirs])}; "
                f"milp's plans cost {min(dearer):+.2%} to {max(dearer):+.2%}",
            )


def run() -> Iterator[Figure]:
    yield from _targets()
    yield from _chalmers()
    if not os.environ.get("OPTIM_QUICK"):
        yield from _growth()
        yield from _beside_milp()
