"""Fitting: speed beside other packages, memory, the growth of reading, and the coverage of intervals.

Speed. A million Weibull lives (shape 2, scale 100), censored at uniform ages up to 200, are fitted from arrays in
memory: by our estimator, with its intervals and its test of fit but no reading, and by each peer's own two-parameter
fit with plots and printing off.
Each runs in a fresh process after a small warm-up, and is timed in CPU seconds with one thread: ours is
the best of three fits, and a peer's the best of two, or one if that takes over five seconds. A peer counts even if its
answer differs. Memory is the peak of a whole process that calls `optim.fit_life`, the data included.

Reading. `optim.fit_life` on CSV files of 100,000 and 1,000,000 such rows.

Coverage. The share of simulated samples whose 95% interval holds the true value, among samples that can be fitted.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import optim
from benchmarks.measure import Figure, in_fresh_process
from formulations.reliability.fitting.life_estimate import estimate_life
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.maximum import NoMaximum
from formulations.reliability.lifetimes import Lifetime, Lognormal, Weibull

_TIMING = """
import json, os, time
os.environ["OPENBLAS_NUM_THREADS"], os.environ["MPLBACKEND"] = "1", "Agg"
import numpy as np
{imports}
rng = np.random.default_rng(0)
life, end = 100 * rng.weibull(2, 10**6), rng.uniform(0, 200, 10**6)
def fit(age, failed):
    return {shape}
ages, failures, timings = np.minimum(life, end), life <= end, []
fit(ages[:200], failures[:200])
while len(timings) < {repeats} and sum(timings) < 5:
    started = time.process_time()
    shape = fit(ages, failures)
    timings.append(time.process_time() - started)
