"""What every way of estimating a lifetime gives."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats
from formulations.reliability.lifetimes import Lifetime

Interval = tuple[float | None, float | None]


class Reliability(NamedTuple):
    """The chance of surviving to an age, with its bounds."""

    age: float
    reliability: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class LifeEstimate:
    """`model` is the `dist` that gives it, and `life` carries its covariance.

    `intervals` has each parameter, `b10` and `mean_life`; None is an open end.
    """

    model: str
    life: Lifetime
    log_likelihood: float
    aicc: float | None
    intervals: Mapping[str, Interval]
    interval_method: str
    at: tuple[Reliability, ...] = ()


def aicc(log_likelihood: float, parameters: int, units: int) -> float | None:
    """Akaike's criterion, corrected for small samples; it needs two more units than parameters."""
    spare = units - parameters - 1
    return 2 * parameters * units / spare - 2 * log_likelihood if spare > 0 else None


def exponentiated(low: float, high: float) -> Interval:
    """An interval from that of a logarithm."""
    return (math.exp(low) if abs(low) < 700 else None, math.exp(high) if abs(high) < 700 else None)


def reliabilities(
    life: Lifetime, ages: Sequence[float], log_hazards: Sequence[tuple[float, float]]
) -> tuple[Reliability, ...]:
    """From the interval of ln H at each age."""
    with np.errstate(over="ignore"):
        bounds = np.exp(-np.exp(np.reshape(log_hazards, (-1, 2)))).tolist()
    return tuple(
        Reliability(age, float(life.sf(age)), low, high) for age, (high, low) in zip(ages, bounds, strict=True)
    )


def delta_method(life: Lifetime, measures: Callable[[Lifetime], Floats]) -> tuple[Floats, Floats]:
    """Some measures of a fitted life, with their standard errors."""
    covariance, free, middle = np.array(life.covariance), life.free_parameters(), measures(life)
    steps = np.minimum(1e-5 * np.sqrt(covariance.diagonal()), 1e-5 * np.maximum(np.abs(free), 1))
    rises = np.array([measures(life.with_free_parameters(free + step)) - middle for step in np.diag(steps)])
    slopes = rises / np.where(steps > 0, steps, np.inf)[:, None]
    return middle, np.sqrt(np.einsum("ia,ij,ja->a", slopes, covariance, slopes))
