"""A frozen SciPy distribution as a lifetime."""

import math
import warnings
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from formulations.core.errors import InputError
from formulations.numerics.arrays import Floats
from formulations.reliability.lifetimes import Exponential, Gamma, Lifetime, Lognormal, Normal, Weibull

_FINGERPRINT_SHARES = np.linspace(0.001, 0.999, 101)


class SciPyLifetime(Lifetime):
    """Any continuous distribution, truncated at 0 as the normal is."""

    dist: Literal["scipy"] = "scipy"
    frozen: Any

    @property
    def closed_form(self) -> bool:
        return False

    @cached_property
    def _log_kept(self) -> float:
        with np.errstate(all="ignore"):
            return float(self.frozen.logsf(0.0))

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        with np.errstate(all="ignore"):
            failed = (self.frozen.cdf(age) - self.frozen.cdf(0.0)) / math.exp(self._log_kept)
            return np.where(failed < 0.01, -np.log1p(-failed), self._log_kept - self.frozen.logsf(age))

    def log_pdf(self, age: ArrayLike) -> Floats:
        with np.errstate(all="ignore"):
            return self.frozen.logpdf(age) - self._log_kept

    def age_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        log_surviving = np.subtract(self._log_kept, cumulative_hazard)
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Error in function boost")  # far in a tail, where its guess will do
            early, late = self.frozen.ppf(-np.expm1(log_surviving)), self.frozen.isf(np.exp(log_surviving))
        return np.maximum(np.where(log_surviving > -0.7, early, late), 0.0)

    def mean_life(self) -> float:
        return float(self.frozen.mean() if self._log_kept == 0 else self._failed_part(np.asarray(np.inf)))

    def restricted_mean(self, age: ArrayLike) -> Floats:
        ages = np.asarray(age, dtype=float)
        return self._failed_part(ages) + ages * self.sf(ages)

    def _failed_part(self, ages: Floats) -> Floats:
        """∫₀ᵗu dF, taken in cumulative hazard, where neither the time scale nor a bounded support matters."""
        try:
            from scipy.integrate import tanhsinh
        except ImportError:  # SciPy 1.14 has it, but not yet in public
            from scipy.integrate._tanhsinh import _tanhsinh as tanhsinh

        reached = np.minimum(self.cumulative_hazard(ages), 700.0)

        def weighted_age(hazard: Floats) -> Floats:
            return np.nan_to_num(self.age_at_hazard(hazard) * np.exp(-hazard), posinf=0.0)

        with np.errstate(all="ignore"):
            return tanhsinh(weighted_age, 0.0, reached, rtol=1e-11, minlevel=4).integral

    def fingerprint(self) -> dict[str, Any]:
        """Stands for the distribution in a hash."""
        return {"dist": self.dist, "quantiles": self.ppf(_FINGERPRINT_SHARES).tolist()}


def from_scipy(frozen: Any) -> Lifetime:
    """One of our own lifetimes where there is an equal one, since those are faster and have known hazards."""
    if not hasattr(frozen, "logpdf"):
        raise InputError("a SciPy lifetime must be a continuous distribution")
    try:
        with np.errstate(all="ignore"):
            median, positive = np.asarray(frozen.median(), dtype=float), frozen.sf(0.0)
    except TypeError:
        raise InputError("a SciPy lifetime must be frozen with its parameters, as in weibull_min(2, scale=9)") from None
    if median.ndim or not np.isfinite(median) or not positive > 1e-7:
        raise InputError("this SciPy distribution has invalid parameters, or almost no positive values")
    family = getattr(getattr(frozen, "dist", None), "name", None)
    if family in ("weibull_min", "expon", "lognorm", "gamma", "norm"):
        shape_name = frozen.dist.shapes  # these families have one shape at most
        names = [shape_name, "loc", "scale"] if shape_name else ["loc", "scale"]
        given = dict(zip(names, frozen.args, strict=False)) | frozen.kwds
        shape, location, scale = given.get(shape_name), given.get("loc", 0), given.get("scale", 1)
        if family == "norm":
            return Normal(mean=location, sd=scale)
        if location == 0 and family == "expon":
            return Exponential(mean=scale)
        if location == 0 and family == "lognorm":
            return Lognormal(mu=math.log(scale), sigma=shape)
        if location == 0:
            return (Gamma if family == "gamma" else Weibull)(shape=shape, scale=scale)
    life = SciPyLifetime(frozen=frozen)
    if not math.isfinite(life.mean_life()):
        raise InputError("this SciPy distribution has no finite mean")
    return life
