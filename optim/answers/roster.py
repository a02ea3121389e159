"""A plan as visits in numbered periods, which a kind gives and `schedule` dates."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from formulations.fleet.results import FleetDetails


class Renewal(NamedTuple):
    part: str
    cost: float
    hours: float


class Visit(NamedTuple):
    """`cost` and `hours` are those of the visit itself, beside its renewals."""

    period: int
    asset: str
    renewals: Sequence[Renewal]
    cost: float
    hours: float

    @property
    def parts(self) -> list[str]:
        return [renewal.part for renewal in self.renewals]

    @property
    def total_cost(self) -> float:
        return self.cost + sum(renewal.cost for renewal in self.renewals)

    @property
    def total_hours(self) -> float:
        return self.hours + sum(renewal.hours for renewal in self.renewals)


@dataclass(frozen=True)
class Roster:
    """The visits are in order of period. A `period` is so many units of time long."""

    period: float
    visits: Sequence[Visit]
    details: FleetDetails


def job_count(visits: Iterable[Visit]) -> int:
    return sum(len(visit.renewals) for visit in visits)
