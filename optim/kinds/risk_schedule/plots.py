"""A risk schedule in charts."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from formulations.risk_schedule import RiskSchedule
from formulations.risk_schedule.results import RiskDetails
from optim.answers.drawing.risks import ranking_chart
from optim.answers.drawing.rows import first_of
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, GUIDE, MOST_SERIES, marker, series
from optim.answers.drawing.ticks import as_percent
from optim.answers.drawing.tree import tree_chart
from optim.answers.labels import in_time
from optim.answers.wording import duration, percent
from solvers.result import Result, details_in


def charts(problem: RiskSchedule, result: Result) -> Iterator[Chart]:
    details = details_in(result, problem)
    yield _survival(problem, details)
    yield ranking_chart([row["name"] for row in details["fmeca"]], details["fmeca"], "components")
    yield tree_chart(problem.fault_tree)
    if "top_event" in details:
        yield _top_event(problem, details["top_event"]["curve"])


def _survival(problem: RiskSchedule, details: RiskDetails) -> Chart:
    plans = {row["name"]: details["components"][row["name"]] for row in details["fmeca"][:MOST_SERIES]}
    lives = {name: problem.parts[name].life for name in plans}
    end = 1.25 * max(plan["interval"] or float(lives[name].isf(0.5)) for name, plan in plans.items())
    lowest = min([problem.reliability or 1, *(plan["survival"] if plan["interval"] else 0 for plan in plans.values())])
    bottom = max(1 - 2.5 * max(1 - lowest, 1e-6), 0)
    ages = end * np.linspace(0, 1, 160) ** 2

    def draw(sheet: Sheet) -> None:
        axes = sheet.axes(in_time("Age", problem), "Share surviving", height=230)
        for place, (name, plan) in enumerate(plans.items()):
            style = series(place)
            shape: dict[str, Any] = {"marker": marker(place), "markersize": 8, "markeredgecolor": "white"}
            sheet.line(axes, ages, lives[name].sf(ages), **style)
            if plan["interval"]:
                sheet.points(axes, plan["interval"], plan["survival"], color=style["color"], **shape)
            when = duration(plan["interval"], problem.units) if plan["interval"] else "at failure"
            sheet.key(f"{name}: {when}", Line2D([], [], **style, **(shape if plan["interval"] else {})))
        if problem.reliability:
            sheet.key(f"Least allowed: {as_percent(problem.reliability)}", axes.axhline(problem.reliability, **GUIDE))
        axes.set(xlim=(0, end), ylim=(bottom, 1 + (1 - bottom) / 50))
        sheet.ticks(axes.yaxis, as_percent)

    caption = "Each curve is the share of such components that reach an age. Its mark is where the plan replaces it."
    caption += first_of(len(plans), len(details["fmeca"]), "components", "those of highest risk")
    return Chart("Survival, with the intervals", caption, draw)


def _top_event(problem: RiskSchedule, curve: dict[str, list[float]]) -> Chart:
    def draw(sheet: Sheet) -> None:
        axes = sheet.axes(in_time("Time from new", problem), "Chance that it has occurred")
        for key, name, style in (("planned", "Under the plan", {"color": BLUE}), ("untouched", "Untouched", series(1))):
            sheet.line(axes, curve["times"], curve[key], f"{name}: {percent(curve[key][-1])} by the end", **style)
        axes.set(xlim=(0, curve["times"][-1]), ylim=(0, None))
        sheet.ticks(axes.yaxis, as_percent)

    return Chart("The top event over time", f"The top event is “{problem.fault_tree.top}”. Lower is better.", draw)
