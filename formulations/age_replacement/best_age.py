"""The global minimum of a cost curve, with its proof."""

import math
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from formulations.age_replacement.cost_curve import CostCurve
from formulations.numerics.arrays import Floats
from formulations.numerics.roots import ROOT_TOLERANCE, crossing
from formulations.reliability.compound_lifetimes import ShiftedWeibull
from formulations.reliability.hazard_shapes import hazard_peak, least_hazard, longest_life

BOUND_TOLERANCE = 1e-6
MAX_BRANCHES = 200_000
_MAX_ROUNDS = 40
_SPLIT = np.linspace(0, 1, 5)
# A shorter age must save at least this share: less is rounding.
_LEAST_SAVING = 1e-12


class BestAge(NamedTuple):
    """`age` is infinity for run to failure, and 0 where free replacement makes every shorter age better still."""

    age: float
    cost_rate: float
    bound: float
    proved: bool
    local_minimum: float | None = None  # an age that beats its neighbours, but not the longest age allowed


def best_age(curve: CostCurve, cap: float = math.inf) -> BestAge:
    """The cheapest age up to `cap`."""
    return deque(search_best_age(curve, cap), maxlen=1)[0]


def search_best_age(curve: CostCurve, cap: float = math.inf) -> Iterator[BestAge]:
    """Ever better answers, of which the last is `best_age`."""
    at_cap = curve.cost_rate_at(cap)
    longest = BestAge(cap, at_cap, at_cap, True)
    peak = hazard_peak(curve.life)
    if curve.failure_premium <= 0 or peak == 0:
        yield longest  # the trend is never positive
    elif peak is None:
        yield from _branch_and_bound(curve, longest)
    elif not curve.preventive:
        # The cost is then a weighted mean of the hazard so far, which no age makes less than the hazard at 0.
        at_once = curve.failure * float(curve.life.hazard(0.0))
        yield BestAge(0.0, at_once, at_once, True)
    else:
        age = _first_minimum(curve, min(peak, cap))
        yield longest if age is None else _cheaper(curve, age, longest)


def _first_minimum(curve: CostCurve, rising_until: float) -> float | None:
    """While the hazard rises the trend crosses 0 at most once, and afterwards it can only cross downwards.

    So the cost has at most this one local minimum, and its only rival is the longest age allowed.
    """
    ages = curve.landmarks
    if rising_until < ages[-1]:
        ages = np.append(ages[ages < rising_until], rising_until)
    rising = curve.trend(ages) > 0
    if not rising.any():
        return None
    first = int(rising.argmax())
    if not first and isinstance(curve.life, ShiftedWeibull) and ages[0] == curve.life.shift:
        return curve.life.shift  # where the hazard jumps from 0
    return crossing(curve.trend_at, ages[first - 1] if first else 1e-9 * ages[0], ages[first])


def _cheaper(curve: CostCurve, age: float, longest: BestAge) -> BestAge:
    """A local minimum, unless the longest age is as cheap. Where the hazard jumps, the root may lie just past it."""
    just_before = age * (1 - 4 * ROOT_TOLERANCE)
    cost, cost_before = curve.cost_rate_at(age), curve.cost_rate_at(just_before)
    if cost_before < cost * (1 - _LEAST_SAVING):
        age, cost = just_before, cost_before
    if cost < longest.cost_rate * (1 - _LEAST_SAVING):
        return BestAge(age, cost, cost, True)
    return longest._replace(local_minimum=age if cost > longest.cost_rate * (1 + 1e-9) else None)


def _cost(curve: CostCurve, failures: Floats, time_in_service: Floats) -> Floats:
    """(preventive + premium·A)/D − preventive·r, for failures A and time in service D."""
    spent = curve.preventive + curve.failure_premium * failures
    return spent / time_in_service - curve.preventive * curve.discount_rate


