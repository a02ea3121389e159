"""A fleet's plan in words and tables. With `dates`, one for each period, they stand in for the periods' numbers."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from typing import cast

from formulations.core.errors import listed
from formulations.fleet import Fleet
from formulations.fleet.results import FleetDetails, Load, Shortfall
from optim.answers.labels import in_money
from optim.answers.plan_answer import PlanText
from optim.answers.roster import Visit, job_count
from optim.answers.summary import MOST_ROWS, NEVER, LongTable, TextTable
from optim.answers.wording import counted, duration, number
from optim.kinds.fleet.visits import visits_of
from solvers.result import Result, decision_in, details_in

Dates = Sequence[datetime.date] | None

CAUSES = {
    "preventive": "planned parts",
    "visits": "visits",
    "failures": "expected failures",
    "end_charge": "life used by the end",
}
_NEXT_VISITS = 8
_TIGHTEST_PERIODS = 5


def describe(problem: Fleet, result: Result) -> PlanText:
    visits, details = visits_of(problem, decision_in(result, problem)), details_in(result, problem)
    span = f"{counted(problem.horizon, 'period')} of {duration(problem.period, problem.units)}"
    causes = ", ".join(f"{CAUSES[cause]} {number(cost, 4)}" for cause, cost in costs_by_cause(details).items() if cost)
    facts = [f"Cost by cause: {causes}."] if causes else []
    if not visits:
        return PlanText(
            f"Do no planned job in {span}.", [parts_table(problem, details)], facts, unit=problem.units.cost
        )
    first = [visit for visit in visits if visit.period == visits[0].period]
    return PlanText(
        f"Do {counted(job_count(visits), 'job')} at {counted(len(visits), 'visit')} in {span}.",
        [next_visits(problem, visits), parts_table(problem, details), *tightest_periods(problem, details)],
        facts,
        unit=problem.units.cost,
        further=[f"Begin in period {first[0].period} with {listed((visit.asset for visit in first), 4)}."],
    )


def tables(problem: Fleet, result: Result, dates: Dates = None) -> list[TextTable]:
    visits, details = visits_of(problem, decision_in(result, problem)), details_in(result, problem)
    by_asset = [_visits_by_asset(visits, dates)] if visits else []
    return [*by_asset, load_table(details["load"], dates), spares_table(details, dates)]


def shortfall(problem: Fleet, result: Result, dates: Dates = None) -> list[TextTable]:
    if "overload" not in result.details:
        return []
    details = cast(Shortfall, result.details)
    over = details["overload"]
    periods = [period for period in range(problem.horizon) if over["hours"][period] or over["visits"][period]]
    columns = _load_columns(details["load"], periods, dates)
    for key, beyond in (("Hours", over["hours"]), ("Visits", over["visits"])):
        if any(beyond):
            columns[f"{key} too many"] = [number(beyond[period]) for period in periods]
    return [_table("The least overloaded plan found, where it passes a limit", columns)] if periods else []


def costs_by_cause(details: FleetDetails) -> dict[str, float]:
    return cast(dict[str, float], details["breakdown"])


def next_visits(problem: Fleet, visits: Sequence[Visit], dates: Dates = None, most: int = _NEXT_VISITS) -> TextTable:
    shown = visits[:most]
    columns = _when([visit.period for visit in shown], dates) | {
        "Asset": [visit.asset for visit in shown],
        "Renew": [listed(visit.parts, 4) for visit in shown],
        "Hours": [number(visit.total_hours) for visit in shown],
        in_money("Cost", problem): [number(visit.total_cost) for visit in shown],
    }
    if not any(visit.total_hours for visit in shown):
        del columns["Hours"]
    return _table(
        "Visits" if len(shown) == len(visits) else f"The next {len(shown)} of {len(visits):,} visits", columns
    )


def parts_table(problem: Fleet, details: FleetDetails) -> TextTable:
    rows = [
        [
            name,
            NEVER if part["due_age"] is None else number(part["due_age"], 3),
            number(part["jobs"]),
            number(part["failures"], 3),
            number(details["spares"][name]["cumulated"]["level"][-1]),
        ]
        for name, part in details["parts"].items()
    ]
    title = "Parts, with the spares that last to the end with a chance of 95%"
    return TextTable(title, ["Part", "Due age", "Jobs", "Expected failures", "Spares"], rows)


def tightest_periods(problem: Fleet, details: FleetDetails, dates: Dates = None) -> list[TextTable]:
    """Those whose limits cost most. A closed period is left out, since a first hour there would allow no job."""
    load, prices = details["load"], details["prices"]
    nothing = [0.0] * problem.horizon
    hour, visit = prices["hours"] or nothing, prices["visits"] or nothing
    closed = {period for limits in (load["hours_limit"], load["visits_limit"]) for period in _zeros(limits)}
    worth = {
        period: hour[period] * (load["hours_limit"] or nothing)[period]
        + visit[period] * (load["visits_limit"] or nothing)[period]
        for period in range(problem.horizon)
        if period not in closed
    }
    dearest = sorted(worth, key=lambda period: -worth[period])[:_TIGHTEST_PERIODS]
    negligible = 1e-4 * sum(costs_by_cause(details).values()) / max(sum(load["jobs"]), 1)
    periods = sorted(period for period in dearest if max(hour[period], visit[period]) > negligible)
    columns = _load_columns(load, periods, dates)
    for what, price in (("hour", hour), ("visit", visit)):
        shown = [float(f"{price[period]:.2g}") * (price[period] > negligible) for period in periods]
        if any(shown):
            columns[in_money(f"One more {what}", problem)] = list(map(number, shown))
    return [_table("The tightest periods, and about what more room would save", columns)] if periods else []


def load_table(load: Load, dates: Dates = None) -> TextTable:
    return _table("Load", _load_columns(load, range(len(load["jobs"])), dates))


def spares_table(details: FleetDetails, dates: Dates = None) -> TextTable:
    """At a few moments, since a row for each part and period would bury the page."""
    horizon = len(details["load"]["jobs"])
    ends = sorted({0, *(max(round(horizon * quarter / 4) - 1, 0) for quarter in (1, 2, 3, 4))})
    headers = [f"Period {end}" if dates is None else f"Period from {dates[end]}" for end in ends]
    rows = [
        [name, *(number(part["cumulated"]["level"][end]) for end in ends)] for name, part in details["spares"].items()
    ]
    return TextTable("Spares that last from now through each period, with a chance of 95%", ["Part", *headers], rows)


def _visits_by_asset(visits: Sequence[Visit], dates: Dates) -> TextTable:
    by_asset = defaultdict(list)
    for visit in visits:
        by_asset[visit.asset].append(visit)
    rows = [
        [asset, number(job_count(own)), listed(_moments([visit.period for visit in own], dates), 12)]
        for asset, own in list(by_asset.items())[:MOST_ROWS]
    ]
    columns = ["Asset", "Jobs", "Visits in periods" if dates is None else "Visits on"]
    return LongTable("Visits by asset, the soonest first", columns, rows, len(by_asset))


def _load_columns(load: Load, periods: Sequence[int], dates: Dates) -> dict[str, list[str]]:
    columns = _when(periods, dates) | {"Jobs": [number(load["jobs"][period]) for period in periods]}
    for name, used, limit in (
        ("Hours", load["hours"], load["hours_limit"]),
        ("Visits", load["visits"], load["visits_limit"]),
    ):
        if limit or any(used):
            columns[name] = [number(used[period]) for period in periods]
        if limit:
            columns[f"{name} allowed"] = [number(limit[period]) for period in periods]
    return columns


def _zeros(limits: Sequence[float] | None) -> list[int]:
    return [period for period, limit in enumerate(limits or ()) if limit == 0]


def _moments(periods: Sequence[int], dates: Dates) -> list[str]:
    return [str(period if dates is None else dates[period]) for period in periods]


def _when(periods: Sequence[int], dates: Dates) -> dict[str, list[str]]:
    return {"Period" if dates is None else "Date": _moments(periods, dates)}


def _table(title: str, columns: dict[str, list[str]]) -> TextTable:
    return TextTable(title, list(columns), list(zip(*columns.values(), strict=True)))
