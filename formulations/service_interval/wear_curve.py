"""Maximum likelihood for a flow of failures that every service resets: ln L = Σ ln h(usage) − periods·W(interval)."""

import math

import numpy as np

from formulations.core.errors import InputError
from formulations.numerics.arrays import Floats
from formulations.reliability.lifetimes import DISTRIBUTIONS, Lifetime, Weibull

_STEEPEST = 1e4


def fit_wear_curve(usages: Floats, periods: float, interval: float, dist: str) -> Lifetime:
    """The lifetime whose hazard is the wear flow."""
    try:
        power_law = _power_law(usages, periods, interval)
        return power_law if dist == "weibull" else _fit_numerically(usages, periods, interval, dist, power_law)
    except (InputError, OverflowError):
        cause = f"no {dist} wear curve fits these failures; check that `usage` and `interval` have the same unit"
        raise InputError(cause, ("table",)) from None


def _power_law(usages: Floats, periods: float, interval: float) -> Weibull:
    shape = 1 / max(float(np.log(interval / usages).mean()), 1 / _STEEPEST)
    return Weibull(shape=shape, scale=interval * (periods / len(usages)) ** (1 / shape))


def _fit_numerically(usages: Floats, periods: float, interval: float, dist: str, power_law: Weibull) -> Lifetime:
    """Searches with the interval as the unit, so that the user's unit changes nothing."""
    from scipy.optimize import minimize

    family, shares = DISTRIBUTIONS[dist], usages / interval

    def misfit(free: Floats) -> float:
        try:
            life = family.from_free_parameters(free)
        except InputError:
            return 1e300
        with np.errstate(all="ignore"):
            log_hazards = life.log_pdf(shares) + life.cumulative_hazard(shares)
            value = float(periods / len(shares) * life.cumulative_hazard(1.0) - log_hazards.mean())
        return value if math.isfinite(value) else 1e300

    shape, scale = power_law.shape, power_law.scale / interval
    start = {
        "gamma": (math.log(shape), math.log(scale / shape)),
        "lognormal": (math.log(scale), -math.log(shape)),
        "normal": (scale, math.log(scale / shape)),
    }[dist]
    simplex = np.add(start, [(0, 0), (0.3, 0), (0, 0.3)])
    options = {"initial_simplex": simplex, "xatol": 1e-9, "fatol": 1e-13, "maxfev": 600}
    first, second = minimize(misfit, start, method="Nelder-Mead", options=options).x
    unit = math.log(interval)
    free = {
        "gamma": (first, second + unit),
        "lognormal": (first + unit, second),
        "normal": (first * interval, second + unit),
    }[dist]
    return family.from_free_parameters(free)
