"""The decision and the details, as a Result holds them: None stands for infinity."""

from typing import Any, NotRequired, TypedDict


class ServiceDecision(TypedDict):
    intervals: dict[str, float]


Bin = TypedDict("Bin", {"from": float, "to": float, "failures": int, "flow": float, "fitted_flow": float})


class Evidence(TypedDict):
    sudden_failures: int
    wear_failures: int
    sudden_rate: float
    wear: dict[str, Any] | None  # a lifetime's keys
    histogram: list[Bin]
    fit_p_value: float | None


class LevelOutcome(TypedDict):
    name: str
    interval: float
    failures: float | None
    downtime: float | None
    records: NotRequired[Evidence]


class ServiceDetails(TypedDict):
    availability: float
    survival: float
    levels: list[LevelOutcome]
    curve: dict[str, list[float]]
