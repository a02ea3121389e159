"""The fitted lifetimes of an instance of any kind."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import TypeVar, cast

from formulations.core.model import Model
from formulations.reliability.lifetimes import Lifetime
from formulations.reliability.records_life import RecordsLife

_Value = TypeVar("_Value")
_PLAIN = frozenset((str, float, int, bool, type(None)))


def _may_hold_a_life(value: object) -> bool:
    """Quick to say no, since a table may have 200,000 rows of plain numbers."""
    kind: type = type(value)
    return kind not in _PLAIN and not (_is_row(kind) and _PLAIN.issuperset(map(type, vars(value).values())))


@cache
def _is_row(kind: type) -> bool:
    return issubclass(kind, Model) and not issubclass(kind, Lifetime)


def fitted_lives(value: object) -> Iterator[Lifetime]:
    if isinstance(value, Lifetime) and value.is_fitted:
        yield value
    elif isinstance(value, Model | Mapping | tuple):
        if isinstance(value, Model):
            value = tuple(getattr(value, name) for name in type(value).model_fields)
        for item in value.values() if isinstance(value, Mapping) else value:
            if _may_hold_a_life(item):
                yield from fitted_lives(item)


def by_own_records(value: _Value) -> _Value:
    """A copy in which each life that its records contradict is their own curve; the value itself if there is none."""
    if isinstance(value, Lifetime) and (evidence := value.evidence):
        if not evidence.doubts or evidence.curve is None:
            return value
        return cast(_Value, RecordsLife.of(evidence.curve, value, evidence.repair == "minimal"))
    if isinstance(value, Model):
        keys = {name: getattr(value, name) for name in value.model_fields_set}
        return value if (changed := by_own_records(keys)) is keys else type(value)(**changed)
    if not isinstance(value, dict | tuple):
        return value
    old = value.values() if isinstance(value, dict) else value
    new = [by_own_records(item) if _may_hold_a_life(item) else item for item in old]
    if all(one is other for one, other in zip(old, new, strict=True)):
        return value
    return cast(_Value, dict(zip(value, new, strict=True)) if isinstance(value, dict) else tuple(new))


def repair_mismatch(life: Lifetime | None, repair: str, whose: str = "The life") -> list[str]:
    """A warning if the plan and the fit disagree on whether a failure renews the part."""
    if life is None or life.evidence is None or life.evidence.repair in (None, repair):
        return []
    if repair == "minimal":
        return [
            f"{whose} was fitted as if each repair in the records renewed the part, but the plan has `repair: minimal`."
            " If those repairs were minimal too, put `repair: minimal` beside `fit` as well."
        ]
    return [
        f"{whose} was fitted with minimal repair, but the plan takes each failure to renew the part. If failures will "
        "be mended as before, put `repair: minimal` beside `life` as well."
    ]
