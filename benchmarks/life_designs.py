"""Simulated records, for tests and benchmarks."""

import math

import numpy as np

from formulations.reliability.compound_lifetimes import Mixture, Population, ShiftedWeibull
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.lifetimes import Lifetime, Weibull


def shifted(shape: float, scale: float, shift: float) -> Lifetime:
    return ShiftedWeibull(shape=shape, scale=scale, shift=shift)


def mixed(weight: float, first: tuple[float, float], second: tuple[float, float]) -> Lifetime:
    lives = [Weibull(shape=shape, scale=scale) for shape, scale in (first, second)]
    return Mixture(of=[Population(weight=weight, life=lives[0]), Population(weight=1 - weight, life=lives[1])])


def observed(
    rng: np.random.Generator,
    life: Lifetime,
    units: int,
    end: float = 1e12,
    entry: float = 0,
    step: float = 0,
    rounding: float = 0,
    once: float = False,
) -> Lives:
    """Units watched from an age up to `entry` until about `end`: always, every `step`, or only `once`."""
    entered, ends = rng.uniform(0, entry, units), rng.uniform(0 if once else end / 2, end, units)
    lower = upper = age = life.age_at_hazard(life.cumulative_hazard(entered) + rng.standard_exponential(units))
    if rounding:
        lower = upper = np.maximum(np.rint(age / rounding), 0.5) * rounding
    elif step:
        lower, upper, ends = age // step * step, (age // step + 1) * step, np.ceil(ends / step) * step
    elif once:
        lower, upper = 0 * age, ends
    return Lives(np.where(age > ends, ends, lower), np.where(age > ends, np.inf, upper), entered, np.ones(units))


def log(
    rng: np.random.Generator,
    life: Lifetime,
    assets: int,
    length: float,
    preventive: float = math.inf,
    every: float = math.inf,
    spread: float = 0,
    minimal: float = False,
) -> Lives:
    """The gaps in a log, read as if each repair renewed. Assets differ by a lognormal factor of this `spread`."""
    rows = []
    for asset in range(assets):
        clock, factor = 0.0, math.exp(spread * rng.standard_normal())
        while clock < length:
            age = clock if minimal else 0.0
            gap = factor * float(life.age_at_hazard(life.cumulative_hazard(age) + rng.standard_exponential())) - age
            planned = min(preventive, every - (clock + 1e-9) % every + 1e-9)
            seen = min(gap, planned, length - clock)
            rows.append((seen, seen if seen == gap else math.inf, asset))
            clock += min(gap, planned)
    lower, upper, history = np.array(rows).T
    return Lives(lower, upper, 0 * lower, np.ones(len(lower)), history.astype(np.intp))
