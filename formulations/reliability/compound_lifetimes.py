"""Lifetimes made from others: a Weibull that starts late, and a mixture of populations."""

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

import numpy as np
from annotated_types import Interval
from numpy.typing import ArrayLike
from pydantic import Field, SerializeAsAny, model_validator

from formulations.core.errors import InputError
from formulations.core.fields import NonNegative, Positive
from formulations.core.model import Model
from formulations.numerics.arrays import Floats
from formulations.reliability.lifetimes import Lifetime, Shape, Weibull, quiet

MAX_POPULATIONS = 20
Weight = Annotated[Positive, Interval(le=1)]
# Three thirds may be written as 0.33 each.
_ROUNDED_WEIGHTS = 0.0101
_MAX_STEPS = 120


class ShiftedWeibull(Lifetime):
    """Nothing fails before the age `shift`, and from then on the life is a Weibull."""

    parameters = ("shape", "scale", "shift")
    signed_parameters = ("shift",)

    dist: Literal["weibull"] = "weibull"
    shape: Shape
    scale: Positive
    shift: NonNegative = Field(description="The age before which nothing fails.")

    @property
    def unshifted(self) -> Weibull:
        return Weibull.model_construct(None, shape=self.shape, scale=self.scale)

    def _past_shift(self, age: ArrayLike) -> Floats:
        return np.maximum(np.subtract(age, self.shift), 0.0)

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return self.unshifted.cumulative_hazard(self._past_shift(age))

    def log_pdf(self, age: ArrayLike) -> Floats:
        return np.where(np.less(age, self.shift), -np.inf, self.unshifted.log_pdf(self._past_shift(age)))

    def hazard(self, age: ArrayLike) -> Floats:
        return np.where(np.less(age, self.shift), 0.0, self.unshifted.hazard(self._past_shift(age)))

    def age_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        return self.shift + self.unshifted.age_at_hazard(cumulative_hazard)

    def mean_life(self) -> float:
        return self.shift + self.unshifted.mean_life()

    def restricted_mean(self, age: ArrayLike) -> Floats:
        return np.minimum(age, self.shift) + self.unshifted.restricted_mean(self._past_shift(age))

    def with_free_parameters(self, free: Floats) -> Self:
        return self.from_free_parameters(np.append(free[:2], max(free[2], 0.0)))


class Population(Model):
    weight: Weight = Field(description="The share of new parts that come from this population.")
    life: SerializeAsAny[Lifetime]


class Mixture(Lifetime):
    """Each new part is drawn from one of several populations, so the hazard can rise and fall."""

    dist: Literal["mixture"] = "mixture"
    of: tuple[Population, ...] = Field(min_length=1, max_length=MAX_POPULATIONS)

    @model_validator(mode="after")
    def _weights_are_shares(self) -> Self:
        if abs((total := math.fsum(population.weight for population in self.of)) - 1) > _ROUNDED_WEIGHTS:
            raise InputError(f"the weights must add up to 1, not {total:g}", ("of",))
        return self

    @property
    def lives(self) -> list[Lifetime]:
        return [population.life for population in self.of]

    @property
    def weights(self) -> Floats:
        weights = np.array([population.weight for population in self.of])
        return weights / weights.sum()

    @property
    def closed_form(self) -> bool:
        return all(life.closed_form for life in self.lives)

    def _each(self, function: Callable[[Lifetime], Floats]) -> Floats:
        """With the populations along the last axis."""
        return np.stack([function(life) for life in self.lives], axis=-1)

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        hazards, weights = self._each(lambda life: life.cumulative_hazard(age)), self.weights
        with quiet():
            failed, least = -np.expm1(-hazards) @ weights, hazards.min(axis=-1)
            late = least - np.log(np.exp(least[..., None] - hazards) @ weights)
            return np.where(failed < 0.5, -np.log1p(-failed), np.fmax(late, least))

    def log_pdf(self, age: ArrayLike) -> Floats:
        with quiet():
            return np.logaddexp.reduce(self._each(lambda life: life.log_pdf(age)) + np.log(self.weights), axis=-1)

    def hazard(self, age: ArrayLike) -> Floats:
        """The populations' hazards, weighted by their shares of the survivors."""
        spent, hazards = self._each(lambda life: life.cumulative_hazard(age)), self._each(lambda life: life.hazard(age))
        with quiet():
            shares = self.weights * np.exp(np.fmin(spent.min(axis=-1, keepdims=True) - spent, 0.0))
            return np.where(shares > 0, shares * hazards, 0.0).sum(axis=-1) / shares.sum(axis=-1)

    def age_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        """Newton's method on logarithms, where H is nearly straight, kept between the populations' own ages."""
        target = np.asarray(cumulative_hazard, dtype=float).ravel()
        own = self._each(lambda life: life.age_at_hazard(target))
        found = own.min(axis=-1)
        rows = np.flatnonzero((own.max(axis=-1) > found) & (target > 0))
        low, high = np.maximum(found[rows], 1e-300), np.clip(own.max(axis=-1)[rows], 1e-300, 1e300)
        age, stride = np.sqrt(low) * np.sqrt(high), np.full(len(rows), np.inf)
        with quiet():
            for _ in range(_MAX_STEPS):
                if not len(rows):
                    break
                reached = self.cumulative_hazard(age)
                low, high = np.where(reached < target[rows], (age, high), (low, age))
                step = np.log(target[rows] / reached) * reached / (age * self.hazard(age))
                ahead = age * np.exp(step)
                trusted = (low <= ahead) & (ahead <= high) & (np.abs(step) < stride / 2)
                found[rows] = ahead = np.where(trusted, ahead, np.sqrt(low) * np.sqrt(high))
                stride = np.abs(np.log(ahead / age))
                going = stride > 1e-14
                rows, low, high, age, stride = (column[going] for column in (rows, low, high, ahead, stride))
        return found.reshape(np.shape(cumulative_hazard))

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        counts = rng.multinomial(size, self.weights)
        drawn = [life.sample(rng, count) for life, count in zip(self.lives, counts, strict=True)]
        return rng.permutation(np.concatenate(drawn))

    def mean_life(self) -> float:
        return float(self.weights @ [life.mean_life() for life in self.lives])

    def restricted_mean(self, age: ArrayLike) -> Floats:
        return self._each(lambda life: np.fmin(life.restricted_mean(age), life.mean_life())) @ self.weights

    def named_parameters(self) -> dict[str, float]:
        """Numbered by population, as in `shape_2`. The last weight follows from the others."""
        named = {f"weight_{number}": population.weight for number, population in enumerate(self.of[:-1], 1)}
        for number, life in enumerate(self.lives, 1):
            named |= {f"{name}_{number}": value for name, value in life.named_parameters().items()}
        return named

    def free_parameters(self) -> Floats:
        """The logarithm of each weight over the last, and then each population's own."""
        weights = self.weights
        return np.concatenate([np.log(weights[:-1] / weights[-1]), *(life.free_parameters() for life in self.lives)])

    def with_free_parameters(self, free: Floats) -> Self:
        sizes = [len(self.of) - 1, *(len(life.named_parameters()) for life in self.lives)]
        ratios, *own = np.split(free, np.cumsum(sizes)[:-1])
        weights = np.exp(np.append(ratios, 0.0).clip(-30, 30))
        populations = zip((weights / weights.sum()).tolist(), self.lives, own, strict=True)
        return type(self)(of=[Population(weight=w, life=life.with_free_parameters(x)) for w, life, x in populations])

    def to_dict(self) -> dict[str, Any]:
        return {"dist": self.dist, "of": [{"weight": one.weight, "life": one.life.to_dict()} for one in self.of]}
