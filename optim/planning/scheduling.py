"""`schedule`."""

import datetime
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from formulations.core.errors import InputError, listed, quote
from formulations.core.fields import Positive
from formulations.core.model import Model
from optim.answers.programme import machine_name
from optim.embedding.warning_filters import restores_warning_filters
from optim.kinds import kind_of
from optim.kinds.summary import summarise
from optim.planning.budget import budget_of
from optim.planning.clock import clock_for
from optim.planning.formats import writer_for
from optim.planning.inputs import InfeasiblePlan, does_not_apply, scored_plan
from optim.planning.jobs import Job, jobs_of, require_few_jobs
from optim.planning.nesting import Nest, levels_of
from optim.planning.timetable import Timetable
from optim.reading.cells.dates import is_ambiguous, read_date
from optim.reading.condition.last_service import read_last_service
from optim.reading.condition.named_rows import Settings
from optim.reading.instances.loading import Instance, load
from optim.reading.instances.plans import Plan
from optim.reading.tables import TableFile
from optim.writing.atomic import write_atomically
from solvers.result import additions_in, decision_in

# Spreadsheets have no earlier dates, and an event in a calendar ends on the day after it.
FIRST_YEAR, LAST_YEAR = 1901, 9998


@dataclass(frozen=True)
class Schedule(Timetable):
    """Dated jobs and a budget by year, both in `measure`: cost or hours. docs/planning.md explains each key."""

    @restores_warning_filters
    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a CSV, XLSX, ICS or JSON file, as the extension says."""
        write_atomically(Path(path), writer_for(Path(path))(self))


class _Usage(Model):
    usage_per_day: Positive | None


@restores_warning_filters
def schedule(
    problem: Instance,
    plan: Plan | None = None,
    *,
    start: datetime.date | str,
    until: datetime.date | str,
    usage_per_day: float | None = None,
    last_service: object = None,
    seed: int = 0,
    sheet: str | None = None,
    encoding: str | None = None,
    dates: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    words: Mapping[str, str | None] | None = None,
) -> Schedule:
    """A plan's jobs from `start` to `until`, both included, and the budget by year. With no plan, it solves first.

    `last_service` is a table with `name` and `date`, or a mapping from names to dates; without it, everything is new
    at the start. `usage_per_day` is needed unless the instance counts in days, weeks, months or years. The arguments
    from `sheet` on are the settings of the table `last_service`.
    """
    problem = load(problem)
    kind, machine = kind_of(problem), machine_name(problem)
    if kind.programme is None:
        raise does_not_apply("schedule", problem, lambda other: other.programme)
    order = TableFile(file="", dates=dates).dates
    start, until = _date(start, "start", order), _date(until, "until", order)
    if until < start:
        raise InputError(f"{until} is before the start, {start}", ("until",))
    usage_per_day = _Usage(usage_per_day=usage_per_day).usage_per_day
    clock, warnings = clock_for(problem.units.time, usage_per_day)
    names = kind.names(problem) if kind.names else None
    last = dict.fromkeys(names or [machine], start)
    if last_service is not None:
        settings = Settings(sheet=sheet, encoding=encoding, dates=dates, columns=columns, words=words)
        last, about_table = read_last_service(last_service, names, machine, start, settings)
        warnings += about_table

    result = scored_plan(problem, plan, seed)
    if violations := additions_in(result).get("violations"):
        cause = " ".join(["the plan is infeasible, so it gets no dates.", *violations[:3]])
        raise InfeasiblePlan(cause, violations=violations)
    programme = kind.programme(problem, result)
    nests, end = [Nest(levels_of(cycle), last, start, clock) for cycle in programme.cycles], until.toordinal() + 1
    require_few_jobs(nests, end)
    identity = f"{problem.kind} {problem.name or problem.sha256}"
    jobs = [
        job
        for cycle, nest in zip(programme.cycles, nests, strict=True)
        for job in jobs_of(cycle, nest, end, identity, programme.measure)
    ]
    jobs.sort(key=lambda job: job.elapsed)
    return Schedule(
        kind=problem.kind,
        instance=problem.name,
        decision=decision_in(result, problem),
        rule=summarise(problem, result).headline,
        start=start,
        until=until,
        units=problem.units,
        usage_per_day=usage_per_day,
        measure=programme.measure,
        jobs=jobs,
        budget=budget_of(programme, jobs, clock, start, until, min(last.values())),
        basis=programme.basis,
        warnings=[*warnings, *_remarks(jobs, nests), *programme.warnings, *result.warnings],
    )


def _date(value: object, key: str, order: str | None) -> datetime.date:
    """The day that a time is written on, wherever its clock stands."""
    moment = read_date(value.date() if isinstance(value, datetime.datetime) else value, order)
    if moment is None:
        why = ", where the day or the month may come first" if is_ambiguous(str(value)) else ""
        raise InputError(f"must be a date such as 2027-01-31, not {quote(value)}{why}", (key,))
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise InputError(f"must lie in the years {FIRST_YEAR} to {LAST_YEAR}, not {moment.year}", (key,))
    return moment.date()


def _remarks(jobs: Sequence[Job], nests: Sequence[Nest]) -> list[str]:
    remarks = []
    if overdue := [name for job in jobs for name in job.overdue]:
        remarks.append(f"Already overdue, and so dated at the start: {listed(overdue)}.")
    if early := [name for job in jobs for name in job.early]:
        remarks.append(f"First done early, to keep the jobs nested: {listed(early)}.")
    if any(nest.levels[0].interval < nest.clock.within_year(nest.start.year, 1) for nest in nests):
        remarks.append("An interval is shorter than a day, so some dates have the same job more than once.")
    return remarks
