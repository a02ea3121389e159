"""Lifetime distributions. Methods take ages from 0 to infinity, as numbers or arrays.

They stand on scipy.special, as scipy.stats takes a second to import and a hundred times as long to call.
SciPy loads it on first use, which a Weibull in a fault tree never comes to.
"""

import math
from abc import abstractmethod
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
import scipy
from annotated_types import Interval
from numpy.typing import ArrayLike
from pydantic import Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from formulations.core.errors import InputError
from formulations.core.fields import Number, Positive
from formulations.core.model import Model
from formulations.numerics.arrays import Floats
from formulations.reliability.evidence import Evidence

Shape = Annotated[Positive, Interval(ge=0.02, le=1e4)]
# What a lifetime holds besides its mathematics.
FIT_KEYS = {"covariance", "evidence"}
_LOG_ROOT_2PI = 0.5 * math.log(2 * math.pi)


def quiet() -> np.errstate:
    """Ages of 0 and infinity are in the domain, so logarithms of 0 and overflow are answers, not faults."""
    return np.errstate(divide="ignore", over="ignore", invalid="ignore")


class Lifetime(Model):
    """How long something lasts."""

    parameters: ClassVar[tuple[str, ...]] = ()
    signed_parameters: ClassVar[tuple[str, ...]] = ()

    dist: str
    covariance: tuple[tuple[float, ...], ...] | None = Field(
        None, repr=False, description="Set by `fit:`: the covariance of the estimates, positive ones as logarithms."
    )
    evidence: SkipJsonSchema[Evidence | None] = Field(None, repr=False)

    @model_validator(mode="after")
    def _covariance_fits(self) -> Self:
        if self.covariance is None:
            return self
        size = len(self.named_parameters())
        if [len(row) for row in self.covariance] != [size] * size:
            raise InputError(f"must have {size} rows of {size} numbers", ("covariance",))
        return self

    @property
    def closed_form(self) -> bool:
        """Whether its functions are our own, which are fast and keep their digits in both tails."""
        return True

    @property
    def is_fitted(self) -> bool:
        return self.covariance is not None or self.evidence is not None

    @abstractmethod
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        """H(t) = −ln R(t)."""

    @abstractmethod
    def log_pdf(self, age: ArrayLike) -> Floats: ...

    @abstractmethod
    def age_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        """The inverse of H, which is accurate in both tails."""

    @abstractmethod
    def mean_life(self) -> float: ...

    @abstractmethod
    def restricted_mean(self, age: ArrayLike) -> Floats:
        """∫₀ᵗR, the mean time in service of a part that is replaced at a finite age t."""

    def sf(self, age: ArrayLike) -> Floats:
        """R(t), the probability of surviving to t."""
        return np.exp(-self.cumulative_hazard(age))

    def cdf(self, age: ArrayLike) -> Floats:
        return -np.expm1(-self.cumulative_hazard(age))

    def pdf(self, age: ArrayLike) -> Floats:
        with quiet():
            return np.exp(self.log_pdf(age))

    def hazard(self, age: ArrayLike) -> Floats:
        with quiet():
            return np.exp(self.log_pdf(age) + self.cumulative_hazard(age))

    def ppf(self, failed: ArrayLike) -> Floats:
        """The age by which this share has failed."""
        with quiet():
            return self.age_at_hazard(-np.log1p(np.negative(failed)))

    def isf(self, surviving: ArrayLike) -> Floats:
        """The age that this share survives: the γ-percent life."""
        with quiet():
            return self.age_at_hazard(-np.log(surviving))

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return self.age_at_hazard(rng.standard_exponential(size))

    def to_dict(self) -> dict[str, Any]:
        """Its keys in an instance."""
        return {"dist": self.dist, **self.named_parameters()}

    def named_parameters(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in self.parameters}

    def free_parameters(self) -> Floats:
        """The parameters on the scale of `covariance`."""
        values = self.named_parameters().items()
        return np.array([value if name in self.signed_parameters else math.log(value) for name, value in values])

    @classmethod
    def from_free_parameters(cls, free: ArrayLike) -> Self:
        with quiet():
            pairs = zip(cls.parameters, np.asarray(free, dtype=float), strict=True)
            return cls(**{name: float(x if name in cls.signed_parameters else np.exp(x)) for name, x in pairs})

    def with_free_parameters(self, free: Floats) -> Self:
        """A life of the same kind with other values."""
        return self.from_free_parameters(free)


class Weibull(Lifetime):
    parameters = ("shape", "scale")

    dist: Literal["weibull"] = "weibull"
    shape: Shape
    scale: Positive

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        with quiet():
            return np.divide(age, self.scale) ** self.shape

    def log_pdf(self, age: ArrayLike) -> Floats:
        with quiet():
            x = np.divide(age, self.scale)
            return math.log(self.shape / self.scale) + scipy.special.xlogy(self.shape - 1, x) - x**self.shape

    def hazard(self, age: ArrayLike) -> Floats:
        with quiet():
            return self.shape / self.scale * np.divide(age, self.scale) ** (self.shape - 1)

    def age_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        with quiet():
            return self.scale * np.power(cumulative_hazard, 1 / self.shape)

    def mean_life(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape)

    def restricted_mean(self, age: ArrayLike) -> Floats:
        hazard = self.cumulative_hazard(age)
        return np.where(hazard < 1e-17, age, self.mean_life() * scipy.special.gammainc(1 / self.shape, hazard))


