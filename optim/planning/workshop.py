"""A roster with dates: its jobs, and each period's load and spares."""

import datetime
import math
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from formulations.core.errors import InputError
from optim.answers.programme import Programme
from optim.answers.roster import Roster, job_count
from optim.planning.clock import Clock, Moment, exact
from optim.planning.jobs import UID_NAMESPACE, Job

MAX_FLEET_JOBS = 500_000


@dataclass(frozen=True, kw_only=True)
class FleetJob(Job):
    """One renewal of one part. The jobs of a visit share their `uid`, and the first has the visit's cost and hours."""

    period: int
    asset: str
    part: str
    visit_cost: float
    visit_hours: float

    @property
    def price(self) -> float:
        return (self.cost or 0.0) + self.visit_cost


@dataclass(frozen=True)
class PeriodLoad:
    """A price is an estimate of what one more hour or visit would save. `failure_cost` is expected."""

    period: int
    date: datetime.date
    jobs: int
    hours: float
    hours_limit: float | None
    hour_price: float | None
    visits: int
    visits_limit: int | None
    visit_price: float | None
    planned_cost: float
    failure_cost: float


@dataclass(frozen=True)
class PeriodSpares:
    """A part's demand in a period, and from the start through it. A `level` covers it with a chance of 95%."""

    part: str
    period: int
    date: datetime.date
    planned: int
    failures: float
    mean: float
    level: int
    cumulated_planned: int
    cumulated_failures: float
    cumulated_mean: float
    cumulated_level: int


def hours_of(jobs: Sequence[FleetJob]) -> float:
    """With those of their visits."""
    return sum((job.hours or 0) + job.visit_hours for job in jobs)


def period_days(roster: Roster, clock: Clock, start: datetime.date) -> tuple[list[int], int]:
    """As ordinals: the day on which each period begins, and the last day of the last."""
    horizon, length = len(roster.details["load"]["jobs"]), exact(roster.period)
    *firsts, end = (clock.day(Moment(start, period * length)) for period in range(horizon + 1))
    return [math.floor(day) for day in firsts], math.ceil(end) - 1


def fleet_jobs(roster: Roster, dates: Sequence[datetime.date], fleet: str | None) -> Iterator[FleetJob]:
    """Those of the periods that have a date. A UID follows from the fleet's name, the asset and the date."""
    visits = [visit for visit in roster.visits if visit.period < len(dates)]
    if (count := job_count(visits)) > MAX_FLEET_JOBS:
        cause = f"the schedule would have {count:,} jobs, more than the limit of {MAX_FLEET_JOBS:,}"
        raise InputError(f"{cause}; choose an earlier --until")
    for visit in visits:
        date = dates[visit.period]
        uid = uuid.uuid5(
            UID_NAMESPACE, ascii(("fleet", fleet, visit.asset, str(date), visit.period - dates.index(date)))
        )
        for place, renewal in enumerate(visit.renewals):
            yield FleetJob(
                date=date,
                title=f"Renew {renewal.part} on {visit.asset}",
                parts=(renewal.part,),
                cost=renewal.cost,
                hours=renewal.hours,
                elapsed=visit.period * roster.period,
                overdue=(),
                early=(),
                uid=str(uid),
                period=visit.period,
                asset=visit.asset,
                part=renewal.part,
                visit_cost=0.0 if place else visit.cost,
                visit_hours=0.0 if place else visit.hours,
            )


def failures_of(roster: Roster) -> Programme:
    """For the budget, in which a period's failures are spread evenly over its days."""
    so_far = np.cumsum([0.0, *roster.details["costs_by_period"]["failures"]])
    return Programme(
        (),
        "It is the jobs and visits plus the expected cost of failures, without the charge for life used by the end.",
        failures_by_age=lambda time: float(np.interp(time / roster.period, np.arange(len(so_far)), so_far)),
    )


def period_loads(roster: Roster, dates: Sequence[datetime.date]) -> list[PeriodLoad]:
    load, prices, costs = roster.details["load"], roster.details["prices"], roster.details["costs_by_period"]
    return [
        PeriodLoad(
            period,
            date,
            load["jobs"][period],
            load["hours"][period],
            load["hours_limit"][period] if load["hours_limit"] else None,
            prices["hours"][period] if prices["hours"] else None,
            load["visits"][period],
            load["visits_limit"][period] if load["visits_limit"] else None,
            prices["visits"][period] if prices["visits"] else None,
            costs["preventive"][period] + costs["visits"][period],
            costs["failures"][period],
        )
        for period, date in enumerate(dates)
    ]


def period_spares(roster: Roster, dates: Sequence[datetime.date]) -> list[PeriodSpares]:
    return [
        PeriodSpares(
            part,
            period,
            date,
            own["planned"][period],
            own["failures"][period],
            own["mean"][period],
            own["level"][period],
            so_far["planned"][period],
            so_far["failures"][period],
            so_far["mean"][period],
            so_far["level"][period],
        )
        for part, spares in roster.details["spares"].items()
        for own, so_far in [(spares["by_period"], spares["cumulated"])]
        for period, date in enumerate(dates)
    ]
