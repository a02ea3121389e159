"""A repair cycle in words."""

import numpy as np

from formulations.core.errors import listed
from formulations.repair_cycle import RepairCycle
from formulations.repair_cycle.results import RepairCycleDetails, RepairLevel
from optim.answers.labels import in_time
from optim.answers.plan_answer import PlanText
from optim.answers.summary import MOST_ROWS, LongTable, TextTable
from optim.answers.wording import amount, cost_rate_unit, counted, duration, number, percent
from solvers.result import Result, additions_in, decision_in, details_in

_MOST_LEVELS = 25
_MOST_STOPS = 60
_MOST_LIVES = 12
_GREEDY = "Greedy is the rule of thumb: stop as seldom as allowed, and give each part the longest multiple that fits."


def describe(problem: RepairCycle, result: Result) -> PlanText:
    details, units = details_in(result, problem), problem.units
    levels, nested = details["levels"], "cycle" in details
    base = duration(levels[0]["interval"], units)
    if not nested:
        advice = f"This plan's {len(levels):,} intervals, from {base} up, do not nest into a cycle."
    elif len(levels) == 1:
        advice = f"Restore every part at one stop, every {base}."
    else:
        cycle = duration(details["cycle_length"], units)
        advice = f"Stop every {base}, with {len(levels)} levels of repair in a cycle of {cycle}."
    baseline = additions_in(result).get("baseline")
    facts = [_GREEDY] if baseline and baseline["saving"] else []
    if nested and len(levels) > 1:
        facts.append(_order_of_levels(details))
    if len(levels) > _MOST_LEVELS:
        facts.append(f"The table shows the first {_MOST_LEVELS} levels.")
    tables = [_levels_table(problem, levels[:_MOST_LEVELS], nested)]
    if 0 < len(details.get("lives", ())) <= _MOST_LIVES:
        tables.append(_lives_table(problem, details["lives"]))
    return PlanText(advice, tables, facts)


def _order_of_levels(details: RepairCycleDetails) -> str:
    order = " ".join(str(stop["level"]) for stop in details["cycle"][:_MOST_STOPS])
    ending = " …" if details["stops_per_cycle"] > _MOST_STOPS else "."
    stops = counted(details["stops_per_cycle"], "stop")
    return f"Each level includes the work of those below it. The levels of the cycle's {stops}: {order}{ending}"


def _levels_table(problem: RepairCycle, levels: list[RepairLevel], nested: bool) -> TextTable:
    rows = [
        [
            str(level["level"]),
            duration(level["interval"], problem.units),
            amount(level["cost"] if nested else level["parts_cost"], problem.units),
            listed(level["parts"]),
        ]
        for level in levels
    ]
    columns = ["Cost of the stop", "Parts added"] if nested else ["Cost of the parts", "Parts"]
    return TextTable("Repair levels", ["Level", "Every", *columns], rows)


def _lives_table(problem: RepairCycle, lives: dict[str, float]) -> TextTable:
    gamma = {part.name: part.reliability or problem.reliability for part in problem.parts if part.name in lives}
    rows = [[name, duration(life, problem.units), f"{number(100 * gamma[name], 12)}%"] for name, life in lives.items()]
    return TextTable("Lives worked out from a lifetime or from wear", ["Part", "Life", "Share that reaches it"], rows)


def each_part(problem: RepairCycle, result: Result) -> list[LongTable]:
    """The summary names only the first few parts of each level."""
    lineup, units = problem.lineup, problem.units
    columns = (lineup.intervals(decision_in(result, problem)), lineup.lives, lineup.costs)
    rows = [
        (lineup.name(place), number(interval), number(life), percent(interval / life), number(cost / interval, 4))
        for place, (interval, life, cost) in enumerate(np.transpose(columns)[:MOST_ROWS].tolist())
    ]
    rate = f"Cost ({cost_rate_unit(units)})"
    headings = ("Part", in_time("Restore every", problem), in_time("Life", problem), "Life used", rate)
    return [LongTable("Each part, in order of life", headings, rows, len(lineup.names))]
