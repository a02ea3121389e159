"""The values that a sweep gives to keys of an instance."""

import itertools
import re
from collections.abc import Iterable, Mapping
from typing import Any

from formulations.core.errors import InputError, quote

Axes = Mapping[str, Iterable[object]]


def read_axes(axes: Axes | None, name: str, most: int) -> dict[str, list[Any]]:
    """`name` is the argument's. No list is read beyond one value more than `most`, as it may be endless."""
    if not isinstance(axes, Mapping | None):
        raise InputError(f"must be a mapping of keys to lists, not {quote(axes)}", (name,))
    lists = {}
    for key, values in (axes or {}).items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError(f"must be a list of values, not {quote(values)}", place=f"{name} {key}")
        taken = itertools.islice(values, most + 1)
        lists[str(key)] = [_meant(value, f"{name} {key}") for value in taken]
        if not lists[str(key)]:
            raise InputError("has no values", place=f"{name} {key}")
    return lists


def _meant(value: object, place: str) -> object:
    """On the command line the values are a YAML list, which reads null as a name and splits 30,000 in two."""
    if re.fullmatch(r"0\d\d(\.\d+)?", getattr(value, "spelling", "")):
        raise InputError("commas separate the values, so write a number as 30000, not 30,000", place=place)
    if isinstance(value, str) and value == "null":
        return None
    return value.tolist() if hasattr(value, "tolist") else value
