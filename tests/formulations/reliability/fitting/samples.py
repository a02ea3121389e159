"""Simulated lives, and a plain likelihood on SciPy's distributions to hold the fits to."""

import numpy as np
from scipy import stats

from formulations.reliability.fitting.lives import Lives


def lives(lower, upper=None, entry=0, count=1):
    columns = np.broadcast_arrays(lower, lower if upper is None else upper, entry, count)
    return Lives(*(np.array(column, dtype=float) for column in columns))


def censored(ages, ends):
    return lives(np.minimum(ages, ends), np.where(ages <= ends, ages, np.inf))


def mixed(rng, size):
    """Exact, right-, left- and interval-censored lives, with late entry and counts."""
    age, entry = 100 * rng.weibull(2.5, size), rng.choice([0, 0, 20, 40], size)
    age, entry = age[age > entry], entry[age > entry]
    inspected, end = rng.random(len(age)) < 0.4, entry + rng.uniform(30, 150, len(age))
    lower = np.where(inspected, entry + (age - entry) // 25 * 25, age)
    upper = np.where(inspected, lower + 25, age)
    running = age > end
    return lives(np.where(running, end, lower), np.where(running, np.inf, upper), entry, rng.integers(1, 4, len(age)))


def frozen(dist, values):
    first, second = values[0], values[-1]
    return {
        "weibull": lambda: stats.weibull_min(first, scale=second),
        "lognormal": lambda: stats.lognorm(second, scale=np.exp(first)),
        "gamma": lambda: stats.gamma(first, scale=second),
        "exponential": lambda: stats.expon(scale=first),
        "normal": lambda: stats.truncnorm(-first / second, np.inf, first, second),
    }[dist]()


def plain_log_likelihood(dist, values, seen):
    life, exact = frozen(dist, values), seen.lower == seen.upper
    likelihood = np.where(exact, life.pdf(seen.lower), life.sf(seen.lower) - life.sf(seen.upper))
    with np.errstate(divide="ignore"):
        return float(seen.count @ np.log(likelihood / life.sf(seen.entry)))
