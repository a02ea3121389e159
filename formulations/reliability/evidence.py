"""What a fitted lifetime remembers of its records, so that a plan made from it can be held against them."""

from typing import Annotated, Literal, Self

from annotated_types import Interval
from pydantic import Field, model_validator

from formulations.core.errors import InputError
from formulations.core.model import Model

CONFIDENCE = 0.95
LEAST_CONFIDENCE, MOST_CONFIDENCE = 0.5, 0.999
VERY_DIFFERENT = 0.1  # the share by which a price by the records must differ from that by the fit
_Size = Annotated[float, Interval(ge=0)]


def four_digits(value: float) -> str:
    """A figure in a warning."""
    return f"{float(f'{value:.4g}'):,.12g}"


class RecordsCurve(Model):
    """The records' own survival curve, known up to the age `reach`.

    At each of `ages`, this share of the units still running fails; under minimal repair it is their failures each.
    """

    ages: tuple[_Size, ...] = Field(min_length=1)
    shares: tuple[_Size, ...]
    variances: tuple[_Size, ...]
    reach: _Size

    @model_validator(mode="after")
    def _steps_agree(self) -> Self:
        if not len(self.ages) == len(self.shares) == len(self.variances) or sorted(self.ages) != list(self.ages):
            raise InputError("must rise, and have one share and one variance each", ("ages",))
        return self


class Evidence(Model):
    """Set by `fit:`. `doubts` say how the records contradict the fit; every plan made from it repeats them.

    `repair` is what a failure was taken to do, where the records go on after one.
    """

    confidence: Annotated[float, Field(ge=LEAST_CONFIDENCE, le=MOST_CONFIDENCE)] = CONFIDENCE
    doubts: tuple[str, ...] = ()
    curve: RecordsCurve | None = None
    repair: Literal["renewal", "minimal"] | None = None
