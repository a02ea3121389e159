"""The decision and the details, as a Result holds them."""

from typing import Literal, NotRequired, TypedDict

PolicyName = Literal["conventional", "opportunistic", "any-stop", "per-component"]  # simplest first


class OpportunisticDecision(TypedDict):
    """The per-component policy has the two wear levels; the others have thresholds, and `conventional` only one."""

    policy: NotRequired[PolicyName]  # under `policy: best`
    interval: float
    preventive: NotRequired[float]
    opportunistic: NotRequired[float]
    preventive_wear: NotRequired[dict[str, float]]
    opportunistic_wear: NotRequired[dict[str, float]]


class ComponentOutcome(TypedDict):
    """Rates are per unit time. A wear level of None means always."""

    name: str
    preventive_wear: float | None
    opportunistic_wear: float | None
    corrective_rate: float
    preventive_rate: float
    opportunistic_rate: float


class OpportunisticDetails(TypedDict):
    breakdown: dict[str, float]
    failure_rate: float
    stop_rate: float
    components: list[ComponentOutcome]
    simulated_inspections: int