class Exponential(Lifetime):
    parameters = ("mean",)

    dist: Literal["exponential"] = "exponential"
    mean: Positive

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return np.divide(age, self.mean)

    def log_pdf(self, age: ArrayLike) -> Floats:
        return -math.log(self.mean) - np.divide(age, self.mean)

    def age_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        return np.multiply(cumulative_hazard, self.mean)

    def mean_life(self) -> float:
        return self.mean

    def restricted_mean(self, age: ArrayLike) -> Floats:
        return self.mean * self.cdf(age)


class Lognormal(Lifetime):
    parameters = ("mu", "sigma")
    signed_parameters = ("mu",)

    dist: Literal["lognormal"] = "lognormal"
    mu: Annotated[Number, Field(ge=-69, le=69)]
    sigma: Annotated[Positive, Field(ge=1e-4, le=10)]

    def _standardised(self, age: ArrayLike) -> Floats:
        with quiet():
            return (np.log(age) - self.mu) / self.sigma

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return -scipy.special.log_ndtr(-self._standardised(age))

    def log_pdf(self, age: ArrayLike) -> Floats:
        z = self._standardised(age)
        return -z * (z / 2 + self.sigma) - self.mu - math.log(self.sigma) - _LOG_ROOT_2PI

    def age_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        with quiet():
            return np.exp(self.mu - self.sigma * scipy.special.ndtri_exp(np.negative(cumulative_hazard)))

    def mean_life(self) -> float:
        return math.exp(self.mu + self.sigma**2 / 2)

    def restricted_mean(self, age: ArrayLike) -> Floats:
        z = self._standardised(age)
        return self.mean_life() * scipy.special.ndtr(z - self.sigma) + np.multiply(age, scipy.special.ndtr(-z))


class Gamma(Lifetime):
    parameters = ("shape", "scale")

    dist: Literal["gamma"] = "gamma"
    shape: Shape
    scale: Positive

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        k, x = self.shape, np.divide(age, self.scale)
        with quiet():
            failed, surviving = scipy.special.gammainc(k, x), scipy.special.gammaincc(k, x)
            hazard = np.where(failed < 0.5, -np.log1p(-failed), -np.log(surviving))
            if np.all(surviving > 1e-290):
                return hazard
            # Where survival underflows, Legendre's continued fraction for the upper incomplete gamma function.
            fraction = x + 41 - k
            for term in range(20, 0, -1):
                fraction = x + 2 * term - 1 - k - term * (term - k) / fraction
            far = x - k * np.log(x) + scipy.special.gammaln(k) + np.log(fraction)
            return np.where((surviving > 1e-290) | np.isinf(x), hazard, far)

    def log_pdf(self, age: ArrayLike) -> Floats:
        x = np.divide(age, self.scale)
        with quiet():
            return scipy.special.xlogy(self.shape - 1, x) - x - scipy.special.gammaln(self.shape) - math.log(self.scale)

    def age_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        hazard = np.asarray(cumulative_hazard, dtype=float)
        early = hazard < 0.7
        x = np.empty_like(hazard)
        x[early] = scipy.special.gammaincinv(self.shape, -np.expm1(-hazard[early]))
        x[~early] = scipy.special.gammainccinv(self.shape, np.exp(-hazard[~early]))
        return self.scale * x

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.gamma(self.shape, self.scale, size)

    def mean_life(self) -> float:
        return self.shape * self.scale

    def restricted_mean(self, age: ArrayLike) -> Floats:
        x = np.divide(age, self.scale)
        return self.mean_life() * scipy.special.gammainc(self.shape + 1, x) + self.scale * x * scipy.special.gammaincc(
            self.shape, x
        )


class Normal(Lifetime):
    """Truncated at 0: `mean` and `sd` are those of the normal before truncation."""

    parameters = ("mean", "sd")
    signed_parameters = ("mean",)

    dist: Literal["normal"] = "normal"
    mean: Number
    sd: Positive

    @model_validator(mode="after")
    def _reaches_above_zero(self) -> Self:
        if self.mean < -5 * self.sd:
            raise InputError("is more than 5 sd below 0, so almost no life is positive", ("mean",))
        return self

    def _log_kept(self) -> float:
        return float(scipy.special.log_ndtr(self.mean / self.sd))

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        # Near 0 the difference of logarithms cancels, and the midpoint rule is exact to rounding.
        with quiet():
            early = -np.log1p(-np.multiply(age, self.pdf(np.divide(age, 2))))
        late = self._log_kept() - scipy.special.log_ndtr(np.subtract(self.mean, age) / self.sd)
        return np.where(np.less(age, 1e-5 * self.sd), early, late)

    def log_pdf(self, age: ArrayLike) -> Floats:
        with quiet():
            z = np.subtract(age, self.mean) / self.sd
            return -z * z / 2 - math.log(self.sd) - _LOG_ROOT_2PI - self._log_kept()

    def age_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        with quiet():
            early = np.divide(cumulative_hazard, self.pdf(0.0))
        late = self.mean - self.sd * scipy.special.ndtri_exp(np.subtract(self._log_kept(), cumulative_hazard))
        return np.where(early < 1e-8 * self.sd, early, np.maximum(late, 0))

    def mean_life(self) -> float:
        return self.mean + self.sd**2 * float(self.pdf(0.0))

    def restricted_mean(self, age: ArrayLike) -> Floats:
        failed_part = self.mean * self.cdf(age) + self.sd**2 * (self.pdf(0.0) - self.pdf(age))
        early = np.multiply(age, self.sf(np.divide(age, 2)))
        return np.where(np.less(age, 1e-5 * self.sd), early, failed_part + np.multiply(age, self.sf(age)))


DISTRIBUTIONS: dict[str, type[Lifetime]] = {
    "weibull": Weibull,
    "lognormal": Lognormal,
    "gamma": Gamma,
    "exponential": Exponential,
    "normal": Normal,
}
