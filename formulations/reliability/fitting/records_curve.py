"""The records' own survival curve in a few hundred steps, and where a fit is furthest from it."""

from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats
from formulations.reliability.evidence import RecordsCurve
from formulations.reliability.fitting.tally import Tally, group_starts
from formulations.reliability.lifetimes import Lifetime

MOST_STEPS = 400
# With late entry the curve starts once this many units are watched, or else one early failure would lower all of it.
_ENOUGH_WATCHED = 10
_FITTED_STEPS, _STEPS_A_CELL = 20, 6


class Gap(NamedTuple):
    """The share failed by an age or, under minimal repair, the failures of each unit.

    `size` is the difference as a share of all that fail, without what is due to rounded ages.
    """

    age: float
    by_records: float
    by_fit: float
    size: float


def product_limit(tally: Tally, life: Lifetime, minimal_repair: bool) -> RecordsCurve | None:
    """Kaplan and Meier's estimate, or Nelson and Aalen's. The fit supplies the ages before enough were watched."""
    change = tally.entered - tally.failed - tally.censored
    watched = tally.new + np.cumsum(change) - change
    first = int((watched >= min(_ENOUGH_WATCHED, watched.max() / 2)).argmax())
    rows = first + np.flatnonzero((tally.failed[first:] > 0) & (watched[first:] > 0.5))
    if not len(rows):
        return None
    ages, failed, watched = tally.ages[rows], tally.failed[rows], watched[rows]
    shares = failed / watched if minimal_repair else np.minimum(failed / watched, 1.0)
    if len(ages) > MOST_STEPS:
        starts = group_starts(failed, MOST_STEPS)
        hazards = shares if minimal_repair else -np.log1p(-shares)
        ages, hazards, failed = (np.add.reduceat(column, starts) for column in (ages * failed, hazards, failed))
        ages, shares = ages / failed, hazards if minimal_repair else -np.expm1(-hazards)
    steps = np.array([ages, shares, shares**2 / failed * (1 if minimal_repair else 1 - shares)])
    if first:
        edges = np.linspace(0, tally.ages[first - 1], _FITTED_STEPS + 1)
        hazards = np.diff(life.cumulative_hazard(edges))
        early = [(edges[1:] + edges[:-1]) / 2, hazards if minimal_repair else -np.expm1(-hazards), 0 * hazards]
        steps = np.column_stack([np.array(early), steps])
    return _curve(steps, tally)


def curve_of_hazards(
    edges: Floats, hazards: Floats, factors: Floats, failures: Floats, life: Lifetime, tally: Tally
) -> RecordsCurve | None:
    """For failures between inspections: the fitted hazard of each cell, times the factor that the records want."""
    bounds = np.interp(np.arange(len(hazards) * _STEPS_A_CELL + 1) / _STEPS_A_CELL, np.arange(len(edges)), edges)
    fitted = np.diff(life.cumulative_hazard(bounds))
    shares = -np.expm1(-fitted * np.repeat(factors, _STEPS_A_CELL))
    variances = shares * (1 - shares) * np.repeat(hazards / failures, _STEPS_A_CELL)
    steps = np.array([(bounds[1:] + bounds[:-1]) / 2, shares, np.nan_to_num(variances, posinf=0.25)])
    return _curve(steps, tally)


def _curve(steps: Floats, tally: Tally) -> RecordsCurve | None:
    if not np.isfinite(steps).all():
        return None
    ages, shares, variances = np.maximum(steps, 0.0).tolist()
    return RecordsCurve(ages=sorted(ages), shares=shares, variances=variances, reach=tally.oldest)


def furthest_gap(curve: RecordsCurve, life: Lifetime, tally: Tally, minimal_repair: bool) -> Gap:
    """Furthest beyond the curve's own standard error, which is large where few units are left."""
    ages, shares, variances = np.array([curve.ages, curve.shares, curve.variances])
    fitted = life.cumulative_hazard if minimal_repair else life.cdf
    if minimal_repair:
        after, errors = np.cumsum(shares), np.sqrt(np.cumsum(variances))
    else:
        after = 1 - np.cumprod(1 - shares)
        errors = (1 - after) * np.sqrt(np.cumsum(variances / np.maximum(1 - shares, 1e-9) ** 2))
        errors = np.where(after < 1, errors, np.append(0.0, errors[:-1]))
    before, by_fit = np.append(0.0, after[:-1]), fitted(ages)
    gaps = (before + after) / 2 - by_fit
    step = int((np.abs(gaps) - np.maximum(errors, (after - before) / 2 * (tally.failed.max(initial=0) < 2))).argmax())
    failure_ages, counts = tally.failure_ages()
    most = float(fitted(failure_ages[np.cumsum(counts).searchsorted(0.9 * counts.sum())])) / 0.9
    by_records = after[step] if gaps[step] > 0 else before[step]
    return Gap(float(ages[step]), float(by_records), float(by_fit[step]), float(abs(gaps[step]) / max(most, 1e-300)))
