"""The cost rate by simulating replacement cycles, which shares no integral with the cost curve."""

import math
from collections.abc import Callable

import numpy as np

from formulations.age_replacement.cost_curve import CostCurve
from formulations.numerics.arrays import Floats
from formulations.problem import Score
from formulations.reliability.failure_flow_sampling import batch_sizes, pooled_failure_ages

_PRECISION = 1e-3
# Where one cycle holds more of the cost than this, the standard error cannot be trusted.
_LARGEST_SHARE = 0.05
# Past this r·t, the failures that are drawn are nearly all discounted to nothing.
_LONGEST_DISCOUNTED = 20


def simulate_cost_rate(
    curve: CostCurve, age: float, rng: np.random.Generator, keep_going: Callable[[], bool]
) -> Score | None:
    if curve.minimal_repair and (math.isinf(age) or curve.discount_rate * age > _LONGEST_DISCOUNTED):
        return None
    simulate = _minimal_repairs if curve.minimal_repair else _renewals
    for size in batch_sizes(keep_going):
        with np.errstate(all="ignore"):
            cost_rate, std_error = simulate(curve, age, size, rng)
        if size > 10_000 and std_error <= _PRECISION * cost_rate:
            break
    return Score(cost_rate, std_error) if math.isfinite(cost_rate + std_error) else None


def _discounted_time(length: Floats, rate: float) -> Floats:
    return -np.expm1(-rate * length) / rate if rate else length


def _renewals(curve: CostCurve, age: float, size: int, rng: np.random.Generator) -> tuple[float, float]:
    rate = curve.discount_rate
    early = float(curve.life.cumulative_hazard(min(age, 3 / rate if rate else math.inf)))
    hazards, weights = _weighted_hazards(min(max(early, 1e-200), 1.0), size, rng)
    lives = curve.life.age_at_hazard(hazards)
    lengths = np.minimum(np.where(np.isfinite(lives), lives, lives[np.isfinite(lives)].max(initial=0)), age)
    costs = weights * np.where(lengths < age, curve.failure, curve.preventive) * np.exp(-rate * lengths)
    times = weights * _discounted_time(lengths, rate)
    cost_rate = costs.sum() / times.sum()
    if costs.max() > _LARGEST_SHARE * costs.sum():
        return float(cost_rate), math.inf
    spread = np.std(costs / costs.mean() - times / times.mean()) if cost_rate else 0.0
    return float(cost_rate), float(cost_rate * spread / math.sqrt(size))


def _weighted_hazards(early: float, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Cumulative hazards at failure. Rare early failures and rare long lives are drawn more often, and weigh less."""
    late, draws = 200.0, rng.random(size)
    span = math.log(late / early)
    ways = (-np.log1p(-draws), early * draws, early * np.exp(span * draws))
    hazards = np.choose(rng.choice(3, size, p=(0.6, 0.25, 0.15)), ways)
    density = 0.6 * np.exp(-hazards) + np.where(hazards < early, 0.25 / early, 0.15 / (span * hazards))
    return hazards, np.exp(-hazards) / density


def _minimal_repairs(curve: CostCurve, age: float, size: int, rng: np.random.Generator) -> tuple[float, float]:
    rate = curve.discount_rate
    ages, parts = pooled_failure_ages(curve.life, age, size, rng)
    discounts, time = np.exp(-rate * ages), _discounted_time(np.asarray(age), rate)
    spent = curve.preventive * math.exp(-rate * age) + curve.failure * discounts.sum() / parts
    return float(spent / time), float(curve.failure * np.linalg.norm(discounts) / parts / time)