def _least_cost_between(curve: CostCurve, stretches: Floats, failures: Floats, time: Floats) -> Floats:
    """A grows with D at the rate of the hazard, and so no slower than the least hazard of a stretch of ages.

    At that rate the cost would only rise or only fall, so it is bounded by what it would be at the two ends.
    """
    hazard = least_hazard(curve.life, stretches[..., :-1], stretches[..., 1:])
    failures, start, end = failures[..., :-1], time[..., :-1], time[..., 1:]
    at_end = _cost(curve, failures, end) + curve.failure_premium * hazard * (1 - start / end)
    return np.fmax(np.fmin(_cost(curve, failures, start), at_end), 0.0)


def _branch_and_bound(curve: CostCurve, longest: BestAge) -> Iterator[BestAge]:
    """Split every stretch of ages whose bound is below the best cost found, until none is."""
    cap = longest.age
    ages = np.append(0.0, curve.landmarks[curve.landmarks < cap])
    stretches = np.append(ages, cap)[None, :] if math.isfinite(cap) else ages[None, :]
    settled = math.inf if math.isfinite(cap) else _least_cost_beyond(curve, ages[-1])
    found, around = math.inf, (ages[-1],) * 3
    for _ in range(_MAX_ROUNDS):
        with np.errstate(all="ignore"):
            failures, time = curve.failures(stretches), curve.time_in_service(stretches)
            costs = np.nan_to_num(_cost(curve, failures, time), nan=np.inf, posinf=np.inf)
            bounds = _least_cost_between(curve, stretches, failures, time)
        row, column = np.unravel_index(costs.argmin(), costs.shape)
        if costs[row, column] < found:
            age, step = stretches[row, column], np.diff(stretches[row, max(column - 1, 0) : column + 2]).max()
            found, around = float(costs[row, column]), (max(age - step, age / 2), age, min(age + step, cap))
        best = _cheaper(curve, float(around[1]), longest)
        promising = bounds < min(found, best.cost_rate) * (1 - BOUND_TOLERANCE)
        settled = min(settled, bounds[~promising].min(initial=math.inf))
        bound = float(min(settled, bounds.min(), best.cost_rate))
        if not 0 < promising.sum() <= MAX_BRANCHES / len(_SPLIT):
            break
        yield best._replace(bound=bound, proved=False)
        starts, ends = stretches[:, :-1][promising], stretches[:, 1:][promising]
        stretches = starts[:, None] + (ends - starts)[:, None] * _SPLIT
    if curve.trend_at(around[0]) < 0 < curve.trend_at(around[2]):
        polished = _cheaper(curve, crossing(curve.trend_at, around[0], around[2]), longest)
        best = polished if polished.cost_rate <= best.cost_rate * (1 + _LEAST_SAVING) else best
    proved = bound >= best.cost_rate * (1 - 1.01 * BOUND_TOLERANCE)
    yield best._replace(bound=min(bound, best.cost_rate), proved=proved, local_minimum=None)


def _least_cost_beyond(curve: CostCurve, age: float) -> float:
    if age >= longest_life(curve.life):
        return math.inf
    ages = np.array([age, math.inf])
    with np.errstate(all="ignore"):
        return float(_least_cost_between(curve, ages, curve.failures(ages), curve.time_in_service(ages))[0])


def near_best_ages(curve: CostCurve, best: BestAge, share: float) -> tuple[float, float]:
    """The unbroken range of ages around the best that cost at most `share` more. It may reach infinity."""
    allowed = best.cost_rate * (1 + share)

    def excess(age: float) -> float:
        return 1 - allowed / max(1e-3 * allowed, curve.cost_rate_at(age))

    # At the first of these ages, planned replacements alone cost far too much.
    ages = np.append(1e-9 * curve.preventive / (allowed + curve.preventive * curve.discount_rate), curve.landmarks)
    ages = np.sort(np.append(ages, best.age) if math.isfinite(best.age) else ages)
    dear = curve.cost_rate(ages) > allowed
    before, after = np.flatnonzero(dear & (ages < best.age)), np.flatnonzero(dear & (ages > best.age))
    if len(before) and before[-1] == len(ages) - 1:
        return math.inf, math.inf
    low = crossing(excess, ages[before[-1]], ages[before[-1] + 1], 1e-9) if len(before) else float(ages[0])
    return low, crossing(excess, ages[after[0] - 1], ages[after[0]], 1e-9) if len(after) else math.inf