print(json.dumps([min(timings), float(shape)]))
"""
_OURS = (
    "from formulations.reliability.fitting.ranking import FitOptions, Lives, choose_life",
    "choose_life(Lives(age, np.where(failed, age, np.inf), 0 * age, np.ones(len(age))), FitOptions())"
    ".estimate.life.shape",
)
_WITH_READING = ("import optim", "optim.fit_life({'time': age, 'event': failed.astype(float)}).life['shape']")
_PEERS = {
    "SurPyval": ("import surpyval", "surpyval.Weibull.fit(x=age, c=(~failed).astype(int)).params[1]"),
    "reliability": (
        "from reliability.Fitters import Fit_Weibull_2P",
        "Fit_Weibull_2P(age[failed], age[~failed], show_probability_plot=False, print_results=False).beta",
    ),
    "lifelines": ("import lifelines", "lifelines.WeibullFitter().fit(age, failed).rho_"),
}


def run() -> Iterator[Figure]:
    yield from _speed()
    yield _reading()
    yield from _life_coverage()
    yield from _wear_coverage()


def _speed() -> Iterator[Figure]:
    ours, shape = json.loads(in_fresh_process(_TIMING.format(imports=_OURS[0], shape=_OURS[1], repeats=3))[0])
    yield Figure("Weibull fit of a million censored rows", f"{ours:.2f} s, shape {shape:.6f}")
    printed, megabytes = in_fresh_process(_TIMING.format(imports=_WITH_READING[0], shape=_WITH_READING[1], repeats=3))
    yield Figure("The same by `fit_life`, reading and checking a dict of arrays", f"{json.loads(printed)[0]:.2f} s")
    yield Figure("Peak memory of that process", f"{megabytes:.0f} MB", "500 MB or less", megabytes <= 500)
    timings = []
    for name, (imports, fit) in _PEERS.items():
        code = _TIMING.format(imports=imports, shape=fit, repeats=2)
        python = os.environ.get("OPTIM_PEER_PYTHON", sys.executable)
        done = subprocess.run([python, "-c", code], capture_output=True, text=True, check=False)
        if done.returncode:
            yield Figure(f"The same by {name}", "not installed" if "ModuleNotFoundError" in done.stderr else "failed")
            continue
        seconds, shape = json.loads(done.stdout.splitlines()[-1])
        timings.append(seconds)
        yield Figure(f"The same by {name}", f"{seconds:.2f} s, shape {shape:.6f}")
    ratio = min(timings, default=0) / ours
    measured = f"{ratio:.1f} times as fast" if timings else "not installed"
    yield Figure("Against the fastest peer", measured, "10 times or more", ratio >= 10 if timings else None)


def _reading() -> Figure:
    rng, seconds = np.random.default_rng(0), []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "lives.csv"
        for rows in (100, 100_000, 1_000_000):
            life, end = 100 * rng.weibull(2, rows), rng.uniform(0, 200, rows)
            columns = np.column_stack([np.minimum(life, end), life <= end])
            np.savetxt(path, columns, ["%.6f", "%d"], ",", header="time,event", comments="")
            started = time.process_time()
            optim.fit_life(path)
            seconds.append(time.process_time() - started)
    growth = seconds[2] / seconds[1]
    measured = f"{growth:.1f} times as long ({seconds[2]:.1f} s for a million rows)"
    return Figure("Reading and fitting ten times the rows", measured, "linear: at most 15 times", growth <= 15)


def _coverage(what: str, covered: list[list[bool]]) -> Figure:
    shares = np.mean(covered, axis=0)
    measured = ", ".join(f"{share:.1%}" for share in shares) + f" of {len(covered):,} samples"
    return Figure(f"Coverage, {what}", measured, "92% to 98%", bool(np.all(np.abs(shares - 0.95) <= 0.03)))


def _life_coverage() -> Iterator[Figure]:
    def sample(truth: Lifetime, units: int, end: float, step: float = 0, entry: float = 0) -> Callable[[], Lives]:
        def draw() -> Lives:
            entered, ends = rng.uniform(0, entry, units), rng.uniform(end / 2, end, units)
            age = truth.age_at_hazard(truth.cumulative_hazard(entered) + rng.standard_exponential(units))
            lower, upper = age, age
            if step:
                lower, ends = age // step * step, np.ceil(ends / step) * step
                upper = lower + step
            running = age > ends
            return Lives(np.where(running, ends, lower), np.where(running, np.inf, upper), entered, np.ones(units))

        return draw

    rng, weibull, lognormal = np.random.default_rng(0), Weibull(shape=2, scale=100), Lognormal(mu=4, sigma=0.8)
    designs = [
        ("5 Weibull failures", weibull, 1000, sample(weibull, 5, 1e9)),
        ("30 Weibull lives, about half censored", weibull, 1000, sample(weibull, 30, 120)),
        ("300 Weibull lives, 95% censored", weibull, 1000, sample(weibull, 300, 30)),
        ("50 Weibull lives with late entry", weibull, 1000, sample(weibull, 50, 200, entry=80)),
        ("50 Weibull lives between inspections", weibull, 400, sample(weibull, 50, 200, step=30)),
        ("20 censored lognormal lives", lognormal, 300, sample(lognormal, 20, 150)),
    ]
    for what, truth, samples, draw in designs:
        true_values = {name: getattr(truth, name) for name in truth.parameters} | {"b10": float(truth.ppf(0.1))}
        covered = []
        for _ in range(samples):
            try:
                ends = estimate_life(draw(), truth.dist).intervals
            except NoMaximum:
                continue
            covered.append([(ends[key][0] or -np.inf) < x < (ends[key][1] or np.inf) for key, x in true_values.items()])
        yield _coverage(f"{what} ({', '.join(true_values)})", covered)


def _wear_coverage() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    for what, drift_sd in (("8 like units", 0.0), ("8 units whose drifts differ", 0.5)):
        covered = []
        for _ in range(600):
            spans = rng.uniform(0.2, 3, (8, 12))
            rises = rng.normal(2, drift_sd, (8, 1)) * spans + rng.normal(0, 0.5 * np.sqrt(spans))
            readings = {
                "unit": np.repeat(np.arange(8), 12),
                "time": spans.cumsum(1).ravel(),
                "wear": rises.cumsum(1).ravel(),
            }
            ends = optim.fit_wear(readings).intervals
            covered.append([ends[key][0] < x < ends[key][1] for key, x in (("drift", 2), ("volatility", 0.5))])
        yield _coverage(f"wear of {what} (drift, volatility)", covered)
