"""`schedule`."""

import datetime
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from formulations.core.errors import InputError, listed, quote
from formulations.core.fields import Positive
from formulations.core.model import Model
from formulations.problem import Problem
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
from optim.planning.workshop import failures_of, fleet_jobs, period_days, period_loads, period_spares
from optim.reading.cells.dates import is_ambiguous, read_date
from optim.reading.condition.last_service import read_last_service
from optim.reading.condition.named_rows import Settings
from optim.reading.instances.loading import Instance, load
from optim.reading.instances.plans import Plan
from optim.reading.tables import TableFile
from optim.writing.atomic import write_atomically
from solvers.result import Result, additions_in, decision_in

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
    until: datetime.date | str | None,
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
    from `sheet` on are the settings of the table `last_service`. For a fleet, `until` may be None, which is the end of
    its horizon.
    """
    problem = load(problem)
    kind, machine = kind_of(problem), machine_name(problem)
    if kind.programme is None and kind.roster is None:
        raise does_not_apply("schedule", problem, lambda other: other.programme or other.roster)
    order = TableFile(file="", dates=dates).dates
    start, until = given_day(start, "start", order), None if until is None else given_day(until, "until", order)
    if until and until < start:
        raise InputError(f"{until} is before the start, {start}", ("until",))
    usage_per_day = _Usage(usage_per_day=usage_per_day).usage_per_day
    clock, warnings = clock_for(problem.units.time, usage_per_day)
    if kind.programme is None:
        if last_service is not None:
            raise InputError("does not apply to a fleet, whose ages are in its table `installed`", ("last_service",))
        result = _feasible_plan(problem, plan, seed)
        return fleet_schedule(problem, result, start, until, usage_per_day=usage_per_day)
    if until is None:
        raise InputError(f"is needed, since a plan for {problem.kind} has no end of its own; give --until", ("until",))
    names = kind.names(problem) if kind.names else None
    last = dict.fromkeys(names or [machine], start)
    if last_service is not None:
        settings = Settings(sheet=sheet, encoding=encoding, dates=dates, columns=columns, words=words)
        last, about_table = read_last_service(last_service, names, machine, start, settings)
        warnings += about_table

    result = _feasible_plan(problem, plan, seed)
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


def fleet_schedule(
    problem: Problem,
    result: Result,
    start: datetime.date,
    until: datetime.date | None = None,
    *,
    usage_per_day: float | None = None,
    job_dates: Sequence[datetime.date] | None = None,
) -> Schedule:
    """The jobs of a kind that has a roster. They are on each period's first day, or else on its one of `job_dates`."""
    roster_of = kind_of(problem).roster
    assert roster_of is not None
    roster, (clock, warnings) = roster_of(problem, result), clock_for(problem.units.time, usage_per_day)
    firsts, last = period_days(roster, clock, start)
    if until is None and last > datetime.date(LAST_YEAR, 12, 31).toordinal():
        raise InputError(f"the plan would run past the year {LAST_YEAR}; check the unit of time, or give --until")
    if until is None or until.toordinal() > last:
        end = datetime.date.fromordinal(last)
        warnings += [f"The plan ends on {end}; for later jobs, give a longer `horizon`."] if until else []
        until = end
    dates = job_dates or [datetime.date.fromordinal(day) for day in firsts if day <= until.toordinal()]
    jobs, failures = list(fleet_jobs(roster, dates, problem.name)), failures_of(roster)
    return Schedule(
        kind=problem.kind,
        instance=problem.name,
        decision=decision_in(result, problem),
        rule=f"{(answer := summarise(problem, result)).opening} {answer.facts[0]}",
        start=start,
        until=until,
        units=problem.units,
        usage_per_day=usage_per_day,
        measure=failures.measure,
        jobs=jobs,
        budget=budget_of(failures, jobs, clock, start, until, start),
        basis=failures.basis,
        warnings=[*warnings, *result.warnings],
        load=period_loads(roster, dates),
        spares=period_spares(roster, dates),
    )


def _feasible_plan(problem: Problem, plan: Plan | None, seed: int) -> Result:
    result = scored_plan(problem, plan, seed)
    if violations := additions_in(result).get("violations"):
        cause = " ".join(["the plan is infeasible, so it gets no dates.", *violations[:3]])
        raise InfeasiblePlan(cause, violations=violations)
    return result


def given_day(value: object, key: str, order: str | None) -> datetime.date:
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
