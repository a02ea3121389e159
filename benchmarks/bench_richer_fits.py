"""The three-parameter Weibull and the mixture, beside `reliability` and SurPyval, on the same simulated samples.

There are 20 samples of each model, or 100 with OPTIM_FULL_BENCHMARKS=1: 30 to 500 lives, with random parameters, and
half of the samples censored. Every answer is scored by one likelihood, written here with SciPy's Weibull. Ours counts
as at least as high if it is within 1e-4. Times are CPU seconds on one thread, intervals included, after a warm-up.

Counted apart: a peer's mixture with a population on fewer than 2.5 failures, which is a spike; and a peer's shift that
is no interior maximum, since it is at or below 0, at the first failure, or goes with a shape below 1.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator

import numpy as np
from scipy import special, stats

from benchmarks.life_designs import mixed, observed, shifted
from benchmarks.measure import Figure
from formulations.numerics.arrays import Floats
from formulations.reliability.fitting.life_estimate import estimate_life
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.maximum import NoMaximum
from formulations.reliability.fitting.mixture_estimate import LEAST_FAILURES
from formulations.reliability.fitting.options import FitOptions
from formulations.reliability.lifetimes import Lifetime

_SAMPLES = 100 if os.environ.get("OPTIM_FULL_BENCHMARKS") else 20
_RUNNER = """
import json, os, sys, time, warnings
os.environ["OPENBLAS_NUM_THREADS"], os.environ["MPLBACKEND"] = "1", "Agg"
warnings.simplefilter("ignore")
import numpy as np
{imports}
quiet = dict(show_probability_plot=False, print_results=False)
samples, answers = json.load(sys.stdin), []
for age, failed in [samples[0], *samples]:
    age, failed, started = np.array(age), np.array(failed), time.process_time()
    try:
        {fit}
        values = [float(value) for value in {values}]
    except Exception:
        values = None
    answers.append([values, time.process_time() - started])
