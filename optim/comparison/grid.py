"""The instances of a sweep: one for each combination of values and factors."""

import itertools
import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any, TypeGuard

from formulations.core.errors import InputError, quote, suggest
from formulations.core.limits import LARGEST_NUMBER, SMALLEST_NUMBER
from formulations.problem import Problem
from formulations.reliability.lifetimes import FIT_KEYS
from optim.comparison.sizes import MAX_POINTS, require_room_for_instances, values_in
from optim.reading.documents.document import plain_copy
from optim.reading.instances.axes import Axes, read_axes
from optim.reading.instances.loading import Instance, load
from optim.reading.instances.overrides import slots


def grid_of(
    source: Instance, vary: Axes | None, scale: Axes | None, original: Problem | None = None
) -> list[tuple[dict[str, object], Problem]]:
    """Each combination with its problem, the last key changing fastest. All are checked before any is solved.

    `original` is the source as loaded, if it has been.
    """
    values, factors = read_axes(vary, "vary", MAX_POINTS), read_axes(scale, "scale", MAX_POINTS)
    if not values and not factors:
        raise InputError("there is nothing to sweep: vary a key, as in costs.setup=4,8,16, or scale one")
    for key in factors:
        if key in values:
            raise InputError(f"{quote(key)} cannot be both varied and scaled")
        for factor in factors[key]:
            if not _is_number(factor) or (factor and not SMALLEST_NUMBER <= abs(factor) <= LARGEST_NUMBER):
                raise InputError(
                    f"a factor must be a number such as 0.5 or 2, not {quote(factor)}", place=f"scale {key}"
                )
    if (count := math.prod(map(len, (values | factors).values()))) > MAX_POINTS:
        raise InputError(f"the grid has more points than the limit of {MAX_POINTS:,}")
    original = original or load(source)
    require_room_for_instances((count + 1) * values_in(original), "sweep fewer points at a time")
    points = []
    for setting in _combinations(values):
        varied = _load_at(source, setting, setting_in_words(setting, ())) if setting else original
        for scaling in _combinations(factors):
            place = setting_in_words(setting | scaling, scaling)
            points.append((setting | scaling, _load_at(varied, _scaled(varied, scaling), place)))
    return points


def setting_in_words(setting: Mapping[str, object], scaled: Iterable[str]) -> str:
    return ", ".join(
        f"{key} {'×' if key in scaled else '='} {'null' if value is None else value}" for key, value in setting.items()
    )


def _combinations(axes: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def _load_at(source: Instance, overrides: Mapping[str, object], place: str) -> Problem:
    try:
        return load(source, plain_copy(overrides))
    except InputError as error:
        raise error.but(place=f"at {place}") from None


def _scaled(problem: Problem, scaling: Mapping[str, float]) -> dict[str, object]:
    """The overrides that multiply each key's numbers. No one value stands for a scaled column, so its table does."""
    if not scaling:
        return {}
    data, with_defaults = problem.to_dict(), plain_copy(problem.model_dump())
    for key, factor in scaling.items():
        try:
            pairs = list(zip(slots(data, key), slots(with_defaults, key), strict=True))
            if not sum(_multiply(*written, full[0], factor) for written, full in pairs):
                last, known = str(pairs[0][1][1]), pairs[0][1][0]
                raise InputError("has no value to scale" if last in known else f"unknown key; {suggest(last, known)}")
        except InputError as error:
            raise InputError(error.cause, place=f"scale {key}") from None
    return {top: data[top] for top in (key.partition(".")[0] for key in scaling)}


def _multiply(container: Any, index: str | int, with_defaults: Any, factor: float) -> bool:
    """Scale one value, and say whether there was one."""
    if isinstance(container, list):
        raise InputError("names a whole row; add the key to scale")
    if index == "rate" and container.get("dist") == "weibull":  # loading has turned the rate into a scale
        index, factor = "scale", 1 / factor if factor else math.inf
    value = container.get(index, with_defaults.get(index))
    if value is None:
        return False
    container[index] = _times(value, factor)
    return True


def _times(value: object, factor: float) -> object:
    if _is_number(value):
        return _product(value, factor)
    if isinstance(value, list) and all(map(_is_number, value)):
        return [_product(item, factor) for item in value]
    if not isinstance(value, dict) or not ("dist" in value or {"drift", "volatility", "limit"} == set(value)):
        raise InputError(f"only numbers and lifetimes can be scaled, not {quote(value)}")
    if factor <= 0:
        raise InputError(f"a lifetime needs a factor above 0, not {factor:g}")
    return value if factor == 1 else _stretched(value, factor)


def _stretched(life: dict[str, Any], factor: float) -> dict[str, Any]:
    """A lifetime or a wear process with which everything lasts `factor` times as long."""
    powers = {"scale": 1, "shift": 1, "mean": 1, "sd": 1, "drift": -1, "volatility": -0.5}
    stretched = {key: value * factor ** powers[key] if key in powers else value for key, value in life.items()}
    if "mu" in life:
        stretched["mu"] += math.log(factor)
    if "of" in life:
        stretched["of"] = [one | {"life": _times(one["life"], factor)} for one in life["of"]]
    return {key: value for key, value in stretched.items() if key not in FIT_KEYS}  # it is no longer the fit


def _product(value: float, factor: float) -> float:
    """Rounded, so that 50 × 1.1 is the whole number that it would be on paper."""
    return value if factor == 1 else float(f"{value * factor:.15g}")


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)
