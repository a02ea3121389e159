"""An age-replacement plan in charts."""

import math
from collections.abc import Iterator

import numpy as np

from formulations.age_replacement import AgeReplacement
from formulations.numerics.arrays import Floats
from formulations.reliability.hazard_shapes import steady_hazard
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, CURRENT, GUIDE, PALE_BLUE, PLAN
from optim.answers.labels import cost_rate, current_plan, failure_flow, in_time
from optim.answers.wording import duration
from solvers.result import Result, decision_in, details_in


def charts(problem: AgeReplacement, result: Result) -> Iterator[Chart]:
    current = current_plan(result, problem)
    plans = [
        ("This plan", decision_in(result, problem)["age"], result.objective, PLAN),
        *([("Current plan", current.decision["age"], current.objective, CURRENT)] if current else []),
    ]
    marks = [
        (f"{name}: {duration(age, problem.units)}", age, cost, style)
        for name, age, cost, style in plans
        if age is not None and cost is not None
    ]
    ages = [age for age in (problem.best.age, problem.best.local_minimum) if age and math.isfinite(age)]
    reach = 3 * max(ages) if ages else float(problem.life.ppf(0.95))
    end = max([reach, *(1.25 * age for _, age, _, _ in marks)])
    grid = np.union1d(np.linspace(0, end, 240)[1:], [*ages, *(age for _, age, _, _ in marks)])
    costs, never = problem.curve.cost_rate(grid), problem.curve.cost_rate_at(math.inf)
    near = details_in(result, problem).get("within_1_percent")

    def cost_curve(sheet: Sheet) -> None:
        axes = sheet.axes(in_time("Age at replacement", problem), cost_rate(problem))
        least = float(np.nanmin(costs))
        top = 1.15 * max([2 * least, min(never, 4 * least), *(cost for _, _, cost, _ in marks)])
        for label, age, cost, style in marks:
            sheet.points(axes, age, cost, label, **style)
        sheet.line(axes, grid, _in_view(costs, top), color=BLUE)
        if never < top:
            name = "Never replacing" if problem.repair == "minimal" else "Run to failure"
            sheet.key(name + (" (this plan)" if plans[0][1] is None else ""), axes.axhline(never, **GUIDE))
        if near and near["low"] is not None and near["low"] < end:
            band = axes.axvspan(near["low"], min(near["high"] or end, end), color=PALE_BLUE, linewidth=0, zorder=0)
            sheet.key("Within 1% of the least cost", band)
        axes.set(xlim=(0, end), ylim=(-top / 40 if never < top / 40 else 0, top if 0 < top < math.inf else 1))

    def flow(sheet: Sheet) -> None:
        hazards = steady_hazard(problem.life, grid)
        up, span = failure_flow(problem, hazards[len(grid) // 10 :].max())
        axes, hazards = sheet.axes(in_time("Age", problem), up, height=180), span * hazards
        marked = [(label, age, hazards[grid.searchsorted(age)], style) for label, age, _, style in marks]
        seen = np.append(hazards[grid > end / 30], [hazard for _, _, hazard, _ in marked])
        top = 1.1 * seen[np.isfinite(seen)].max(initial=0) or 1
        for label, age, hazard, style in marked:
            sheet.points(axes, age, hazard, label, **style)
        sheet.line(axes, grid, _in_view(hazards, top), color=BLUE)
        axes.set(xlim=(0, end), ylim=(0, top))

    caption = "Replacing early spends on parts, and replacing late on failures."
    yield Chart("Cost against the age at replacement", caption, cost_curve)
    caption = "The rate at which parts of each age fail (the hazard). Replacing early can pay only where it rises."
    yield Chart("The failure flow", caption, flow)


def _in_view(values: Floats, top: float) -> Floats:
    return np.minimum(values, 100 * top)
