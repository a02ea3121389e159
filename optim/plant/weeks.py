"""The weeks of a plan, and the days on which the workshop is closed."""

import datetime
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from formulations.core.errors import InputError
from formulations.fleet.keys import Limits
from optim.planning.scheduling import LAST_YEAR, given_day
from optim.reading.cells.dates import is_date
from optim.reading.records.clock import EPOCH

WEEK = 7
Stretch = tuple[datetime.date, datetime.date]
_EPOCH: datetime.date = EPOCH.astype("datetime64[D]").item()
_DAY = datetime.timedelta(days=1)


@dataclass(frozen=True)
class Weeks:
    """`closed` are stretches of days, both ends included."""

    start: datetime.date
    count: int
    closed: Sequence[Stretch] = ()

    def __post_init__(self) -> None:
        if self.start.toordinal() + WEEK * self.count > datetime.date(LAST_YEAR, 12, 31).toordinal():
            raise InputError(f"the plan would run past the year {LAST_YEAR}", ("start",))

    @property
    def until(self) -> datetime.date:
        return self.first_day(self.count) - _DAY

    def first_day(self, week: int) -> datetime.date:
        return self.start + WEEK * week * _DAY

    def week_of(self, date: datetime.date) -> int:
        return (date - self.start).days // WEEK

    @cached_property
    def open_days(self) -> list[list[datetime.date]]:
        days = ([self.first_day(week) + day * _DAY for day in range(WEEK)] for week in range(self.count))
        return [[day for day in week if not any(first <= day <= last for first, last in self.closed)] for week in days]

    @cached_property
    def job_dates(self) -> list[datetime.date]:
        """Each week's first open day. A week with none has no jobs, and goes by its first day."""
        return [days[0] if days else self.first_day(week) for week, days in enumerate(self.open_days)]

    @property
    def delays(self) -> list[int]:
        return [(date - self.first_day(week)).days for week, date in enumerate(self.job_dates)]

    @property
    def shut(self) -> list[int]:
        return [week for week, days in enumerate(self.open_days) if not days]

    def limits(self, hours: float | None, visits: int | None) -> Limits:
        counts = [len(days) for days in self.open_days]
        if min(counts) == WEEK:
            return Limits(hours=hours, visits=visits)
        return Limits(
            hours=None if hours is None else [hours if count == WEEK else hours * count / WEEK for count in counts],
            visits=None if visits is None else [visits * count // WEEK for count in counts],
        )


def day_number(date: datetime.date) -> int:
    """On the clock of a log."""
    return (date - _EPOCH).days


def first_day_of_plan(start: datetime.date | None, last_day: float) -> datetime.date:
    """`last_day` is the end of the log on its own clock, or NaN if it has no dates."""
    if math.isnan(last_day):
        if start is None:
            raise InputError(
                "is needed, since the log has no dates; give the plan's first day with --start", ("start",)
            )
        return start
    end = _EPOCH + math.floor(last_day) * _DAY
    if start is not None and start < end:
        cause = f"{start} is before the end of the log, {end}. To plan as things stood then, use --as-of {start}"
        raise InputError(cause, ("start",))
    return start or end


def closed_days(given: object, order: str | None) -> list[Stretch]:
    """Dates, or text with dates and stretches such as `2027-12-24..2027-12-31` between commas."""
    if given is None:
        return []
    stretches = []
    for item in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        for piece in re.split("[,;]", item) if isinstance(item, str) and not is_date(item) else [item]:
            ends = [end.strip() for end in piece.split("..", 1)] if isinstance(piece, str) else [piece]
            first, last = (given_day(end, "closed", order) for end in (ends[0], ends[-1]))
            if last < first:
                raise InputError(f"{first}..{last} ends before it begins", ("closed",))
            stretches.append((first, last))
    return stretches
