"""What a key accepts, read from its annotation, so that a cell is parsed only as far as its key wants."""

import collections.abc
import functools
import types
import typing
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import PydanticUndefined

from formulations.core.errors import KeyPath

_DEEPEST = 3
_LISTS = (tuple, list, set, frozenset, collections.abc.Sequence)
_MAPPINGS = (dict, collections.abc.Mapping)


@dataclass
class Slot:
    """A key may accept several of these. `words` are particular texts; `others` is any key of an open mapping."""

    number: bool = False
    text: bool = False
    flag: bool = False
    words: set[str] = field(default_factory=set)
    items: "Slot | None" = None
    keys: dict[str, "Slot"] = field(default_factory=dict)
    others: "Slot | None" = None

    def paths(self, above: KeyPath = ()) -> Iterator[tuple[KeyPath, "Slot"]]:
        """Every key below this one, the outer ones first."""
        yield from (((*above, key), slot) for key, slot in self.keys.items())
        for key, slot in self.keys.items():
            yield from slot.paths((*above, key))


def alternatives(annotation: Any, metadata: Sequence[object] = ()) -> Iterator[tuple[Any, tuple[object, ...]]]:
    """Each type that a value may be written as, with the metadata that stands around it."""
    origin = get_origin(annotation)
    if origin is Annotated:
        yield from alternatives(annotation.__origin__, (*annotation.__metadata__, *metadata))
    elif origin in (typing.Union, types.UnionType):
        for member in get_args(annotation):
            yield from alternatives(member, metadata)
    else:
        written = [getattr(item, "json_schema_input_type", PydanticUndefined) for item in metadata]
        written = [found for found in written if found not in (PydanticUndefined, Any)]
        if written and annotation is not str:  # a name may be written as a number, but stays text
            yield from alternatives(written[-1])
        else:
            yield annotation, tuple(metadata)


def fields_of(model: object) -> dict[str, FieldInfo]:
    """The keys of a model, and none for any other type."""
    if not isinstance(model, type) or not issubclass(model, BaseModel):
        return {}
    return {info.alias or name: info for name, info in model.model_fields.items()}


def item_type(annotation: object) -> Any:
    """The type of a list's items, or None if this is no list."""
    return (*get_args(annotation), Any)[0] if (get_origin(annotation) or annotation) in _LISTS else None


def value_type(annotation: object) -> Any:
    """The type of a mapping's values, or None if this is no mapping."""
    return (Any, *get_args(annotation))[-1] if (get_origin(annotation) or annotation) in _MAPPINGS else None


@functools.cache
def slot_of(row: type[BaseModel]) -> Slot:
    return _widened(Slot(), row, (), 0)


def _widened(slot: Slot, annotation: object, metadata: Sequence[object], depth: int) -> Slot:
    for member, _ in alternatives(annotation, metadata) if depth <= _DEEPEST else ():
        if member is Any:
            slot.number = slot.text = True
            slot.others = slot.others or Slot(number=True, text=True)
        elif get_origin(member) is Literal:
            slot.words |= {word for word in get_args(member) if isinstance(word, str)}
            slot.number |= any(type(word) in (int, float) for word in get_args(member))
        elif member is bool:
            slot.flag = True
        elif member in (int, float):
            slot.number = True
        elif (item := item_type(member)) is not None:
            slot.text |= bool(fields_of(item))  # a cell can hold rows only as the path of their table
            slot.items = _widened(slot.items or Slot(), item, (), depth + 1)
        elif (value := value_type(member)) is not None:
            slot.others = _widened(slot.others or Slot(), value, (), depth + 1)
        elif fields := fields_of(member):
            for key, info in fields.items():
                _widened(slot.keys.setdefault(key, Slot()), info.annotation, info.metadata, depth + 1)
            if member.model_config.get("extra") == "allow":
                slot.others = slot.others or Slot(number=True, text=True)
        elif member is not type(None):
            slot.text = True
    return slot
