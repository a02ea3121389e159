"""`Life`, the type of a key that holds a lifetime."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import PlainSerializer, PlainValidator, SerializationInfo

from formulations.core.errors import InputError, Missing, quote, suggest
from formulations.core.fields import Positive
from formulations.core.model import Model
from formulations.reliability.lifetimes import (
    DISTRIBUTIONS,
    Exponential,
    Gamma,
    Lifetime,
    Lognormal,
    Normal,
    Shape,
    Weibull,
)
from formulations.reliability.scipy_lifetime import SciPyLifetime, from_scipy


class WeibullByRate(Model):
    dist: Literal["weibull"]
    shape: Shape
    rate: Positive


class FittedLife(Model, extra="allow"):
    """A lifetime that `optim.load` fits to a file of records."""

    fit: str
    dist: Literal["weibull", "lognormal", "gamma", "exponential", "normal", "best"] = "weibull"


def parse_life(value: Any) -> Lifetime:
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
        raise InputError(Missing(f"; choose from {', '.join(DISTRIBUTIONS)}"), ("dist",))
    dist = keys["dist"] = str(keys["dist"]).strip().lower()
    if dist not in DISTRIBUTIONS:
        raise InputError(f"unknown distribution {quote(dist)}; {suggest(dist, DISTRIBUTIONS)}", ("dist",))
    if dist == "weibull" and "rate" in keys:
        if "scale" in keys:
            raise InputError("give either scale or rate, not both", ("rate",))
        by_rate = WeibullByRate(**keys)
        return Weibull(shape=by_rate.shape, scale=1 / by_rate.rate)
    return DISTRIBUTIONS[dist](**keys)


def dump_life(life: Lifetime, info: SerializationInfo) -> Any:
    """The keys that make `life` again or, in JSON mode, which is what gets hashed, its mathematics alone."""
    if isinstance(life, SciPyLifetime):
        return life.fingerprint() if info.mode_is_json() else life.frozen
    return life.model_dump(exclude_none=True, exclude={"covariance"} if info.mode_is_json() else None)


WrittenLife = Weibull | WeibullByRate | Exponential | Lognormal | Gamma | Normal | FittedLife
Life = Annotated[Lifetime, PlainValidator(parse_life, json_schema_input_type=WrittenLife), PlainSerializer(dump_life)]
