"""The rows of a repair-cycle instance, and the life that each must be restored by."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, ClassVar

import numpy as np
from annotated_types import Interval
from pydantic import Field, PlainSerializer, SerializationInfo

from formulations.core.errors import InputError
from formulations.core.fields import Name, NonNegative, Positive, Probability
from formulations.core.limits import LARGEST_NUMBER, SMALLEST_NUMBER
from formulations.core.model import Model
from formulations.core.tables import NAME_HEADERS
from formulations.numerics.arrays import Floats
from formulations.reliability.life_field import ParsedBy, WrittenLife, dump_life, parse_life
from formulations.reliability.lifetimes import Lifetime
from formulations.reliability.wear import WearProcess, gamma_percent_life

Reliability = Annotated[Probability, Interval(gt=0, lt=1)]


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
    ParsedBy(_parse_part_life, json_schema_input_type=Positive | WrittenLife | WearProcess),
    PlainSerializer(_dump_part_life),
]


class Part(Model):
    column_aliases: ClassVar[dict[str, tuple[str, ...]]] = {"name": NAME_HEADERS}

    name: Name
    cost: NonNegative = Field(description="The cost of restoring the part once.")
    life: PartLife = Field(description="The longest interval allowed: a number, a lifetime or a wear process.")
    reliability: Reliability | None = Field(None, description="This part's own γ, in place of the instance's.")


def allowed_lives(parts: Sequence[Part], reliability: float) -> Floats:
    """Each part's γ-percent life, the age that the share γ of such parts reaches. A number is that already."""
    lives, wearing = np.empty(len(parts)), {}
    for row, part in enumerate(parts):
        life, gamma = part.life, part.reliability or reliability
        if isinstance(life, float):
            lives[row] = life
        elif isinstance(life, WearProcess):
            wearing[row] = (life.drift, life.volatility, life.limit, gamma)
        else:
            lives[row] = life.isf(gamma)
    if wearing:
        lives[list(wearing)] = gamma_percent_life(*np.array(list(wearing.values())).T)
    if not (workable := (lives >= SMALLEST_NUMBER) & (lives <= LARGEST_NUMBER)).all():
        row = int(workable.argmin())
        raise InputError(
            f"at a reliability of {parts[row].reliability or reliability} it is {lives[row]:g}, "
            f"outside the limits of {SMALLEST_NUMBER:g} to {LARGEST_NUMBER:g}",
            (row, "life"),
        )
    return lives
