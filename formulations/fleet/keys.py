"""The rows and limits of a fleet instance."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from annotated_types import Interval
from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, PlainValidator, model_validator

from formulations.core.errors import InputError, Missing, quote
from formulations.core.fields import NUMERIC, Name, NonNegative, Positive
from formulations.core.model import Model
from formulations.core.tables import NAME_HEADERS
from formulations.reliability.life_field import Life

MAX_HORIZON = 1_000
MAX_PARTS = 1_000
MAX_ASSETS = 10_000
MAX_INSTALLED = 100_000
MAX_CELLS = 5_000_000  # installed parts × periods

_ASSET_HEADERS = ("Machine", "Vehicle", "Equipment", "Asset name", "Machine name")
_AS_IT_IS = PlainSerializer(lambda value: value)
Whole = Annotated[int, Interval(ge=0, le=10**15), NUMERIC]


def _as_list(value: object) -> object:
    """A column in which no cell has more than one period arrives as plain numbers."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    return [value] if isinstance(value, int | float) else value


Periods = Annotated[tuple[Whole, ...], BeforeValidator(_as_list)]


class Part(Model):
    column_aliases: ClassVar[dict[str, tuple[str, ...]]] = {"name": NAME_HEADERS}

    name: Name
    preventive_cost: NonNegative = Field(description="The cost of one planned renewal, apart from the visit.")
    life: Life | None = Field(None, description="The part's lifetime, or {fit: FILE} to fit one to failure records.")
    failure_cost: NonNegative | None = Field(None, description="The whole cost of a failure, with the new part.")
    max_age: Positive | None = Field(None, description="An age that the part may reach but never pass.")
    repair: Literal["renewal", "minimal"] = Field(
        "renewal", description="Whether a failure renews the part, or is mended and leaves its age as it was."
    )
    hours: NonNegative = Field(0.0, description="The workshop's hours for one planned renewal.")

    @model_validator(mode="after")
    def _has_a_reason_to_be_renewed(self) -> Self:
        if self.life is None and self.max_age is None:
            raise InputError("needs a `life` with its `failure_cost`, or a `max_age`, or both")
        if self.life is not None and self.failure_cost is None:
            raise InputError(Missing(", as the part has a `life`"), ("failure_cost",))
        if self.life is None and self.failure_cost:
            raise InputError("needs a `life` to say how often the part fails; give one or drop it", ("failure_cost",))
        return self


class Asset(Model):
    column_aliases: ClassVar[dict[str, tuple[str, ...]]] = {"name": ("Asset", *_ASSET_HEADERS)}

    name: Name
    visit_cost: NonNegative = Field(0.0, description="The cost of a visit, whatever is renewed at it.")
    visit_hours: NonNegative = Field(0.0, description="The workshop's hours for a visit, beside those of its jobs.")
    usage: NonNegative = Field(1.0, description="The age that its parts gain in one unit of time.")
    unavailable: Annotated[Periods, AfterValidator(lambda periods: tuple(sorted(set(periods))))] = Field(
        (), description="The periods, counted from 0, in which it can have no visit."
    )


class Installed(Model):
    column_aliases: ClassVar[dict[str, tuple[str, ...]]] = {
        "asset": _ASSET_HEADERS,
        "part": tuple(header for header in NAME_HEADERS if header != "Part"),
    }

    asset: Name
    part: Name
    age: NonNegative = Field(0.0, description="Its age at the start of period 0.")


def _one_or_each(number: object) -> PlainValidator:
    """A union of the two would put the name of a type into the path of every error."""

    class Written(Model):
        one: number = 0  # type: ignore[valid-type]
        each: tuple[number, ...] = ()  # type: ignore[valid-type]

    def parse(value: Any) -> object:
        value = value.tolist() if hasattr(value, "tolist") else value
        if isinstance(value, Mapping):
            raise InputError(f"must be one number, or a list with one for each period, not {quote(value)}")
        try:
            return Written(each=value).each if isinstance(value, list | tuple) else Written(one=value).one
        except InputError as error:
            raise InputError(f"in period {error.path[1]}, {error.cause}" if error.path[1:] else error.cause) from None

    return PlainValidator(parse, json_schema_input_type=number | list[number])  # type: ignore[valid-type]


class Limits(Model):
    hours: Annotated[float | tuple[float, ...], _one_or_each(NonNegative), _AS_IT_IS] | None = Field(
        None, description="The hours free for planned jobs and visits: one number, or one for each period."
    )
    visits: Annotated[int | tuple[int, ...], _one_or_each(Whole), _AS_IT_IS] | None = Field(
        None, description="The most assets that can be visited: one number, or one for each period."
    )
