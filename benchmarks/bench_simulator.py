"""The opportunistic simulator beside `benchmarks/numpy_simulator.py`, on `gearbox` at the paper's plan, on one thread.
A component-step is one component over one interval in one replication. Ours is timed through the search objective, in
batches of 8 on reused noise and singly on fresh noise, with thresholds and pricing included. The baseline gets the same
advantage: its noise is drawn beforehand in the first row and inside the clock in the second. Times are the best of
five. Sizes are generated machines, each solved at the defaults in a fresh process.
"""

import os
import re
from collections.abc import Callable, Iterator
from unittest import mock

import numba
import numpy as np

import optim
from benchmarks import numpy_simulator
from benchmarks.measure import ROOT, Figure, best_seconds, in_fresh_process
from formulations.opportunistic import Opportunistic, kernel
from formulations.opportunistic.estimation import search_steps

_PLAN = {"interval": 33.0, "preventive": 0.7, "opportunistic": 0.86}
_BASELINE_STEPS, _BASELINE_WARM_UP = 400, 100
_TIMED_SOLVE = """
import time, optim
from optim.api.generating import generate
optim.solve(generate("opportunistic", 2, 0), max_evaluations=4)
started = time.perf_counter()
optim.solve(generate("opportunistic", {size}, 0))
print(time.perf_counter() - started)
"""


def run() -> Iterator[Figure]:
    gearbox = optim.load(ROOT / "instances" / "gearbox.yaml")
    assert isinstance(gearbox, Opportunistic)
    yield from _beside_numpy(gearbox)
    yield _vector_instructions()
    yield _two_threads(gearbox)
    yield from _sizes()


def _on_threads(count: int, job: Callable[[], object]) -> float:
    with mock.patch.dict(os.environ, OPTIM_THREADS=str(count)):
        return best_seconds(job, 5)


def _beside_numpy(gearbox: Opportunistic) -> Iterator[Figure]:
    machine, rule, objective = gearbox.machine, gearbox.wear_rule(_PLAN), gearbox.search_objective(0)
    components, rng = len(machine.names), np.random.default_rng(1)
    our_steps = components * 2 * kernel.LANES * search_steps(machine)
    their_steps = components * numpy_simulator.REPLICATIONS * _BASELINE_STEPS
    stored = list(numpy_simulator.draw(components, _BASELINE_STEPS, rng))

    def baseline(reused: bool) -> float:
        noise = stored if reused else numpy_simulator.draw(components, _BASELINE_STEPS, rng)
        return numpy_simulator.cost_rate(machine, rule, noise, _BASELINE_WARM_UP)

    for label, reused, batch, target in (("reused", True, 8, 8), ("fresh", False, 1, 3)):
        ours = batch * our_steps / _on_threads(1, lambda b=batch, r=reused: objective([_PLAN] * b, 1, int(not r)))
        theirs = their_steps / best_seconds(lambda r=reused: baseline(r), 5)
        measured = f"{ours / theirs:.1f}× ({ours / 1e6:.0f} against {theirs / 1e6:.0f} million)"
        yield Figure(f"component-steps a second, {label} noise", measured, f"{target}×", ours >= target * theirs)
    ours, theirs = optim.evaluate(gearbox, _PLAN).objective or 0, baseline(reused=True)
    yield Figure(
        "the two simulators' costs", f"{ours:.4f} and {theirs:.4f}", "within 0.2%", abs(ours / theirs - 1) < 2e-3
    )


def _vector_instructions() -> Figure:
    # A kernel loaded from the cache has no assembly to show.
    fresh = numba.njit(kernel.advance.py_func, nogil=True, error_model="numpy")
    fresh.compile(signature := kernel.advance.signatures[0])
    packed = re.findall(r"\bv?(?:mul|sub|cmp\w*)ps\b|\bf(?:mul|sub)\s+v\d+\.4s", fresh.inspect_asm(signature))
    return Figure("packed single-precision instructions in the compiled loop", str(len(packed)), "some", bool(packed))


def _two_threads(gearbox: Opportunistic) -> Figure:
    answers = set()

    def score() -> None:
        answers.add(gearbox.score(_PLAN, effort=8).objective)

    ratio = _on_threads(1, score) / _on_threads(2, score)
    measured = f"{ratio:.2f}×, {'the same answer' if len(answers) == 1 else 'different answers'}"
    return Figure("two threads against one, on a long run", measured, "1.7×", ratio >= 1.7 and len(answers) == 1)


def _sizes() -> Iterator[Figure]:
    (usual, usual_mb), (large, large_mb), (largest, largest_mb) = (
        in_fresh_process(_TIMED_SOLVE.format(size=size)) for size in (11, 110, 500)
    )
    growth = float(large) / float(usual), large_mb / usual_mb
    measured = f"{float(large):.1f} s ({growth[0]:.1f}×), {large_mb:.0f} MB ({growth[1]:.1f}×)"
    yield Figure("solving 110 components against 11", measured, "at most 10×", max(growth) <= 10)
    measured = f"{float(largest):.0f} s, {largest_mb:.0f} MB"
    yield Figure("solving 500 components, the limit", measured, "2 GB", largest_mb <= 2000)
