"""A schedule in words and rows, for the terminal and for files."""

import datetime
import math
from collections.abc import Callable, Sequence
from typing import Any

from formulations.core.errors import listed
from optim.answers.summary import UNBOUNDED, Summary, TextTable
from optim.answers.wording import counted, number
from optim.planning.budget import Year
from optim.planning.clock import days_in_year
from optim.planning.jobs import Job
from optim.planning.timetable import Timetable
from optim.planning.workshop import PeriodLoad, PeriodSpares, hours_of

HeadedRows = tuple[list[str], Sequence[Sequence[datetime.date | str | float]]]

_SHOWN_JOBS = 12
_FLEET_JOB_KEYS = ["date", "period", "asset", "part", "cost", "hours", "visit_cost", "visit_hours"]


def price_unit(schedule: Timetable) -> str:
    return "hours" if schedule.measure == "hours" else schedule.units.cost


def price_in_words(schedule: Timetable, value: float) -> str:
    return f"{_rounded(value)} {price_unit(schedule)}".rstrip()


def note(job: Job, join: Callable[[Sequence[str]], str] = " | ".join) -> str:
    labelled = (("overdue", job.overdue), ("brought forward", job.early))
    return "; ".join(label if names == job.parts else f"{label}: {join(names)}" for label, names in labelled if names)


def job_rows(schedule: Timetable) -> HeadedRows:
    """The headers are the same in any units, for the programs that read them."""
    if schedule.load:
        return _FLEET_JOB_KEYS, [[getattr(job, key) for key in _FLEET_JOB_KEYS] for job in schedule.jobs]
    headers = ["date", "job", "parts", schedule.measure, "elapsed", "note"]
    return headers, [
        (job.date, job.title, " | ".join(job.parts), job.price, job.elapsed, note(job)) for job in schedule.jobs
    ]


def rows_of(records: Sequence[Year | PeriodLoad | PeriodSpares]) -> tuple[list[str], list[list[Any]]]:
    """Without the columns that the kind leaves empty."""
    columns = [key for key, value in vars(records[0]).items() if value is not None]
    return columns, [[getattr(record, key) for key in columns] for record in records]


def facts(schedule: Timetable) -> list[str]:
    total = price_in_words(schedule, math.fsum(year.total for year in schedule.budget))
    sentences = [f"Plan: {schedule.rule}", f"Budget: {total}. {schedule.basis}"]
    if schedule.usage_per_day is not None:
        usage = f"{number(schedule.usage_per_day)} {schedule.units.time or 'time units'}"
        sentences.append(f"The dates assume {usage} every day of the week; if the meter runs ahead, go by the meter.")
    return sentences


def headline(schedule: Timetable) -> str:
    jobs, machine = schedule.jobs, f" for {schedule.instance}" if schedule.instance else ""
    period = f"{machine} from {schedule.start} to {schedule.until}."
    return f"{counted(len(jobs), 'job')}{period} The first is on {jobs[0].date}." if jobs else f"No job is due{period}"


def summarise_schedule(schedule: Timetable) -> Summary:
    tables = [(_visits_table if schedule.load else _jobs_table)(schedule)] if schedule.jobs else []
    return Summary(headline(schedule), facts(schedule), [*tables, _budget_table(schedule)], schedule.warnings)


def _jobs_table(schedule: Timetable) -> TextTable:
    jobs = schedule.jobs[:_SHOWN_JOBS]
    price = "Hours" if schedule.measure == "hours" else _with_unit("Cost", schedule.units.cost)
    columns = {
        "Date": [str(job.date) for job in jobs],
        "Job": [job.title for job in jobs],
        price: [_rounded(job.price) for job in jobs],
    }
    if schedule.usage_per_day is not None:
        columns[_with_unit("After", schedule.units.time)] = [number(job.elapsed) for job in jobs]
    if any(len(job.parts) > 1 for job in schedule.jobs):
        columns["Parts"] = [listed(job.parts[::-1], 2) for job in jobs]
    if any(notes := [note(job, lambda names: listed(names, 1)) for job in jobs]):
        columns["Note"] = notes
    title = "Jobs" if len(jobs) == len(schedule.jobs) else f"The first {len(jobs)} jobs (--out and --json give all)"
    return TextTable(title, list(columns), list(zip(*columns.values(), strict=True)))


def _visits_table(schedule: Timetable) -> TextTable:
    visits = schedule.fleet_visits()
    rows = [
        [
            str(jobs[0].date),
            jobs[0].asset,
            listed((job.part for job in jobs), 4),
            number(hours_of(jobs)),
            _rounded(sum(job.price for job in jobs)),
        ]
        for jobs in visits[:_SHOWN_JOBS]
    ]
    title = "Visits" if len(rows) == len(visits) else f"The first {len(rows)} visits (--out and --json give all)"
    return TextTable(title, ["Date", "Asset", "Renew", "Hours", _with_unit("Cost", schedule.units.cost)], rows)


def _budget_table(schedule: Timetable) -> TextTable:
    columns, rows = rows_of(schedule.budget)
    cells = [
        [str(year) if days == days_in_year(int(year)) else f"{year} ({counted(days, 'day')})", *map(_rounded, values)]
        for year, days, *values in rows
    ]
    headers = [column.capitalize() for column in columns if column != "days"]
    return TextTable(_with_unit("Budget", price_unit(schedule)), headers, cells)


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def _rounded(value: float) -> str:
    return number(value, 4) if math.isfinite(value) else UNBOUNDED
