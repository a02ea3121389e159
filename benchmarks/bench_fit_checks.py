"""The test of fit and the test for a trend: how often they cry wolf, and how often they find what is there.

Each design is simulated 200 times (2,000 with OPTIM_FULL_BENCHMARKS=1) and fitted with a Weibull. With 200, a rate
of 1% shows as more than 2% in one design in twenty, so the target is judged on each design only in the full form.
"""

import os
from collections.abc import Callable, Iterator

import numpy as np

from benchmarks.life_designs import log, mixed, observed, shifted
from benchmarks.measure import Figure
from formulations.reliability.fitting.goodness import judge
from formulations.reliability.fitting.life_estimate import estimate_life
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.maximum import NoMaximum
from formulations.reliability.fitting.tally import Tally
from formulations.reliability.fitting.trend import find_trend
from formulations.reliability.lifetimes import Gamma, Lifetime, Lognormal, Weibull

_FULL = bool(os.environ.get("OPTIM_FULL_BENCHMARKS"))
_SAMPLES = 2000 if _FULL else 200
_WITH_FAULTS = 100
_WEIBULL = Weibull(shape=2, scale=100)
Design = Callable[[np.random.Generator], Lives]


def _lives(life: Lifetime, units: int, **how: float) -> Design:
    return lambda rng: observed(rng, life, units, **how)


def _log(shape: float, assets: int, length: float, **how: float) -> Design:
    return lambda rng: log(rng, Weibull(shape=shape, scale=100), assets, length, **how)


_SOUND = {
    "12 failures": _lives(_WEIBULL, 12),
    "40 failures": _lives(Weibull(shape=0.7, scale=100), 40),
    "300 failures": _lives(_WEIBULL, 300),
    "100 lives, half censored": _lives(_WEIBULL, 100, end=120),
    "1,000 lives, 95% censored": _lives(_WEIBULL, 1000, end=30),
    "200 lives with late entry": _lives(_WEIBULL, 200, end=200, entry=90),
    "300 lives rounded to a tenth of the scale": _lives(Weibull(shape=3, scale=100), 300, rounding=10),
    "200 lives between inspections": _lives(_WEIBULL, 200, end=200, step=30),
    "200 lives inspected once": _lives(_WEIBULL, 200, end=200, once=True),
}
_SOUND_LOGS = {
    "one asset, 15 lives": _log(1.5, 1, 1400),
    "one asset, 100 lives": _log(0.8, 1, 11_000),
    "100 assets, 3 lives each": _log(3, 100, 300),
    "20 assets, with replacement at an age": _log(2.5, 20, 800, preventive=80),
    "20 assets, with replacement by the calendar": _log(2.5, 20, 500, every=130),
}
_UNSOUND = {
    "100 lives, a fifth of them early failures": _lives(mixed(0.2, (1, 15), (4, 150)), 100),
    "300 lives, a tenth of them early failures": _lives(mixed(0.1, (1, 10), (3, 150)), 300, end=250),
    "60 lives with a failure-free time": _lives(shifted(1.5, 100, 200), 60),
    "300 lognormal lives": _lives(Lognormal(mu=4, sigma=0.7), 300),
    "200 lives of two populations, between inspections": _lives(mixed(0.3, (2, 30), (4, 150)), 200, step=15),
}
_TRIVIAL = {
    "20,000 gamma lives of shape 2": _lives(Gamma(shape=2, scale=50), 20_000),
    "20,000 lives of two close populations": _lives(mixed(0.5, (3, 100), (3, 130)), 20_000),
    "20,000 lives rounded to a tenth of the scale": _lives(Weibull(shape=3, scale=100), 20_000, rounding=10),
}


def _rates(design: Design, samples: int) -> tuple[float, float]:
    """The shares of samples with a rejected fit, and with a trend."""
    rng = np.random.default_rng(0)
    found: list[tuple[bool, bool]] = []
    while len(found) < samples:
        lives = design(rng)
        try:
            life = estimate_life(lives, "weibull", rough_intervals=True).life
        except NoMaximum:
            continue
        trend = find_trend(lives, life)
        found.append((judge(Tally.of(lives), life)[0].rejected, trend is not None and trend.direction != "steady"))
    rejected, trending = np.mean(found, axis=0).tolist()
    return rejected, trending


def _false_alarms(test: str, rates: dict[str, float]) -> Iterator[Figure]:
    for name, rate in rates.items():
        yield Figure(f"False alarms of {test}: {name}", f"{rate:.1%}", "2% or less", rate <= 0.02 if _FULL else None)
    mean = float(np.mean(list(rates.values())))
    yield Figure(f"False alarms of {test}: all designs", f"{mean:.2%}", "2% or less", mean <= 0.02)


def run() -> Iterator[Figure]:
    rates = {name: _rates(design, _SAMPLES) for name, design in (_SOUND | _SOUND_LOGS).items()}
    yield from _false_alarms("the test of fit", {name: rate[0] for name, rate in rates.items()})
    unlike = {"40 assets whose lives differ": _rates(_log(2, 40, 600, spread=0.5), _SAMPLES)[1]}
    yield from _false_alarms("the trend test", {name: rates[name][1] for name in _SOUND_LOGS} | unlike)
    for name, design in _TRIVIAL.items():
        yield Figure(f"Warnings of a trivial misfit: {name}", f"{_rates(design, 20)[0]:.0%}")
    for name, design in _UNSOUND.items():
        yield Figure(f"Misfit found: {name}", f"{_rates(design, _WITH_FAULTS)[0]:.0%}")
    for shape, assets, length in ((2.5, 1, 430), (2, 10, 250), (1.5, 40, 300)):
        found = _rates(_log(shape, assets, length, minimal=True), _WITH_FAULTS)[1]
        each = (length / 100) ** shape
        yield Figure(f"Trend found: minimal repair, shape {shape}, {assets} × {each:.0f} failures", f"{found:.0%}")
    found = _rates(_log(2, 10, 300, minimal=True, every=100), _WITH_FAULTS)[1]
    yield Figure(
        "Trend found: minimal repair, shape 2, 10 × 9 failures, and services that do not renew", f"{found:.0%}"
    )
