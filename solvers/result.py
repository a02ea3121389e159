"""The one result of every kind and solver."""

import dataclasses
import html
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, NotRequired, cast

from typing_extensions import TypedDict  # pydantic describes no other before Python 3.12

from formulations.core.errors import InputError
from formulations.core.limits import FORMAT
from formulations.problem import Decision, DecisionT, DetailsT, Problem, Sense, require_readable_format
from solvers.run import StoppedBy
from solvers.version import VERSION

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class OtherPlan(TypedDict):
    """A plan set beside the answer, with the share of its objective that the answer saves."""

    name: str
    decision: Decision | None
    objective: float | None
    saving: float | None
    std_error: NotRequired[float | None]
    violations: NotRequired[list[str]]
    saving_std_error: NotRequired[float | None]


class CrossCheck(TypedDict):
    """`agrees` is None where the second method could not tell."""

    method: str
    agrees: bool | None
    objective: float | None
    bound: NotRequired[float | None]
    std_error: NotRequired[float | None]
    reason: NotRequired[str]
    seconds: NotRequired[float]


class Variant(TypedDict):
    """The best plan of one variant of a problem, such as one policy."""

    name: str
    solver: str
    decision: Decision | None
    objective: float | None
    std_error: float | None
    chosen: bool


class Profile(TypedDict):
    """The best objective found at some `values` of one key of the decision, and the ranges where it is near best."""

    variable: str
    values: list[float]
    objectives: list[float]
    within_1_percent: list[list[float]]


class Additions(TypedDict, total=False):
    """What solving or evaluating adds to a kind's own details."""

    baseline: OtherPlan
    current: OtherPlan
    variants: list[Variant]
    profile: Profile
    cross_check: CrossCheck
    violations: list[str]


@dataclass(frozen=True, kw_only=True)
class Result:
    """A plan, its score, how sure that is, and how to repeat the run. docs/results.md explains each key."""

    format: int = FORMAT
    version: str = VERSION
    kind: str
    instance: str | None
    instance_sha256: str
    solver: str
    options: dict[str, Any]
    seed: int
    overrides: dict[str, Any]
    budget: dict[str, Any] = field(default_factory=dict)
    status: Status
    stopped_by: StoppedBy
    sense: Sense
    objective: float | None
    std_error: float | None
    bound: float | None
    decision: dict[str, Any] | None
    details: dict[str, Any] = field(repr=False)
    evaluations: int | float
    seconds: float
    history: list[list[int | float]] = field(repr=False)
    warnings: list[str]

    def __post_init__(self) -> None:
        # Holding only JSON values makes a result equal to its saved copy, and shares nothing with its maker.
        for name, value in vars(self).items():
            object.__setattr__(self, name, json_ready(value))

    def to_dict(self) -> dict[str, Any]:
        return json_ready(vars(self))

    def to_json(self) -> str:
        return json.dumps(vars(self), indent=2, allow_nan=False)

    @classmethod
    def from_json(cls, text: str | bytes) -> "Result":
        """Read what `to_json` or `optim solve --json` wrote."""
        try:
            keys = json.loads(text)
        except (ValueError, TypeError, RecursionError) as error:
            raise InputError(f"not a result in JSON: {error}") from None
        return cls.from_dict(keys)

    @classmethod
    def from_dict(cls, keys: Mapping[str, Any]) -> "Result":
        from pydantic import ValidationError

        if not isinstance(keys, Mapping) or not isinstance(keys.get("format"), int):
            raise InputError("not a result: it has no `format`")
        require_readable_format(keys["format"])
        try:
            return _validator().validate_python(keys)
        except ValidationError as error:
            first = error.errors()[0]
            raise InputError(f"not a valid result: {first['msg'].lower()}", first["loc"][:1]) from None

    def _repr_html_(self) -> str:
        shown = [key.name for key in dataclasses.fields(self) if key.repr and key.name not in _HIDDEN_IN_NOTEBOOKS]
        rows = "".join(
            f'<tr><th style="text-align:left">{name}</th>'
            f'<td style="text-align:left">{html.escape(_in_words(getattr(self, name)))}</td></tr>'
            for name in shown
            if getattr(self, name) not in (None, [], {})
        )
        return f'<table class="tex2jax_ignore mathjax_ignore">{rows}</table>'


_HIDDEN_IN_NOTEBOOKS = {"format", "version", "instance_sha256", "budget"}


def decision_in(result: Result, problem: Problem[DecisionT, Any]) -> DecisionT:
    """The decision of a result that has one, with the type that its problem declares."""
    assert result.decision is not None
    return cast(DecisionT, result.decision)


def details_in(result: Result, problem: Problem[Any, DetailsT]) -> DetailsT:
    """The details of a result that has a decision, with the type that its problem declares."""
    return cast(DetailsT, result.details)


def additions_in(result: Result) -> Additions:
    return cast(Additions, result.details)


def result_schema() -> dict[str, Any]:
    """The JSON Schema of what `to_json` writes. A kind's own keys in `decision` and `details` are left open."""
    from pydantic import TypeAdapter

    schema, details = _validator().json_schema(), TypeAdapter(Additions).json_schema()
    schema["$defs"] = details.pop("$defs")
    schema["properties"]["details"] = details
    return schema | {"title": "optim result", "required": list(schema["properties"])}


@cache
def _validator() -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(Result)


def _in_words(value: object) -> str:
    if isinstance(value, dict):
        pairs = [f"{key}: {_in_words(item)}" for key, item in value.items()]
        return ", ".join(pairs[:30]) + (f" and {len(pairs) - 30:,} more" if len(pairs) > 30 else "")
    if isinstance(value, list):
        return " ".join(map(_in_words, value))
    # Six digits would show a threshold of 1 − 1e-13 as 1, which means something else.
    return f"{value:.6g}" if isinstance(value, float) and not 0.999999 < value < 1 else str(value)


def json_ready(value: Any) -> Any:
    """A deep copy made of strict JSON's values: NaN and infinity become null, arrays and tuples become lists."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, Mapping):
        return {str(key): json_ready(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_ready(item) for item in value]
    if isinstance(value, int):
        return int(value)
    return json_ready(value.tolist()) if hasattr(value, "tolist") else str(value)
