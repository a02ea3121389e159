"""The decision and the details, as a Result holds them."""

from typing import Literal, TypedDict


class AlarmDecision(TypedDict):
    threshold: float


class BlockDetails(TypedDict):
    set: Literal["search", "report"]
    first: str
    last: str
    readings: int
    positives: int


class AlarmDetails(TypedDict):
    confusion_matrix: dict[str, int]
    precision: float | None  # None where no alarm was raised
    recall: float
    accuracy: float
    feature_importance: dict[str, float]
    readings: int
    gap: int
    blocks: list[BlockDetails]
