"""`Life`, the type of a key that holds a lifetime."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field, GetJsonSchemaHandler, PlainSerializer, PlainValidator, SerializationInfo, TypeAdapter
from pydantic.json_schema import JsonSchemaValue

from formulations.core.errors import InputError, Missing, quote, suggest
from formulations.core.fields import NonNegative, Positive
from formulations.core.model import Model
from formulations.core.notes import note
from formulations.reliability.compound_lifetimes import MAX_POPULATIONS, Mixture, Population, ShiftedWeibull, Weight
from formulations.reliability.lifetimes import (
    DISTRIBUTIONS,
    FIT_KEYS,
    Exponential,
    Gamma,
    Lifetime,
    Lognormal,
    Normal,
    Shape,
    Weibull,
)
from formulations.reliability.scipy_lifetime import SciPyLifetime, from_scipy

_NAMES = (*DISTRIBUTIONS, "mixture")


class WeibullByRate(Model):
    dist: Literal["weibull"]
    shape: Shape
    rate: Positive
    shift: NonNegative = 0.0


class FittedLife(Model, extra="allow"):
    """A lifetime that `optim.load` fits to a file of records."""

    fit: str
    dist: Literal["weibull", "lognormal", "gamma", "exponential", "normal", "weibull-3", "mixture", "best"] = "weibull"


def parse_life(value: Any) -> Lifetime:
    life = _parse(value)
    if life.evidence:
        note(life.evidence.doubts)
    return life


def _parse(value: Any) -> Lifetime:
    if isinstance(value, Lifetime):
        return value
    if hasattr(value, "ppf"):
        return from_scipy(value)
    if not isinstance(value, Mapping):
        raise InputError(f"must be a lifetime such as {{dist: weibull, shape: 2, scale: 900}}, not {quote(value)}")
    keys = {str(key): item for key, item in value.items()}
    if "fit" in keys:
        raise InputError("names records to fit, which only optim.load reads", ("fit",))
    if "dist" not in keys:
        raise InputError(Missing(f"; choose from {', '.join(_NAMES)}"), ("dist",))
    dist = keys["dist"] = str(keys["dist"]).strip().lower()
    if dist == "weibull-3":
        raise InputError("is a way to fit records; write the life as {dist: weibull, shape, scale, shift}", ("dist",))
    if dist not in _NAMES:
        raise InputError(f"unknown distribution {quote(dist)}; {suggest(dist, _NAMES)}", ("dist",))
    if dist == "mixture":
        return _mixture(keys)
    return _weibull(keys) if dist == "weibull" else DISTRIBUTIONS[dist](**keys)


def _weibull(keys: dict[str, Any]) -> Lifetime:
    if "rate" in keys:
        if "scale" in keys:
            raise InputError("give either scale or rate, not both", ("rate",))
        by_rate = WeibullByRate(**keys)
        keys = {"shape": by_rate.shape, "scale": 1 / by_rate.rate, "shift": by_rate.shift}
    if keys.keys() <= Weibull.model_fields.keys():
        return Weibull(**keys)
    life = ShiftedWeibull(**keys)
    # A shift of 0 is the same life as none, and so has the same hash.
    return life if life.shift or life.covariance else Weibull(shape=life.shape, scale=life.scale)


@dataclass(frozen=True)
class ParsedBy(PlainValidator):
    """A PlainValidator whose JSON Schema may name one model twice, which pydantic 2.10.0 cannot follow by itself."""

    def __get_pydantic_json_schema__(self, schema: object, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        return handler(TypeAdapter(self.json_schema_input_type).core_schema)


def _parse_population(value: Any) -> Lifetime:
    if isinstance(value, Mixture) or (isinstance(value, Mapping) and "of" in value):
        raise InputError("a population cannot be a mixture itself; list its populations beside the others")
    return parse_life(value)


_SingleLife = Weibull | ShiftedWeibull | WeibullByRate | Exponential | Lognormal | Gamma | Normal | FittedLife


class WrittenPopulation(Model):
    weight: Weight = Field(description="The share of new parts that come from this population.")
    life: Annotated[Lifetime, ParsedBy(_parse_population, json_schema_input_type=_SingleLife)]


class WrittenMixture(Model):
    """Each new part is drawn from one of several populations."""

    dist: Literal["mixture"]
    of: tuple[WrittenPopulation, ...] = Field(min_length=1, max_length=MAX_POPULATIONS)


def _mixture(keys: dict[str, Any]) -> Mixture:
    written = WrittenMixture(**{key: item for key, item in keys.items() if key not in FIT_KEYS})
    return Mixture(**keys | {"of": [Population(weight=one.weight, life=one.life) for one in written.of]})


def dump_life(life: Lifetime, info: SerializationInfo) -> Any:
    """The keys that make `life` again or, in JSON mode, which is what gets hashed, its mathematics alone."""
    if isinstance(life, SciPyLifetime):
        return life.fingerprint() if info.mode_is_json() else life.frozen
    keys = life.to_dict()
    if isinstance(life, Mixture):
        keys["of"] = [{"weight": one.weight, "life": dump_life(one.life, info)} for one in life.of]
    return keys if info.mode_is_json() else keys | life.model_dump(include=FIT_KEYS, exclude_none=True)


WrittenLife = _SingleLife | WrittenMixture
Life = Annotated[Lifetime, ParsedBy(parse_life, json_schema_input_type=WrittenLife), PlainSerializer(dump_life)]
