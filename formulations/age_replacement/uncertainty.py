"""How far a fitted lifetime's uncertainty carries into the best age and the saving."""

import dataclasses
import math

import numpy as np

from formulations.age_replacement.best_age import best_age
from formulations.age_replacement.cost_curve import CostCurve
from formulations.age_replacement.results import Span, Uncertainty
from formulations.core.errors import InputError
from formulations.numerics.arrays import Floats
from formulations.reliability.evidence import CONFIDENCE
from formulations.reliability.hazard_shapes import hazard_peak
from formulations.reliability.lifetimes import Lifetime

DRAWS = 400
# Draws beyond each end of an interval, at least; and the share of draws that must be usable.
_IN_A_TAIL, _USABLE = 2, 0.95
_GRID_AGES = 200


def plausible_lives(life: Lifetime, rng: np.random.Generator, draws: int = DRAWS) -> list[Lifetime]:
    """Draws from the normal approximation to the estimates, less any whose parameters are out of range."""
    covariance = np.array(life.covariance)
    # Correlations, unlike covariances, do not change with the unit of time, so neither do the draws.
    errors = np.sqrt(np.abs(covariance.diagonal()))
    with np.errstate(all="ignore"):
        correlation = np.nan_to_num(covariance / errors / errors[:, None]).clip(-1, 1)
    variances, axes = np.linalg.eigh(correlation)
    # Mirrored pairs with exactly unit spread make the interval's ends depend less on the seed.
    normals = rng.standard_normal((draws // 2, len(errors)))
    normals /= np.sqrt(np.mean(normals**2, axis=0))
    shifts = np.concatenate((normals, -normals)) @ (axes * np.sqrt(variances.clip(0))) @ axes.T * errors
    lives = []
    for free in life.free_parameters() + shifts:
        try:
            lives.append(life.with_free_parameters(free))
        except InputError:
            continue
    return lives


def fit_uncertainty(curve: CostCurve, age: float, rng: np.random.Generator) -> tuple[Uncertainty | None, list[str]]:
    """With warnings. The saving is what `age` itself saves under each plausible life, so it can be negative."""
    confidence = curve.life.evidence.confidence if curve.life.evidence else CONFIDENCE
    draws = max(DRAWS, 2 * math.ceil(1.1 * _IN_A_TAIL / (1 - confidence)))
    lives = plausible_lives(curve.life, rng, draws)
    if len(lives) < _USABLE * draws:
        return None, ["The fitted lifetime is too uncertain to put an interval on the best age. Gather more failures."]
    curves = [dataclasses.replace(curve, life=life) for life in lives]
    best_ages = _best_ages(curve, curves)
    planned, unplanned = np.array([drawn.cost_rate((age, math.inf)) for drawn in curves]).T
    with np.errstate(all="ignore"):
        savings = 1 - planned / unplanned
    never = float(np.isinf(best_ages).mean())
    uncertainty: Uncertainty = {
        "confidence": confidence,
        "age": _interval(best_ages, confidence),
        "objective": _interval(planned, confidence),
        "saving": _interval(savings, confidence) if np.isfinite(unplanned).all() and unplanned.all() else None,
        "run_to_failure_share": never,
    }
    warnings = []
    if math.isfinite(age) and never > (1 - confidence) / 2:
        warnings.append(
            f"The records leave it open whether replacing pays: in {never:.0%} of plausible fits it does not."
        )
    return uncertainty, warnings


def _best_ages(curve: CostCurve, drawn: list[CostCurve]) -> Floats:
    """A hazard with several peaks takes a slow search to prove its best age, and here a grid of ages will do."""
    if hazard_peak(curve.life) is not None:
        return np.array([best_age(other).age for other in drawn])
    ages = curve.life.age_at_hazard(np.geomspace(1e-5, 30, _GRID_AGES))
    near = best_age(curve).age * np.geomspace(0.5, 2, _GRID_AGES)
    ages = np.unique(np.concatenate([ages, near, [math.inf]]))
    costs = np.nan_to_num([other.cost_rate(ages) for other in drawn], nan=math.inf, posinf=math.inf)
    costs[:, -1] *= 1 - 1e-9
    return ages[costs.argmin(axis=1)]


def _interval(values: Floats, confidence: float) -> Span:
    ordered, tail = np.sort(values), int(len(values) * (1 - confidence) / 2 + 1e-9)
    return {"low": float(ordered[tail - 1]), "high": float(ordered[-tail])}
