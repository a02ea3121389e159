"""The decision and the details, as a Result holds them: None stands for infinity."""

from typing import NotRequired, TypedDict


class AgeDecision(TypedDict):
    age: float | None


class Span(TypedDict):
    low: float | None
    high: float | None


class LocalMinimum(TypedDict):
    age: float
    objective: float


class Uncertainty(TypedDict):
    confidence: float
    age: Span
    objective: Span
    saving: Span | None
    run_to_failure_share: float


class RecordsPrice(TypedDict):
    """By the records' own survival curve: the plan's cost, and the age that would have cost least."""

    objective: float
    std_error: float
    best_age: float | None
    best_objective: float


class AgeDetails(TypedDict):
    cost_breakdown: dict[str, float | None]
    failures_per_cycle: NotRequired[float | None]  # with minimal repair
    failure_probability: NotRequired[float]  # with renewal
    within_1_percent: NotRequired[Span]
    local_minimum: NotRequired[LocalMinimum]
    uncertainty: NotRequired[Uncertainty]
    by_records: NotRequired[RecordsPrice]
