"""A risk schedule in words."""

from typing import Final

from formulations.core.errors import shorten
from formulations.risk_schedule import RiskSchedule
from formulations.risk_schedule.results import RankedRow, RiskDetails
from optim.answers.plan_answer import PlanText
from optim.answers.summary import InWords, TextTable
from optim.answers.wording import counted, duration, number, probability
from solvers.result import Result, decision_in, details_in

_MOST_NAMED = 3
_RANKED: Final = ("name", "severity", "occurrence", "detection", "rpn", "rpn_class", "criticality", "criticality_class")
_AT_FAILURE = [InWords("at failure"), "–"]


def describe(problem: RiskSchedule, result: Result) -> PlanText:
    details, facts = details_in(result, problem), []
    if top := details.get("top_event"):
        name, horizon = shorten(problem.fault_tree.top), duration(top["time"], problem.units)
        facts.append(
            f"Chance of the top event ({name}) within {horizon}: "
            f"{probability(top['planned'])} under the plan, {probability(top['untouched'])} untouched."
        )
    tables = [_plan_table(problem, details), _fmeca_table(details["fmeca"])]
    if details["scenarios"]:
        tables.append(_scenario_table(problem, details))
    return PlanText(_recommendation(problem, decision_in(result, problem)["intervals"]), tables, facts)


def _recommendation(problem: RiskSchedule, intervals: dict[str, float | None]) -> str:
    replaced = sorted(((name, age) for name, age in intervals.items() if age), key=lambda pair: pair[1])
    if not replaced:
        return "Run every component to failure."
    jobs = [f"{shorten(name)} every {duration(age, problem.units)}" for name, age in replaced[:_MOST_NAMED]]
    if replaced[_MOST_NAMED:]:
        jobs.append(f"{counted(len(replaced) - _MOST_NAMED, 'more component')} as in the table")
    listing = " and ".join(filter(None, (", ".join(jobs[:-1]), jobs[-1])))
    left = len(intervals) - len(replaced)
    return f"Replace {listing}" + (f"; run {counted(left, 'component')} to failure." if left else ".")


def _plan_table(problem: RiskSchedule, details: RiskDetails) -> TextTable:
    columns = ["Component", f"Interval ({problem.units.time or 'time units'})", "Survives it", "Cost rate"]
    rows = []
    for name in (row["name"] for row in details["fmeca"]):
        part = details["components"][name]
        plan = [number(part["interval"]), probability(part["survival"])] if part["interval"] else _AT_FAILURE
        failures = (
            [number(part["failures_untouched"], 3), number(part["failures_planned"], 3)] if problem.exposure else []
        )
        rows.append([name, *plan, number(part["cost_rate"], 4), *failures])
    return TextTable("The plan", columns + (["Failures untouched", "Under the plan"] if problem.exposure else []), rows)


def _fmeca_table(ranked: list[RankedRow]) -> TextTable:
    columns = ["Component", "S", "O", "D", "RPN", "Risk", "S×O", "Criticality"]
    with_modes = any(row["modes"] for row in ranked)
    rows = [[*(str(row[key] or "–") for key in _RANKED), *["; ".join(row["modes"])] * with_modes] for row in ranked]
    title = f"FMECA, by {'risk priority number' if ranked[0]['rpn'] else 'criticality'}"
    return TextTable(title, [*columns, *["Failure modes"] * with_modes], rows)


def _scenario_table(problem: RiskSchedule, details: RiskDetails) -> TextTable:
    assert problem.exposure
    rows = [[name, number(cost, 6), "assumed shares"] for name, cost in details["scenarios"].items()]
    rows.append(["this plan", number(details["cost_over_exposure"], 6), "the model"])
    cost = f"Cost ({problem.units.cost})" if problem.units.cost else "Cost"
    return TextTable(
        f"Over the exposure of {duration(problem.exposure, problem.units)}", ["Scenario", cost, "From"], rows
    )
