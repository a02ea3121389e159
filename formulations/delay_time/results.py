"""The decision and the details, as a Result holds them."""

from typing import TypedDict


class DelayTimeDecision(TypedDict):
    interval: float
    threshold: int


class DelayTimeDetails(TypedDict):
    probabilities: dict[str, float]
    cycle_length: float
    inspections_per_cycle: float
    cost_breakdown: dict[str, float]
    run_to_failure: float
