"""The decision and the details, as a Result holds them: None stands for infinity, or for no `exposure`."""

from typing import Any, TypedDict

from formulations.reliability.ratings import RiskFigures


class RiskDecision(TypedDict):
    intervals: dict[str, float | None]


class RankedRow(RiskFigures):
    rank: int
    name: str
    modes: list[str]


class PartOutcome(TypedDict):
    interval: float | None
    reliable_life: float | None
    survival: float
    cost_rate: float
    failure_rate: float
    failures_untouched: float | None
    failures_planned: float | None


class TopEvent(TypedDict):
    time: float
    untouched: float
    planned: float
    curve: dict[str, list[float]]


class TreeDetails(TypedDict, total=False):
    """All are missing if the tree was too large."""

    top_event: TopEvent
    cut_set_count: int | None
    cut_sets: list[dict[str, Any]] | None
    importance: dict[str, dict[str, float | None]] | None


class RiskDetails(TreeDetails):
    fmeca: list[RankedRow]
    components: dict[str, PartOutcome]
    cost_over_exposure: float | None
    scenarios: dict[str, float]
