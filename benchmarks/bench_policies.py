"""The four opportunistic policies, each solved at its defaults with seed 0. A cost is that of the plan on fresh runs 16
times the usual length, ± one standard error. A saving is over `conventional`, and is within noise below two standard
errors of the difference. The last row repeats `per-component` on `gearbox-heavy` with five seeds.
"""

import math
import time
from collections.abc import Iterator

import optim
from benchmarks.measure import ROOT, Figure
from formulations.problem import Score

_POLICIES = ("conventional", "opportunistic", "any-stop", "per-component")


def _solved(example: str, policy: str, seed: int = 0) -> tuple[Score, float]:
    problem = optim.load(ROOT / "instances" / f"{example}.yaml", {"policy": policy})
    started = time.perf_counter()
    decision = optim.solve(problem, seed=seed).decision
    seconds = time.perf_counter() - started
    assert decision is not None
    return problem.score(decision, seed=1000, effort=16), seconds


def run() -> Iterator[Figure]:
    for example in ("gearbox", "gearbox-heavy"):
        scores = {policy: _solved(example, policy)[0] for policy in _POLICIES}
        base = scores["conventional"]
        for policy, score in scores.items():
            saved, noise = base.objective - score.objective, math.hypot(base.std_error, score.std_error)
            saving = (
                f", saving {saved / base.objective:.3%} ± {noise / base.objective:.3%}" if score is not base else ""
            )
            verdict = ": within noise" if saving and abs(saved) < 2 * noise else ""
            yield Figure(f"{example}, {policy}", f"{score.objective:.4f} ± {score.std_error:.4f}{saving}{verdict}")
    runs = [_solved("gearbox-heavy", "per-component", seed) for seed in range(5)]
    cost, seconds = max(score.objective for score, _ in runs), max(seconds for _, seconds in runs)
    what, measured = "per-component on gearbox-heavy, the worst of 5 seeds", f"{cost:.4f} in {seconds:.0f} s"
    yield Figure(what, measured, "8.20 in 60 s", cost <= 8.2 and seconds <= 60)
