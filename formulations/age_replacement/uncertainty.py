"""How far a fitted lifetime's uncertainty carries into the best age and the saving."""

import dataclasses
import math

import numpy as np

from formulations.age_replacement.best_age import best_age
from formulations.age_replacement.cost_curve import CostCurve
from formulations.age_replacement.results import Span, Uncertainty
from formulations.core.errors import InputError
from formulations.numerics.arrays import Floats
from formulations.reliability.lifetimes import Lifetime

DRAWS = 400
CONFIDENCE = 0.95


def plausible_lives(life: Lifetime, rng: np.random.Generator) -> list[Lifetime]:
    """Draws from the normal approximation to the estimates, less any whose parameters are out of range."""
    covariance = np.array(life.covariance)
    # Correlations, unlike covariances, do not change with the unit of time, so neither do the draws.
    errors = np.sqrt(np.abs(covariance.diagonal()))
    with np.errstate(all="ignore"):
        correlation = np.nan_to_num(covariance / errors / errors[:, None]).clip(-1, 1)
    variances, axes = np.linalg.eigh(correlation)
    # Mirrored pairs with exactly unit spread make the interval's ends depend less on the seed.
    normals = rng.standard_normal((DRAWS // 2, len(errors)))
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
    lives = plausible_lives(curve.life, rng)
    if len(lives) < CONFIDENCE * DRAWS:
        return None, ["The fitted lifetime is too uncertain to put an interval on the best age. Gather more failures."]
    curves = [dataclasses.replace(curve, life=life) for life in lives]
    best_ages = np.array([best_age(drawn).age for drawn in curves])
    planned, unplanned = np.array([drawn.cost_rate((age, math.inf)) for drawn in curves]).T
    with np.errstate(all="ignore"):
        savings = 1 - planned / unplanned
    never = float(np.isinf(best_ages).mean())
    uncertainty: Uncertainty = {
        "confidence": CONFIDENCE,
        "age": _interval(best_ages),
        "objective": _interval(planned),
        "saving": _interval(savings) if np.isfinite(unplanned).all() and unplanned.all() else None,
        "run_to_failure_share": never,
    }
    warnings = []
    if math.isfinite(age) and never > (1 - CONFIDENCE) / 2:
        warnings.append(
            f"The records leave it open whether replacing pays: in {never:.0%} of plausible fits it does not."
        )
    return uncertainty, warnings


def _interval(values: Floats) -> Span:
    ordered, tail = np.sort(values), int(len(values) * (1 - CONFIDENCE) / 2)
    return {"low": float(ordered[tail - 1]), "high": float(ordered[-tail])}
