"""What explains a plan: its repair levels, and the order in which they come round."""

import numpy as np

from formulations.numerics.arrays import Floats
from formulations.problem import is_multiple
from formulations.repair_cycle.constraints import distinct_intervals
from formulations.repair_cycle.lineup import Lineup
from formulations.repair_cycle.results import RepairCycleDetails, RepairLevel, Stop

MAX_LISTED_STOPS = 5_000


def plan_details(lineup: Lineup, intervals: Floats) -> RepairCycleDetails:
    rising = distinct_intervals(intervals)
    level_of = np.searchsorted(rising, intervals, side="right") - 1
    costs = np.bincount(level_of, lineup.costs).tolist()
    names = np.array(lineup.names, dtype=object)[lineup.rows[level_of.argsort(kind="stable")]]
    names_at = np.split(names, np.bincount(level_of).cumsum()[:-1])
    levels: list[RepairLevel] = [
        {"level": place + 1, "interval": interval, "parts": parts.tolist(), "parts_cost": cost}
        for place, (interval, parts, cost) in enumerate(zip(rising.tolist(), names_at, costs, strict=True))
    ]
    details: RepairCycleDetails = {
        "breakdown": {"stops": lineup.stop_cost / rising[0], "parts": (lineup.costs / intervals).sum()},
        "unnested_cost": lineup.cost_rate(lineup.lives),
        "levels": levels,
    }
    if not is_multiple(rising[1:], rising[:-1]).all():
        return details  # levels that do not nest make no cycle
    multiples = [1]
    for ratio in (rising[1:] / rising[:-1]).tolist():
        multiples.append(multiples[-1] * round(ratio))
    for level, multiple, cost in zip(levels, multiples, lineup.stop_cost + np.cumsum(costs), strict=True):
        level["multiple"], level["cost"] = multiple, float(cost)
    return details | {"cycle_length": rising[-1], "stops_per_cycle": multiples[-1], "cycle": _cycle(levels)}


def _cycle(levels: list[RepairLevel]) -> list[Stop]:
    """The stops up to the first repair of the highest level. Each does the work of all the levels below its own."""
    stops: list[Stop] = []
    for count in range(1, min(levels[-1]["multiple"], MAX_LISTED_STOPS) + 1):
        level = next(level for level in reversed(levels) if count % level["multiple"] == 0)
        at = count // level["multiple"] * level["interval"]
        stops.append({"at": at, "level": level["level"], "cost": level["cost"]})
    return stops
