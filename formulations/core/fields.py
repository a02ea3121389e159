"""The kinds of value that instances hold."""

import numbers
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from typing import Annotated, TypeVar

from annotated_types import Interval
from pydantic import AfterValidator, BeforeValidator

from formulations.core.errors import InputError, UsedTwice, listed, quote, suggest
from formulations.core.limits import LARGEST_NUMBER, SMALLEST_NUMBER


def _not_a_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise InputError(f"must be a number, not {str(value).lower()}")
    return value


def _workable(value: float) -> float:
    if value and not SMALLEST_NUMBER <= abs(value) <= LARGEST_NUMBER:
        raise InputError(
            f"{value:g} is outside the limits of {SMALLEST_NUMBER:g} to {LARGEST_NUMBER:g}; choose other units"
        )
    return value + 0.0  # so that -0.0 hashes as 0.0


def as_text(value: object) -> str:
    """A name as it was written: files hand over numbers that remember their spelling, such as 007."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Real) and abs(value) <= LARGEST_NUMBER**3:  # type: ignore[operator]
        value = getattr(value, "spelling", None) or str(value)
    if not isinstance(value, str):
        raise InputError(f"must be text, not {quote(value)}")
    # One name must match itself however its accents were typed, and be writable as UTF-8.
    return unicodedata.normalize("NFC", value.encode(errors="replace").decode())


def _name(value: object) -> str:
    name = as_text(value).replace("\xa0", " ").strip()
    if not name:
        raise InputError("must not be blank")
    return name


def _ordered(bounds: tuple[float, float]) -> tuple[float, float]:
    if bounds[0] > bounds[1]:
        raise InputError(f"the lower bound {bounds[0]:g} is above the upper bound {bounds[1]:g}")
    return bounds


def _pair(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError("must be a list of two numbers, [lowest, highest]")
    return value


NUMERIC = BeforeValidator(_not_a_truth_value)
_Bound = TypeVar("_Bound")

Number = Annotated[float, NUMERIC, AfterValidator(_workable)]
# No shared type may hold a `Field`: before 2.12, pydantic passes one use's default on to all the later ones.
Positive = Annotated[float, Interval(gt=0), NUMERIC, AfterValidator(_workable)]
NonNegative = Annotated[float, Interval(ge=0), NUMERIC, AfterValidator(_workable)]
# An age or interval in a decision, which may lie past the limits on an instance's numbers.
Duration = Annotated[float, Interval(gt=0), NUMERIC]
Probability = Annotated[float, Interval(ge=0, le=1), NUMERIC]
Count = Annotated[int, Interval(ge=1, le=10**15), NUMERIC]
Text = Annotated[str, BeforeValidator(as_text, json_schema_input_type=str | float)]
Name = Annotated[str, BeforeValidator(_name, json_schema_input_type=str | float)]
Range = Annotated[tuple[_Bound, _Bound], BeforeValidator(_pair), AfterValidator(_ordered)]


def require_distinct(names: Iterable[str], table: str) -> None:
    """Refuse a name that two rows of `table` share."""
    first_row: dict[str, int] = {}
    for row, name in enumerate(names):
        if first_row.setdefault(name, row) != row:
            raise InputError(UsedTwice(name, first_row[name] + 1), (table, row, "name"))


def require_same_names(given: Mapping[str, object], names: Collection[str], key: str) -> None:
    """Refuse a mapping under `key` unless it has exactly these names."""
    known = set(names)
    for name in given:
        if name not in known:
            raise InputError(f"the instance has nothing of this name; {suggest(name, names)}", (key, name))
    if missing := [name for name in names if name not in given]:
        raise InputError(f"has no value for {listed(missing)}", (key,))
