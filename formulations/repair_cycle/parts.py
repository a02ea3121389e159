"""The rows of a repair-cycle instance, and the life that each must be restored by."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, PlainSerializer, PlainValidator, SerializationInfo

from formulations.errors import InputError
from formulations.fields import Name, NonNegative, Positive, Probability
from formulations.life_field import WrittenLife, dump_life, parse_life
from formulations.lifetimes import Lifetime
from formulations.limits import LARGEST_NUMBER, SMALLEST_NUMBER
from formulations.model import Model
from formulations.wear import WearProcess

Reliability = Annotated[Probability, Field(gt=0, lt=1)]


class _FixedLife(Model):
    life: Positive


def _parse_part_life(value: Any) -> float | Lifetime | WearProcess:
    if isinstance(value, float) and SMALLEST_NUMBER <= value <= LARGEST_NUMBER:
        return float(value)
    if isinstance(value, WearProcess):
        return value
    if isinstance(value, Mapping) and "dist" not in value and value.keys() & WearProcess.model_fields.keys():
        return WearProcess(**{str(key): item for key, item in value.items()})
    if isinstance(value, Mapping | Lifetime) or hasattr(value, "ppf"):
        return parse_life(value)
    try:
        return _FixedLife(life=value).life
    except InputError as error:
        raise InputError(error.cause) from None


def _dump_part_life(life: float | Lifetime | WearProcess, info: SerializationInfo) -> Any:
    if isinstance(life, float):
        return life
    return life.model_dump() if isinstance(life, WearProcess) else dump_life(life, info)


PartLife = Annotated[
    float | Lifetime | WearProcess,
    PlainValidator(_parse_part_life, json_schema_input_type=Positive | WrittenLife | WearProcess),
    PlainSerializer(_dump_part_life),
]


class Part(Model):
    name: Name
    cost: NonNegative = Field(description="The cost of restoring the part once.")
    life: PartLife = Field(description="The longest interval allowed: a number, a lifetime or a wear process.")
    reliability: Reliability | None = Field(None, description="This part's own γ, in place of the instance's.")

    def gamma_percent_life(self, reliability: float) -> float:
        """The age that the share γ of such parts reaches. A life given as a number is that already."""
        if isinstance(self.life, float):
            return self.life
        gamma = self.reliability or reliability
        life = float(self.life.isf(gamma))
        if not SMALLEST_NUMBER <= life <= LARGEST_NUMBER:
            found = f"is {life:g}, outside" if math.isfinite(life) else "is outside"
            limits = f"the limits of {SMALLEST_NUMBER:g} to {LARGEST_NUMBER:g}"
            raise InputError(f"at a reliability of {gamma:g} the life {found} {limits}", ("life",))
        return life
