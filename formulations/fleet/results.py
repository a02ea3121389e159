"""The decision and the details, as a Result holds them. Every list has one entry for each period."""

from typing import NotRequired, TypedDict

# A plan is optimal once its gap is no more than this.
CLOSED_GAP = 1e-6


class FleetDecision(TypedDict):
    """The periods of the jobs, by asset and part. Those without a job are left out."""

    renewals: dict[str, dict[str, list[int]]]


class Breakdown(TypedDict):
    preventive: float
    visits: float
    failures: float
    end_charge: float


class CostsByPeriod(TypedDict):
    preventive: list[float]
    visits: list[float]
    failures: list[float]


class Load(TypedDict):
    jobs: list[int]
    hours: list[float]
    visits: list[int]
    hours_limit: list[float] | None
    visits_limit: list[int] | None


class Prices(TypedDict):
    """An estimate of what one more hour or visit would save. None without that limit, or unless `lagrange` solved."""

    hours: list[float] | None
    visits: list[float] | None


class PartTotals(TypedDict):
    """Over the whole fleet and horizon. `failures` is their expected number."""

    installed: int
    due_age: float | None
    jobs: int
    failures: float
    preventive_cost: float
    failure_cost: float
    end_charge: float


class Demand(TypedDict):
    """`mean` is `planned` plus `failures`; `level` is the least whole number that covers it with a chance of 95%."""

    planned: list[int]
    failures: list[float]
    mean: list[float]
    level: list[int]


class Spares(TypedDict):
    by_period: Demand
    cumulated: Demand


class Kept(TypedDict):
    """Of an earlier plan's jobs that are still `possible`, so many `jobs` keep their periods.

    `cheapest` is the least cost found, whatever the dates.
    """

    jobs: int
    possible: int
    cheapest: float


class FleetDetails(TypedDict):
    breakdown: Breakdown
    costs_by_period: CostsByPeriod
    load: Load
    prices: Prices
    parts: dict[str, PartTotals]
    spares: dict[str, Spares]
    kept: NotRequired[Kept]


class Overload(TypedDict):
    hours: list[float]
    visits: list[int]


class ImpossiblePart(TypedDict):
    asset: str
    part: str
    reason: str


class Shortfall(TypedDict):
    """The details where there is no plan. The `least_overloaded` one keeps every age but those of the `impossible`."""

    least_overloaded: FleetDecision
    load: Load
    overload: Overload
    impossible: list[ImpossiblePart]


def gap(cost: float, bound: float) -> float:
    """The most by which a cost can be above the best possible, as a share of that."""
    return 0.0 if cost <= bound else (cost - bound) / bound if bound > 0 else float("inf")
