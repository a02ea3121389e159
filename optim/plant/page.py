"""The report on a plant's plan: first what a manager signs, then what a planner works from."""

import datetime
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Literal

import numpy as np

from optim.answers.drawing.rows import bars
from optim.answers.drawing.sheet import Chart
from optim.answers.drawing.style import BLUE, SKY
from optim.answers.summary import MOST_ROWS, LongTable, Summary, TextTable
from optim.answers.wording import number
from optim.api.fitting.summaries import how_read
from optim.kinds.fleet import plots as fleet_plots
from optim.kinds.fleet import text as fleet_text
from optim.kinds.fleet.visits import visits_of
from optim.plant import tables, text
from optim.plant.outcome import Outcome
from optim.plant.weeks import WEEK
from optim.reports.inputs import input_tables
from optim.reports.life_plots import probability_plot
from optim.reports.page import Page
from optim.reports.results import run_of
from solvers.result import decision_in, details_in

_MOST_LIFE_PLOTS = 6
_SIGNATURES = ("Prepared by", "Approved by", "Date")


def page_of(outcome: Outcome, command: str | None) -> Page:
    status, tone = _status(outcome)
    planned = outcome.schedule is not None
    key_tables = [tables.parts_table(outcome)]
    key_tables += [tables.next_weeks(outcome), tables.spares_table(outcome)] if planned else []
    with np.errstate(all="ignore"):
        charts = [*_plan_charts(outcome), *_life_charts(outcome)]
    headline = text.headline(outcome).replace("-", "\N{NON-BREAKING HYPHEN}")  # or a line may end within the date
    return Page(
        subject="Maintenance plan",
        name=PurePath(outcome.source.file).name or None,
        status=status,
        tone=tone,
        figures=text.figures(outcome),
        faults=text.faults(outcome),
        key_tables=key_tables,
        summary=Summary(
            headline,
            _facts(outcome),
            list(_details(outcome)),
            [*text.by_records(outcome), *outcome.warnings],
        ),
        signatures=_SIGNATURES if planned else (),
        charts=charts,
        inputs=input_tables(outcome.instance) if outcome.instance else [],
        command=command,
        run=[("Log", how_read(outcome.source)), *(run_of(outcome.result) if outcome.result else ())],
    )


def _status(outcome: Outcome) -> tuple[str, Literal["good", "plain", "bad"]]:
    if outcome.schedule is None:
        return ("No plan", "bad") if outcome.has_costs else ("Costs needed", "plain")
    if any(part.priced_life and part.fit and part.fit.verdict.rejected for part in outcome.parts.values()):
        return "The records reject a life: see the warnings", "bad"
    return "Within the workshop's limits" if _is_limited(outcome) else "No limits were given", "plain"


def _is_limited(outcome: Outcome) -> bool:
    limits = None if outcome.instance is None else outcome.instance.limits
    return limits is not None and (limits.hours is not None or limits.visits is not None)


def _facts(outcome: Outcome) -> list[str]:
    basis = (
        "The yearly costs are planned parts, visits and failures in 365 days, all at the same prices. The plan's "
        "failures are an expectation, so a real year will cost more or less."
    )
    return [*text.remarks(outcome), *([basis] if outcome.yearly_cost else [])]


def _details(outcome: Outcome) -> Iterator[TextTable]:
    fleet, result, dates = outcome.instance, outcome.result, outcome.dates
    if not outcome.has_costs:
        yield tables.costs_to_fill_in(outcome)
    if fleet is None or result is None or outcome.yearly_cost is None:
        yield from text.overload(outcome)
        return
    ways = [text.Alternative("this plan", outcome.yearly_cost.plan), *text.alternatives(outcome)]
    rows = [
        [name.capitalize(), *map(text.money, (cost.preventive, cost.visits, cost.failures, cost.total))]
        for name, cost in ways
    ]
    yield TextTable(_per_year(outcome), ["", "Planned parts", "Visits", "Failures", "Total"], rows)
    if outcome.changes is not None:
        yield tables.changed_jobs("Jobs that changed since the previous plan", outcome.changes.jobs)
        yield tables.changed_jobs("Planned before the start, but not in the log", outcome.changes.not_done)
    visits, details = visits_of(fleet, decision_in(result, fleet)), details_in(result, fleet)
    if soon := [visit for visit in visits if visit.period < visits[0].period + tables.NEXT_WEEKS]:
        table = fleet_text.next_visits(fleet, soon, dates, MOST_ROWS)
        last = dates[soon[0].period] + datetime.timedelta(days=WEEK * tables.NEXT_WEEKS - 1)
        yield LongTable(f"Visits up to {min(last, outcome.until or last)}", table.columns, table.rows, len(soon))
    yield from fleet_text.tightest_periods(fleet, details, dates)
    yield fleet_text.load_table(details["load"], dates)
    yield _fits(outcome)


def _fits(outcome: Outcome) -> TextTable:
    rows = [
        [name, number(part.installed), number(part.fit.failed), number(part.fit.censored), part.fit.verdict.outcome]
        for name, part in outcome.parts.items()
        if part.fit
    ]
    return TextTable("What the lives rest on", ["Part", "Installed", "Failed", "Not failed", "Test of fit"], rows)


def _plan_charts(outcome: Outcome) -> Iterator[Chart]:
    if outcome.instance is None or outcome.result is None or outcome.yearly_cost is None:
        return
    ways = [text.Alternative("this plan", outcome.yearly_cost.plan), *text.alternatives(outcome)]
    names, totals = [name.capitalize() for name, _ in ways], [cost.total for _, cost in ways]
    notes, colours = list(map(text.money, totals)), [BLUE, SKY, SKY][: len(ways)]
    yield Chart(
        "The cost of a year",
        "The first two are expected from today's ages. What the log shows is priced at the same costs.",
        lambda sheet: bars(sheet, names, totals, _per_year(outcome), notes, colours=colours),
    )
    yield from fleet_plots.charts(outcome.instance, outcome.result, outcome.dates)


def _life_charts(outcome: Outcome) -> Iterator[Chart]:
    """Rejected lives first."""
    fits = [(name, part.fit) for name, part in outcome.parts.items() if part.fit]
    for name, fit in sorted(fits, key=lambda pair: (not pair[1].verdict.rejected, -pair[1].failed))[:_MOST_LIFE_PLOTS]:
        yield replace(probability_plot(fit), title=f"The life of {name} against its records")


def _per_year(outcome: Outcome) -> str:
    return f"Cost a year ({unit})" if (unit := text.currency(outcome)) else "Cost a year"
