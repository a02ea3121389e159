"""The dated jobs of a programme."""

import datetime
import math
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import Any

from formulations.core.errors import InputError
from optim.answers.programme import Cycle
from optim.planning.clock import Moment
from optim.planning.nesting import Nest

MAX_JOBS = 20_000
MAX_LISTED_PARTS = 2_000_000
UID_NAMESPACE = uuid.UUID("b6f0c1de-52a7-4c39-9a41-7d3e08c5f2ab")


@dataclass(frozen=True, kw_only=True)
class Job:
    """`elapsed` is the time or usage from the start, in the instance's unit. It has a `cost` or `hours`, not both.

    `overdue` are the parts that fell due before the start, and `early` those whose first job was brought forward.
    """

    date: datetime.date
    title: str
    parts: tuple[str, ...]
    cost: float | None = None
    hours: float | None = None
    elapsed: float
    overdue: tuple[str, ...]
    early: tuple[str, ...]
    uid: str

    @property
    def price(self) -> float:
        return self.cost or self.hours or 0.0

    def to_dict(self) -> dict[str, Any]:
        keys = {key: list(value) if isinstance(value, tuple) else value for key, value in vars(self).items()}
        return {key: value for key, value in keys.items() if value is not None} | {"date": self.date.isoformat()}


def require_few_jobs(nests: Sequence[Nest], end: int) -> None:
    """Counted without listing them, so that the refusal is quick."""
    jobs = parts = 0
    for nest in nests:
        for run, count in enumerate(nest.stop_counts(end)):
            jobs += count
            parts += sum(len(level.tasks) * -(-count // level.multiple) for level in nest.levels[: run + 1])
    for count, limit, what in ((jobs, MAX_JOBS, "jobs"), (parts, MAX_LISTED_PARTS, "renewals of parts")):
        if count > limit:
            many = f"{count:,}" if count < 10**12 else "over a trillion"
            raise InputError(
                f"the schedule would have {many} {what}, more than the limit of {limit:,}; "
                "choose an earlier --until, or check the unit of time and --usage-per-day"
            )


def jobs_of(cycle: Cycle, nest: Nest, end: int, machine: str, measure: str) -> Iterator[Job]:
    """A job's UID follows from the machine, the cycle and the date, so that overlapping schedules share it."""
    names = [tuple(task.name for task in level.tasks) for level in nest.levels]
    parts, prices = list(accumulate(names)), list(accumulate(level.price for level in nest.levels))
    series = uuid.uuid5(UID_NAMESPACE, ascii((machine, sorted(parts[-1]), f"{float(nest.levels[0].interval):.9g}")))
    begun, previous, within_day = 0, None, 0
    for day, highest in nest.stops(end):
        date = datetime.date.fromordinal(math.floor(day))
        previous, within_day = date, within_day + 1 if date == previous else 0
        done, price = parts[highest], float(prices[highest])
        if day == nest.start.toordinal():  # what was renewed that very day is not renewed again
            tasks = [task for level in nest.levels[: highest + 1] for task in level.tasks]
            done = tuple(task.name for task in tasks if nest.last[task.name] != date)
            price = math.fsum([cycle.stop_price, *(task.price for task in tasks if nest.last[task.name] != date)])
        due = _first_due_days(nest, begun, highest)
        begun = max(begun, highest + 1)
        yield Job(
            date=date,
            title=cycle.title(highest + 1, names[highest]),
            parts=done,
            cost=price if measure == "cost" else None,
            hours=price if measure == "hours" else None,
            elapsed=float(nest.clock.elapsed(nest.start, day)),
            overdue=tuple(name for name in done if due.get(name, day) < nest.start.toordinal()) if due else (),
            early=tuple(name for name in done if due.get(name, day) >= date.toordinal() + 1) if due else (),
            uid=str(uuid.uuid5(series, f"{date} {within_day}")),
        )


def _first_due_days(nest: Nest, lowest: int, highest: int) -> dict[str, Fraction]:
    due: dict[str, Fraction] = {}
    for level in nest.levels[lowest : highest + 1]:
        dates = {nest.last[task.name] for task in level.tasks}
        days = {date: nest.clock.day(Moment(date, level.interval)) for date in dates}
        due |= {task.name: days[nest.last[task.name]] for task in level.tasks}
    return due
