"""Each distribution as a `form`, which sets its shape, and a `size`, the logarithm of a factor on all its ages.

One search then serves them all, and does not depend on the unit of time.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from formulations.numerics.arrays import Floats
from formulations.reliability.lifetimes import DISTRIBUTIONS, Lifetime


@dataclass(frozen=True)
class Family:
    """`forms` spans what a lifetime may be, from the most scattered to the least."""

    dist: str
    forms: tuple[float, float]
    values: Callable[[float, float], tuple[float, ...]]

    @property
    def parameters(self) -> tuple[str, ...]:
        return DISTRIBUTIONS[self.dist].parameters

    @property
    def has_form(self) -> bool:
        return self.forms[0] < self.forms[1]

    def named_values(self, form: float, size: float) -> dict[str, float]:
        return dict(zip(self.parameters, self.values(form, size), strict=True))

    def life(self, form: float, size: float = 0.0) -> Lifetime:
        """Not validated, since a search may step just outside a lifetime's limits."""
        return DISTRIBUTIONS[self.dist].model_construct(None, **self.named_values(form, size))

    def scatter(self, form: float) -> float:
        """The interquartile range of ln(life): the change of size that makes a marked difference."""
        early, late = self.life(form).ppf(np.array([0.25, 0.75]))
        return math.log(late / early)

    def jacobian(self, form: float, size: float) -> Floats:
        """The derivatives of the lifetime's free parameters by form (where there is one) and by size."""
        steps = [(1e-5, 0.0), (0.0, 1e-5)][not self.has_form :]
        ahead = [self.life(form + across, size + along).free_parameters() for across, along in steps]
        behind = [self.life(form - across, size - along).free_parameters() for across, along in steps]
        return (np.array(ahead) - np.array(behind)).T / 2e-5


_SHAPES = (math.log(0.02), math.log(1e4))
FAMILIES = {
    family.dist: family
    for family in (
        Family("weibull", _SHAPES, lambda form, size: (math.exp(form), math.exp(size))),
        Family("lognormal", (math.log(0.1), math.log(1e4)), lambda form, size: (size, math.exp(-form))),
        Family("gamma", _SHAPES, lambda form, size: (math.exp(form), math.exp(size - form))),
        Family("exponential", (0.0, 0.0), lambda form, size: (math.exp(size),)),
        Family(
            "normal",
            (math.asinh(-5), math.asinh(1e4)),
            lambda form, size: (math.exp(size) * math.tanh(form), math.exp(size) / math.cosh(form)),
        ),
    )
}


def known_shape(shape: float) -> Family:
    """The Weibulls of one shape."""
    return Family("weibull", (math.log(shape), math.log(shape)), lambda form, size: (shape, math.exp(size)))
