"""A delay-time plan in charts."""

from collections.abc import Iterator

import numpy as np
from matplotlib.patches import Patch

from formulations.delay_time import DelayTime
from formulations.numerics.arrays import Floats
from optim.answers.drawing.rows import bars
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, CURRENT, GUIDE, PLAN, series
from optim.answers.drawing.ticks import as_percent
from optim.answers.labels import cost_rate, current_plan, in_time
from optim.answers.wording import duration, number, percent
from solvers.result import Result, decision_in, details_in

_INTERVALS, _THRESHOLDS = 70, 60
# How far above the least cost each shade reaches. They differ in lightness alone.
_SHADES = {0.01: "#0b4f7c", 0.05: "#2f81b7", 0.1: "#6badd6", 0.25: "#a9cfe8", 0.5: "#d6e8f4", np.inf: "#f3f6f9"}
_OUTCOMES = {"minor": "Minor repair", "severe": "Severe repair", "failure": "Failure"}


def charts(problem: DelayTime, result: Result) -> Iterator[Chart]:
    plans = [decision_in(result, problem), *([current.decision] if (current := current_plan(result, problem)) else [])]
    grid, intervals = problem.grid, _intervals(problem, result, [plan["interval"] for plan in plans])
    own = [plan["threshold"] for plan in plans]
    thresholds = np.union1d(np.geomspace(1, max(grid.thresholds[-1], *own, 2), _THRESHOLDS).round().astype(int), own)
    costs = np.array([problem.cost_rates(each, thresholds.tolist()) for each in intervals.tolist()])
    if costs.min() > 0:
        yield _landscape(problem, result, intervals, thresholds, costs)
    yield _along_interval(problem, result, intervals, costs[:, thresholds.searchsorted(own[0])], costs[:, 0])
    names, shares = list(_OUTCOMES.values()), [details_in(result, problem)["probabilities"][key] for key in _OUTCOMES]
    notes = [percent(share) if share >= 1e-4 or not share else "under 0.01%" for share in shares]
    yield Chart(
        "How a cycle ends",
        "Every repair or failure renews the machine, and starts the next cycle.",
        lambda sheet: bars(sheet, names, shares, "Share of cycles", notes, whole=1, label=as_percent),
    )


def _intervals(problem: DelayTime, result: Result, marked: list[float]) -> Floats:
    """Around an optimum. Any other plan may be far from the best, so the range that a search would cover is added."""
    own, longest = marked[0], problem.grid.interval(problem.grid.multiples[-1])
    ends = [own / 6, max(min(longest, 4 * own), 1.5 * own), *marked]
    if result.status != "optimal":
        ends += [longest / 50, longest]
    return np.union1d(np.geomspace(min(ends), max(ends), _INTERVALS), marked)


def _scale(values: np.ndarray) -> str:
    return "log" if values[-1] > 100 * values[0] else "linear"


def _landscape(problem: DelayTime, result: Result, intervals: Floats, thresholds: np.ndarray, costs: Floats) -> Chart:
    excess = costs.T / costs.min() - 1

    def draw(sheet: Sheet) -> None:
        axes = sheet.axes(in_time("Inspection interval T", problem), "Threshold D (inspections)", height=250)
        levels = [-1, *list(_SHADES)[:-1], max(excess.max(), 1)]
        axes.contourf(intervals, thresholds, excess, levels, colors=list(_SHADES.values()))
        axes.set(xscale=_scale(intervals), yscale=_scale(thresholds))
        sheet.ticks(axes.yaxis, whole=True)
        current = current_plan(result, problem)
        for name, plan, style in (
            ("This", decision_in(result, problem), PLAN),
            ("Current", current and current.decision, CURRENT),
        ):
            if plan:
                label = f"{name} plan: T = {number(plan['interval'])}, D = {plan['threshold']:,}"
                sheet.points(axes, plan["interval"], plan["threshold"], label, **style)
        for reach, shade in _SHADES.items():
            label = f"Within {percent(reach)}" if reach < np.inf else "Dearer still"
            sheet.key(label, Patch(facecolor=shade, linewidth=0))

    caption = (
        "The darker, the nearer to the least cost on this map. A minor defect waits until inspection D. "
        "A wide dark area means that the plan can be moved to suit the calendar at little cost."
    )
    return Chart("Cost over interval and threshold", caption, draw)


def _along_interval(problem: DelayTime, result: Result, intervals: Floats, costs: Floats, at_once: Floats) -> Chart:
    decision = decision_in(result, problem)
    interval, threshold, cost = decision["interval"], decision["threshold"], result.objective or 0.0
    never = problem.run_to_failure_cost

    def draw(sheet: Sheet) -> None:
        axes = sheet.axes(in_time("Inspection interval T", problem), cost_rate(problem))
        sheet.points(axes, interval, cost, f"This plan: {duration(interval, problem.units)}", **PLAN)
        sheet.line(axes, intervals, costs, f"D = {threshold:,}", color=BLUE, zorder=3)
        if threshold > 1:
            sheet.line(axes, intervals, at_once, "D = 1: repair at once", **series(1))
        top = 1.1 * max(1.7 * cost, min(max(never, at_once.min()), 4 * cost))
        if never < top:
            sheet.key("Run to failure", axes.axhline(never, **GUIDE))
        axes.set(xscale=_scale(intervals), xlim=(intervals[0], intervals[-1]), ylim=(0, top or 1))

    return Chart("Cost against the interval", "Short intervals spend on inspections, and long ones on failures.", draw)
