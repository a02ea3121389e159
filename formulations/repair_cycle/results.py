"""The decision and the details, as a Result holds them. Levels that do not nest have no cycle, multiples or costs."""

from typing import NotRequired, TypedDict


class RepairCycleDecision(TypedDict):
    intervals: dict[str, float]


class RepairLevel(TypedDict):
    level: int
    interval: float
    parts: list[str]
    parts_cost: float
    multiple: NotRequired[int]
    cost: NotRequired[float]


class Stop(TypedDict):
    at: float
    level: int
    cost: float


class RepairCycleDetails(TypedDict):
    breakdown: dict[str, float]
    unnested_cost: float
    levels: list[RepairLevel]
    cycle_length: NotRequired[float]
    stops_per_cycle: NotRequired[int]
    cycle: NotRequired[list[Stop]]
    lives: NotRequired[dict[str, float]]
