"""What the user asks of a fit, apart from how the records are read."""

from collections.abc import Iterable
from itertools import islice
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from formulations.core.errors import InputError, quote, suggest
from formulations.core.fields import NUMERIC, Positive, as_text
from formulations.core.model import Model
from formulations.reliability.evidence import CONFIDENCE, LEAST_CONFIDENCE, MOST_CONFIDENCE
from formulations.reliability.lifetimes import DISTRIBUTIONS, Shape

MODELS = (*DISTRIBUTIONS, "weibull-3", "mixture")
MAX_AGES = 100


def _known_model(dist: object) -> str:
    name, choices = as_text(dist).strip().lower(), [*MODELS, "best"]
    if name not in choices:
        raise InputError(f"unknown distribution {quote(dist)}; {suggest(name, choices)}")
    return name


class _Age(Model):
    age: Positive


def _several(ages: object) -> object:
    """Each is checked here, or an error would name its place in the list as a row."""
    given = () if ages is None else ages if isinstance(ages, Iterable) and not isinstance(ages, str) else (ages,)
    try:
        return tuple(_Age(age=age).age for age in islice(given, MAX_AGES + 1))
    except InputError as error:
        raise InputError(error.cause) from None


class FitOptions(Model):
    """`shape` is a Weibull's known shape, and `at` the ages at which the reliability is wanted."""

    dist: Annotated[str, BeforeValidator(_known_model)] = "weibull"
    shape: Shape | None = None
    at: Annotated[tuple[Positive, ...], Field(max_length=MAX_AGES), BeforeValidator(_several)] = ()
    confidence: Annotated[float, NUMERIC] = CONFIDENCE

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.shape is not None and self.dist != "weibull":
            raise InputError(f"is the known shape of a plain Weibull, so it cannot go with {self.dist}", ("shape",))
        if not LEAST_CONFIDENCE <= self.confidence <= MOST_CONFIDENCE:
            limits = f"{LEAST_CONFIDENCE:g} to {MOST_CONFIDENCE:g}"
            raise InputError(f"must be from {limits}, as in 0.9 for 90%, not {self.confidence:g}", ("confidence",))
        return self
