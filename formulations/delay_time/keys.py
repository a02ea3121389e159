"""The parts of a delay-time instance, and its decision."""

from typing import Annotated

from pydantic import AfterValidator, Field

from formulations.core.errors import InputError
from formulations.core.fields import Count, NonNegative, Positive, Range
from formulations.core.model import Model
from formulations.reliability.life_field import Life
from formulations.reliability.lifetimes import Lifetime

MAX_SEARCHED_THRESHOLD = 10_000
MAX_THRESHOLD = 10**9


def _at_most(limit: int) -> AfterValidator:
    def check(threshold: int) -> int:
        if threshold > limit:
            raise InputError(f"{threshold:,} is more than the limit of {limit:,} inspections")
        return threshold

    return AfterValidator(check)


class Stages(Model):
    """How long each stage lasts."""

    normal: Life = Field(description="From renewal until a minor defect starts.")
    minor: Life = Field(description="From then until the defect turns severe.")
    severe: Life = Field(description="From then until failure.")

    @property
    def in_order(self) -> tuple[Lifetime, Lifetime, Lifetime]:
        return self.normal, self.minor, self.severe


class Costs(Model):
    """What each event costs."""

    inspection: NonNegative = Field(description="One inspection.")
    minor: NonNegative = Field(description="Repairing a minor defect.")
    severe: NonNegative = Field(description="Repairing a severe defect.")
    failure: NonNegative = Field(description="A failure, with its repair.")


class Bounds(Model):
    """Where to search. The defaults follow the lengths of the stages."""

    interval: Range[Positive] | None = Field(None, description="The shortest and longest time between inspections.")
    threshold: Range[Annotated[Count, _at_most(MAX_SEARCHED_THRESHOLD)]] | None = Field(
        None, description="The lowest and highest inspection from which minor defects are repaired."
    )


class Plan(Model):
    interval: Positive
    threshold: Annotated[Count, _at_most(MAX_THRESHOLD)]
