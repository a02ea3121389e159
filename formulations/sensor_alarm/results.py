"""The decision and the details, as a Result holds them."""

from typing import Literal, NotRequired, TypedDict


class AlarmDecision(TypedDict):
    threshold: float
    persistence: NotRequired[int]


class BlockDetails(TypedDict):
    set: Literal["search", "report"]
    first: str
    last: str
    readings: int
    positives: int


class FaultDetails(TypedDict):
    """Of the report blocks. Times are in `time_unit`, and are added over the assets."""

    count: int
    caught: int
    caught_share: float
    median_warning_time: float | None  # negative if the alarm comes after the fault has begun
    false_alarms: int
    false_alarms_per_time: float | None
    time_observed: float
    time_unit: str


class AlarmDetails(TypedDict):
    faults: NotRequired[FaultDetails]  # results of release 1.0 have none
    confusion_matrix: dict[str, int]
    precision: float | None  # None where no alarm was raised
    recall: float
    accuracy: float
    feature_importance: dict[str, float]
    readings: int
    assets: NotRequired[int]
    gap: int
    blocks: list[BlockDetails]
