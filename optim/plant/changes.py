"""What has changed since the previous plan."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from itertools import zip_longest
from typing import Any, Literal

from formulations.fleet import Fleet
from formulations.fleet.results import FleetDecision
from optim.planning.workshop import FleetJob
from optim.plant.parts import PartPlan
from optim.plant.weeks import WEEK, Weeks
from optim.reading.plant.previous import PreviousPlan
from solvers.result import Result

Change = Literal["moved", "added", "dropped"]
_NOTICEABLE = 0.02  # of a due age


@dataclass(frozen=True)
class ChangedJob:
    """`was` is None for a job that is added, and `now` for one that is dropped."""

    change: Change
    asset: str
    part: str
    was: datetime.date | None
    now: datetime.date | None


@dataclass(frozen=True, kw_only=True)
class Changes:
    """Jobs are compared on the days that both plans cover. Those `not_done` were due before the start, and the log
    shows no renewal since. `extra_cost` is the share that keeping dates added to the cheapest plan found."""

    previous_start: datetime.date
    previous_yearly_cost: float
    kept: int
    jobs: Sequence[ChangedJob] = field(repr=False)
    not_done: Sequence[ChangedJob] = field(repr=False)
    due_ages: Mapping[str, tuple[float | None, float | None]]
    extra_cost: float

    def counts(self) -> Counter[Change]:
        return Counter(job.change for job in self.jobs)

    def to_dict(self) -> dict[str, Any]:
        ages = {name: {"was": was, "now": now} for name, (was, now) in self.due_ages.items()}
        return asdict(self) | {"due_ages": ages}


def wanted_jobs(fleet: Fleet, weeks: Weeks, previous: PreviousPlan) -> FleetDecision:
    """The previous plan's jobs in this plan's weeks."""
    wanted = fleet.layout.no_jobs()
    for names, dates in previous.dates.items():
        if (item := fleet.layout.items.get(names)) is not None:
            wanted[item, [weeks.week_of(date) for date in dates if weeks.start <= date <= weeks.until]] = True
    return fleet.layout.decision(wanted)


def changes_since(
    previous: PreviousPlan,
    fleet: Fleet,
    weeks: Weeks,
    jobs: Sequence[FleetJob],
    parts: Mapping[str, PartPlan],
    result: Result,
) -> Changes:
    first, last = max(previous.start, weeks.start), min(previous.until, weeks.until)
    dates: dict[tuple[str, str], list[datetime.date]] = {}
    for job in jobs:
        dates.setdefault((job.asset, job.part), []).append(job.date)
    kept, changed = 0, []
    for item in dict.fromkeys([*previous.dates, *dates]):
        was, now = ({day for day in plan.get(item, ()) if first <= day <= last} for plan in (previous.dates, dates))
        kept += len(was & now)
        changed += [_changed(item, *pair) for pair in _paired(sorted(was - now), sorted(now - was))]
    ages = {name: (was, parts[name].due_age) for name, was in previous.due_ages.items() if name in parts}
    cheapest = result.details.get("kept", {}).get("cheapest")
    return Changes(
        previous_start=previous.start,
        previous_yearly_cost=previous.yearly_cost,
        kept=kept,
        jobs=sorted(changed, key=lambda job: min(filter(None, (job.was, job.now)))),
        not_done=list(_not_done(previous, fleet, weeks, dates)),
        due_ages={name: pair for name, pair in ages.items() if _differ(*pair)},
        extra_cost=max(result.objective / cheapest - 1, 0.0) if result.objective and cheapest else 0.0,
    )


def out_of_step(previous: PreviousPlan, weeks: Weeks) -> list[str]:
    if weeks.start > previous.until or previous.start > weeks.until:
        return [f"The previous plan, from {previous.start} to {previous.until}, has no day in common with this one."]
    if not (ahead := (previous.start - weeks.start).days % WEEK):
        return []
    return [
        "The weeks begin on another weekday than those of the previous plan, so its jobs can keep their week but not "
        f"their date. To keep dates, use --start {weeks.start + datetime.timedelta(days=ahead)}."
    ]


def _paired(
    was: list[datetime.date], now: list[datetime.date]
) -> Iterator[tuple[datetime.date | None, datetime.date | None]]:
    """In order, after leaving unpaired those of the longer list that are furthest from any of the other."""
    longer, shorter = (was, now) if len(was) > len(now) else (now, was)
    while shorter and len(longer) > len(shorter):
        longer.remove(alone := max(longer, key=lambda day: min(abs(day - other) for other in shorter)))
        yield (alone, None) if longer is was else (None, alone)
    yield from zip_longest(was, now)


def _changed(item: tuple[str, str], was: datetime.date | None, now: datetime.date | None) -> ChangedJob:
    return ChangedJob("added" if was is None else "dropped" if now is None else "moved", *item, was, now)


def _not_done(
    previous: PreviousPlan, fleet: Fleet, weeks: Weeks, dates: Mapping[tuple[str, str], list[datetime.date]]
) -> Iterator[ChangedJob]:
    """A part that was renewed has lost its earlier age. Half of that is the test, since a meter runs unevenly."""
    layout, elapsed = fleet.layout, (weeks.start - previous.start).days / WEEK
    for names, planned in previous.dates.items():
        if (item := layout.items.get(names)) is None or planned[0] >= weeks.start:
            continue
        if layout.ages[item] > layout.steps[item] * elapsed + previous.ages.get(names, 0.0) / 2:
            yield _changed(names, planned[0], next(iter(dates.get(names, ())), None))


def _differ(was: float | None, now: float | None) -> bool:
    return was != now if was is None or now is None else abs(now - was) > _NOTICEABLE * was
