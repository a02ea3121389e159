"""The budget by calendar year."""

import datetime
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from optim.answers.programme import Programme
from optim.planning.clock import Clock
from optim.planning.jobs import Job


@dataclass(frozen=True)
class Year:
    """The `days` of a year that the schedule covers, with their `jobs`, whose sum is `planned`.

    `failures` is their expected cost, or hours. It is None where the kind has none, or where `total` is an expectation.
    """

    year: int
    days: int
    jobs: int
    planned: float
    failures: float | None
    total: float


def budget_of(
    programme: Programme,
    jobs: Sequence[Job],
    clock: Clock,
    start: datetime.date,
    until: datetime.date,
    new_on: datetime.date,
) -> list[Year]:
    """`new_on` matters only to a part that is never renewed, whose failures depend on its age."""
    prices = defaultdict(list)
    for job in jobs:
        prices[job.date.year].append(job.price)
    years = []
    for year in range(start.year, until.year + 1):
        first = max(start, datetime.date(year, 1, 1)).toordinal()
        end = min(until, datetime.date(year, 12, 31)).toordinal() + 1
        time, planned, failures = float(clock.within_year(year, end - first)), math.fsum(prices[year]), None
        if programme.failure_rate is not None:
            failures = programme.failure_rate * time
        elif by_age := programme.failures_by_age:
            before, after = (by_age(float(clock.elapsed(new_on, Fraction(day)))) for day in (first, end))
            failures = after - before if math.isfinite(after) else math.inf
        total = planned + (failures or 0.0) if programme.total_rate is None else programme.total_rate * time
        years.append(Year(year, end - first, len(prices[year]), planned, failures, total))
    return years
