"""A row of the FMECA table, and the ranking of the rows."""

import math
import numbers
import re
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Self

from annotated_types import Interval
from pydantic import BeforeValidator, Field, model_validator

from formulations.core.errors import InputError, Missing, quote
from formulations.core.fields import Name, NonNegative, Positive, Text
from formulations.core.limits import LARGEST_NUMBER, SMALLEST_NUMBER
from formulations.core.model import Model
from formulations.core.tables import NAME_HEADERS
from formulations.reliability.life_field import Life
from formulations.reliability.lifetimes import Lifetime, Shape, Weibull
from formulations.reliability.ratings import Ratings
from formulations.risk_schedule.results import RankedRow


def _rating(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value not in range(1, 11):
        raise InputError(f"must be a whole-number rating from 1 to 10, not {quote(value)}")
    return value


def _modes(value: Any) -> Any:
    return [mode.strip() for mode in re.split(r"[|;\n]", value) if mode.strip()] if isinstance(value, str) else value


Rating = Annotated[int, Interval(ge=1, le=10), BeforeValidator(_rating)]


class Component(Model):
    """A part with its FMECA ratings, its life and its costs."""

    read_as: ClassVar[str] = "worksheets"
    column_aliases: ClassVar[dict[str, tuple[str, ...]]] = {
        "name": NAME_HEADERS,
        "severity": ("S", "Sev"),
        "occurrence": ("O", "Occ"),
        "detection": ("D", "Det", "Detectability"),
        "shape": ("Beta", "β"),
        "alpha": ("α",),
        "modes": ("Failure modes", "Failure mode", "Potential failure mode", "Mode"),
    }

    name: Name
    severity: Rating = Field(description="How bad a failure is, from 1 to 10.")
    occurrence: Rating = Field(description="How often it fails, from 1 to 10.")
    detection: Rating | None = Field(None, description="How hard a coming failure is to detect, from 1 to 10.")
    alpha: Annotated[NonNegative, Field(lt=1)] = Field(
        0.0, description="The share by which `rule` shortens the interval at the highest RPN."
    )
    failures: Positive | None = Field(None, description="The failures seen over the instance's `exposure`.")
    shape: Shape | None = Field(None, description="The Weibull shape; the scale follows from `failures`.")
    life: Life | None = Field(None, description="A lifetime, in place of `shape`.")
    failure_cost: NonNegative = Field(description="The cost of a failure, its repair included.")
    preventive_cost: NonNegative | None = Field(None, description="The cost of a planned replacement.")
    modes: Annotated[tuple[Text, ...], BeforeValidator(_modes)] = Field((), description="How it fails.")

    @model_validator(mode="after")
    def _has_one_life(self) -> Self:
        if self.life is not None and self.shape is not None:
            raise InputError("give either `shape` or a `life`, not both", ("shape",))
        for key in ("failures", "shape") if self.life is None else ():
            if getattr(self, key) is None:
                raise InputError(Missing(", unless a `life` is given"), (key,))
        return self

    @property
    def ratings(self) -> Ratings:
        return Ratings(self.severity, self.occurrence, self.detection)

    def lifetime(self, exposure: float | None) -> Lifetime:
        """Its `life`, or the Weibull of its shape whose mean is the time between its failures."""
        if self.life is not None:
            return self.life
        assert exposure and self.failures and self.shape
        scale = exposure / self.failures / math.gamma(1 + 1 / self.shape)
        if not SMALLEST_NUMBER <= scale <= LARGEST_NUMBER:
            raise InputError(f"its shape, failures and the exposure give a Weibull scale of {scale:g}, past the limits")
        return Weibull(shape=self.shape, scale=scale)


def ranked_table(components: Sequence[Component]) -> list[RankedRow]:
    """By falling RPN, and then by falling criticality."""
    ranked = sorted(components, key=lambda part: part.ratings.priority, reverse=True)
    return [
        {"rank": rank, "name": part.name, **part.ratings.figures(), "modes": list(part.modes)}
        for rank, part in enumerate(ranked, 1)
    ]