print("\\n" + json.dumps(answers[1:]))
"""
_PEERS = {
    ("weibull-3", "reliability"): (
        "from reliability.Fitters import Fit_Weibull_3P",
        "m = Fit_Weibull_3P(age[failed], age[~failed], **quiet)",
        "(m.beta, m.alpha, m.gamma)",
    ),
    ("weibull-3", "SurPyval"): (
        "import surpyval",
        "m = surpyval.Weibull.fit(x=age, c=(~failed).astype(int), offset=True)",
        "(m.params[1], m.params[0], m.gamma)",
    ),
    ("mixture", "reliability"): (
        "from reliability.Fitters import Fit_Weibull_Mixture",
        "m = Fit_Weibull_Mixture(age[failed], age[~failed], **quiet)",
        "(m.proportion_1, m.beta_1, m.alpha_1, m.beta_2, m.alpha_2)",
    ),
    ("mixture", "SurPyval"): (
        "import surpyval",
        "m = surpyval.MixtureModel(dist=surpyval.Weibull, m=2); m.fit(x=age, c=(~failed).astype(int))",
        "(m.w[0], m.params[0][1], m.params[0][0], m.params[1][1], m.params[1][0])",
    ),
}


def _sample(model: str, seed: int) -> tuple[Lifetime, Lives]:
    rng = np.random.default_rng(seed)
    if model == "mixture":
        early, late = (rng.uniform(0.7, 4), 100.0), (rng.uniform(1.5, 8), 100 * rng.uniform(1.5, 10))
        life = mixed(rng.uniform(0.1, 0.7), early, late)
    else:
        life = shifted(rng.uniform(1.1, 4), 100, rng.uniform(10, 500))
    end = 2 * float(life.ppf(0.7)) if seed % 2 else 1e12
    return life, observed(rng, life, int(rng.choice([30, 60, 120, 250, 500])), end)


def _terms(lives: Lives, shape: float, scale: float, shift: float = 0.0) -> Floats:
    life = stats.weibull_min(shape, shift, scale)
    return np.where(lives.is_failure, life.logpdf(lives.lower), life.logsf(lives.lower))


def _scored(lives: Lives, values: list[float]) -> tuple[float, bool]:
    """The log-likelihood, and whether the answer is a proper one."""
    if len(values) == 3:
        shape, _, shift = values
        first = lives.upper.min()
        return float(_terms(lives, *values).sum()), shape > 1 and 1e-6 * first < shift < (1 - 1e-6) * first
    own = np.log([[values[0]], [1 - values[0]]]) + [_terms(lives, *values[1:3]), _terms(lives, *values[3:])]  # noqa: RUF005
    together = special.logsumexp(own, axis=0)
    return float(together.sum()), bool((np.exp(own - together) @ lives.is_failure).min() >= LEAST_FAILURES)


def _ours(lives: Lives, model: str) -> tuple[float, float]:
    started = time.process_time()
    try:
        values = list(estimate_life(lives, model).life.named_parameters().values())
    except NoMaximum:
        return -np.inf, time.process_time() - started
    seconds = time.process_time() - started
    return _scored(lives, values)[0], seconds


def _against(model: str, peer: str, samples: list[Lives], heights: Floats, seconds: Floats) -> Iterator[Figure]:
    imports, fit, values = _PEERS[model, peer]
    command = [
        os.environ.get("OPTIM_PEER_PYTHON", sys.executable),
        "-c",
        _RUNNER.format(imports=imports, fit=fit, values=values),
    ]
    given = json.dumps([[lives.lower.tolist(), lives.is_failure.tolist()] for lives in samples])
    done = subprocess.run(command, input=given, capture_output=True, text=True, check=False)
    if done.returncode:
        yield Figure(f"{model} by {peer}", "not installed" if "ModuleNotFoundError" in done.stderr else "failed")
        return
    answers, times = zip(*json.loads(done.stdout.splitlines()[-1]), strict=True)
    scores = [_scored(*pair) if pair[1] else (np.nan, False) for pair in zip(samples, answers, strict=True)]
    theirs, proper = np.array([score[0] for score in scores]), np.array([score[1] for score in scores])
    lead = (heights - theirs)[proper]
    measured = (
        f"at least as high on {(lead > -1e-4).sum()} of {len(lead)}, and higher by 0.01 on {(lead > 0.01).sum()}; "
        f"least lead {lead.min():.1g}; {(~proper).sum()} counted apart"
    )
    yield Figure(f"{model}: our likelihood against {peer}'s", measured, "all", bool((lead > -1e-4).all()))
    ratios = np.array(times) / seconds
    measured = f"{1000 * np.median(times):.0f} ms: {np.median(ratios):.1f} times ours, and at least {ratios.min():.1f}"
    yield Figure(f"{model}: median time of {peer}", measured, "longer than ours", bool(np.median(ratios) > 1))


def _coverage(model: str) -> Figure:
    """On the samples' own family, at the true B10 life and the true median."""
    covered = []
    for seed in range(3 * _SAMPLES):
        truth, lives = _sample(model, seed)
        b10, median = truth.ppf([0.1, 0.5]).tolist()
        try:
            found = estimate_life(lives, FitOptions(dist=model, at=median))
        except NoMaximum:
            continue
        low, high = found.intervals["b10"]
        covered.append([(low or 0) < b10 < (high or np.inf), found.at[0].low < 0.5 < found.at[0].high])
    shares = " and ".join(f"{share:.1%}" for share in np.mean(covered, axis=0))
    return Figure(f"{model}: coverage of 95% intervals (B10 life, reliability)", f"{shares} of {len(covered)} samples")


def run() -> Iterator[Figure]:
    for model in ("weibull-3", "mixture"):
        samples = [_sample(model, seed)[1] for seed in range(_SAMPLES)]
        with np.errstate(all="ignore"):
            heights, seconds = np.array([_ours(lives, model) for lives in (samples[0], *samples)])[1:].T
            measured = f"{1000 * np.median(seconds):.0f} ms; no maximum in {np.isinf(heights).sum()} of {len(samples)}"
            yield Figure(f"{model}: our median time", measured)
            for peer in ("reliability", "SurPyval"):
                yield from _against(model, peer, samples, heights, seconds)
        yield _coverage(model)
