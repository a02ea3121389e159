"""A fault tree as it is written under an instance's `tree`, or in a file of its own.

Lifetimes are imported only where a tree has them, as NumPy and SciPy take longer to load than a small tree to solve.
"""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import VERSION as PYDANTIC_VERSION
from pydantic import (
    BeforeValidator,
    ConfigDict,
    Field,
    GetJsonSchemaHandler,
    PlainSerializer,
    PlainValidator,
    SerializationInfo,
    TypeAdapter,
    model_validator,
)
from pydantic.json_schema import JsonSchemaValue

from formulations.core.errors import InputError, quote
from formulations.core.fields import Count, Name, Probability, Text, as_text
from formulations.core.labels import Units
from formulations.core.limits import FORMAT
from formulations.core.model import Model
from formulations.reliability.fault_tree.tree import Chance, Event, Gate, TimeToFailure, Tree, checked_tree

_KINDS = ("and", "or", "not", "xor", "atleast", "inhibit", "priority-and")
_SECOND_KEYS = {"of": "atleast", "condition": "inhibit"}


class _Fixed(Model):
    probability: Probability


def _parse_event(value: object) -> bool | float | TimeToFailure:
    if isinstance(value, bool):
        return value
    if isinstance(value, Mapping | Model) or hasattr(value, "ppf"):
        from formulations.reliability.life_field import parse_life

        return parse_life(value)
    try:
        return _Fixed(probability=value).probability
    except InputError:
        raise InputError(f"must be a probability from 0 to 1, or a lifetime, not {quote(value)}") from None


def _dump_event(event: object, info: SerializationInfo) -> object:
    from formulations.reliability.life_field import dump_life
    from formulations.reliability.lifetimes import Lifetime

    return dump_life(event, info) if isinstance(event, Lifetime) else event


class _EventSchema:
    @staticmethod
    def __get_pydantic_json_schema__(schema: object, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        from formulations.reliability.life_field import WrittenLife

        return handler(TypeAdapter(Probability | bool | WrittenLife).core_schema)


def _listed(value: object) -> object:
    return [value] if isinstance(value, str | int | float) else value


def _distinct_names(mapping: object) -> object:
    """Names are trimmed, which must not let one definition silently replace another."""
    seen: dict[str, object] = {}
    for key in mapping if isinstance(mapping, Mapping) else ():
        if seen.setdefault(name := as_text(key).strip(), key) is not key:
            raise InputError("is defined twice", (name,))
    return mapping


_Inputs = Annotated[tuple[Name, ...], BeforeValidator(_listed, json_schema_input_type=Name | tuple[Name, ...])]
_WrittenEvent = Annotated[Any, PlainValidator(_parse_event), PlainSerializer(_dump_event), _EventSchema]


class GateKeys(Model):
    """One gate, whose inputs are the names of events and other gates."""

    model_config = ConfigDict(serialize_by_alias=True)

    and_: _Inputs | None = Field(None, alias="and", description="Occurs if all of these do.")
    or_: _Inputs | None = Field(None, alias="or", description="Occurs if any of these does.")
    not_: _Inputs | None = Field(None, alias="not", description="Occurs if this does not.")
    xor: _Inputs | None = Field(None, description="Occurs if exactly one of these two does.")
    atleast: Count | None = Field(None, description="Occurs if this many of the inputs under `of` do.")
    of: _Inputs | None = None
    inhibit: Name | None = Field(None, description="Occurs if this does while `condition` holds.")
    condition: Name | None = None
    priority_and: _Inputs | None = Field(None, alias="priority-and", description="Occurs if these fail in this order.")

    @model_validator(mode="after")
    def _is_one_gate(self) -> Self:
        given = self.model_dump(by_alias=True, exclude_none=True)
        kinds = [kind for kind in _KINDS if kind in given]
        if len(kinds) != 1:
            found = f"not {' and '.join(kinds)} together" if kinds else "but has none"
            raise InputError(f"a gate needs one of the keys {', '.join(_KINDS)}, {found}")
        for key, kind in _SECOND_KEYS.items():
            if (key in given) != (kind in given):
                raise InputError(f"goes only with `{kind}`" if key in given else "is required but missing", (key,))
        return self

    def gate(self) -> Gate:
        given = self.model_dump(by_alias=True, exclude_none=True)
        if self.atleast is not None:
            return Gate("atleast", given["of"], self.atleast)
        if self.inhibit is not None:
            return Gate("inhibit", (self.inhibit, given["condition"]))
        return Gate(*given.popitem())  # type: ignore[arg-type]


# Older releases of pydantic refuse this on a dict, and list every error before we take the first.
_STOP_AT_FIRST_ERROR: dict[str, Any] = {"fail_fast": True} if int(PYDANTIC_VERSION.split(".")[1]) >= 14 else {}


class TreeKeys(Model):
    """A fault tree."""

    top: Name | None = Field(None, description="The top event; by default, the one gate that feeds no other.")
    gates: Annotated[dict[Name, GateKeys], BeforeValidator(_distinct_names)] = Field(**_STOP_AT_FIRST_ERROR)
    events: Annotated[dict[Name, _WrittenEvent], BeforeValidator(_distinct_names)] = Field(
        {},
        **_STOP_AT_FIRST_ERROR,
        description="Each event's probability or lifetime; true or false makes a house event.",
    )

    def tree(self, components: Mapping[str, Event], top: str | None = None) -> Tree:
        """The checked tree, in which `components` are events already. `top` overrides its own."""
        events = dict(components)
        for name, event in self.events.items():
            if name in components:
                raise InputError("is a component, which is an event already", ("events", name))
            events[name] = Chance(event, 1 - event) if isinstance(event, float) else event
        return checked_tree(top or self.top, {name: keys.gate() for name, keys in self.gates.items()}, events)


class TreeFile(TreeKeys):
    """A fault tree in a file of its own."""

    format: Count = FORMAT
    name: Text | None = None
    description: Text | None = None
    units: Units = Field(default_factory=Units)
