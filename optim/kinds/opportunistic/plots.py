"""An opportunistic plan in charts."""

import math
from collections.abc import Iterator

import numpy as np

from formulations.numerics.streams import random_stream
from formulations.opportunistic import Opportunistic
from formulations.opportunistic.paths import sample_paths
from optim.answers.drawing.rows import bars, first_of
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, GREEN, INK, ORANGE, PALE_BLUE, PLAN, RED
from optim.answers.labels import cost_rate, in_time
from optim.answers.wording import number
from optim.kinds.opportunistic.surroundings import surroundings_chart
from optim.kinds.opportunistic.text import CAUSES
from solvers.result import Profile, Result, additions_in, decision_in, details_in

_MOST_PATHS, _MOST_INSPECTIONS = 4, 600
_ACTIONS = {
    "preventive": ("Replaced preventively", {"color": ORANGE, "marker": "o", "markersize": 7}),
    "opportunistic": ("Replaced opportunistically", {"color": GREEN, "marker": "D", "markersize": 6.5}),
    "corrective": ("Failed", {"color": RED, "marker": "X", "markersize": 9}),
}


def charts(problem: Opportunistic, result: Result) -> Iterator[Chart]:
    if (profile := additions_in(result).get("profile")) is not None:
        yield _whole_range(problem, result, profile)
    yield surroundings_chart(problem, result)
    spent = sorted(details_in(result, problem)["breakdown"].items(), key=lambda pair: -pair[1])
    names, costs = [CAUSES[cause].capitalize() for cause, _ in spent], [cost for _, cost in spent]
    yield Chart(
        "Where the cost goes",
        "The long-run cost by cause. Downtime is the time to remove and replace components.",
        lambda sheet: bars(sheet, names, costs, cost_rate(problem), [number(cost, 3) for cost in costs]),
    )
    yield _wear_paths(problem, result)


def _whole_range(problem: Opportunistic, result: Result, profile: Profile) -> Chart:
    intervals, costs = np.array(profile["values"]), np.array(profile["objectives"], dtype=float)
    lowest, cost = float(np.nanmin(costs)), result.objective or 0.0

    def draw(sheet: Sheet) -> None:
        axes = sheet.axes(in_time("Interval", problem), cost_rate(problem))
        sheet.points(axes, decision_in(result, problem)["interval"], cost, "This plan", **PLAN)
        marks = {"marker": "o", "markersize": 3} if problem.step else {}
        sheet.line(axes, intervals, costs, "Best cost found", color=BLUE, **marks)
        for low, high in profile["within_1_percent"]:
            sheet.key("Within 1% of the best", axes.axvspan(low, high, color=PALE_BLUE, zorder=0))
        low, high = min(lowest, cost), max(min(float(np.nanmax(costs)), 1.6 * lowest), 1.05 * cost)
        axes.set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low) or 1)

    caption = (
        "Each interval has the wear levels that suit it, from a short search, so the line may lie a little too high. "
        "Steady wear makes a dip just under each whole fraction of a component's life."
    )
    return Chart("Best cost at each interval", caption, draw)


def _wear_paths(problem: Opportunistic, result: Result) -> Chart:
    machine, rule = problem.machine, problem.wear_rule(decision_in(result, problem))
    rows = details_in(result, problem)["components"]
    spent = machine.preventive_cost * np.array([row["preventive_rate"] + row["opportunistic_rate"] for row in rows])
    spent += machine.corrective_cost * np.array([row["corrective_rate"] for row in rows])
    shown = np.argsort(-spent, kind="stable")[:_MOST_PATHS]
    inspections = min(max(math.ceil(5 * np.median(machine.mean_life[shown]) / rule.interval), 8), _MOST_INSPECTIONS)
    steps = min(_MOST_INSPECTIONS // inspections, 16)
    paths = sample_paths(machine, rule, inspections, steps, random_stream(result.seed, "sample paths"))

    def draw(sheet: Sheet) -> None:
        titles = [f"Component {machine.names[row]}" for row in shown]
        panels = sheet.panels(titles, in_time("Time from new", problem), "Wear (as measured)", columns=2, height=125)
        for axes, row in zip(panels, shown, strict=True):
            limit, wear = machine.limit[row], paths.wear[:, :, row]
            sheet.line(axes, paths.times.ravel(), wear.ravel(), color=BLUE, linewidth=1.1, zorder=3)
            sheet.key("Wear limit", axes.axhline(limit, color=INK, linewidth=1))
            if 0 <= rule.preventive[row] < limit:
                sheet.key("Preventive level", axes.axhline(rule.preventive[row], color=ORANGE, linestyle="--", lw=1.3))
            if 0 <= rule.opportunistic[row] < min(rule.preventive[row], limit):
                level = axes.axhline(rule.opportunistic[row], color=GREEN, linestyle=":", linewidth=1.5)
                sheet.key("Opportunistic level", level)
            for action, (label, style) in _ACTIONS.items():
                if (taken := paths.actions[:, row] == action).any():
                    sheet.points(axes, paths.times[taken, -1], wear[taken, -1], label, **style)
            axes.set(xlim=(0, paths.times[-1, -1]), ylim=(min(wear.min(), 0), 1.08 * max(limit, wear.max())))

    caption = f"One simulated machine over {inspections} inspections. It shows how the rule acts, and is no forecast."
    caption += first_of(len(shown), len(machine.names), "components", "those on whose parts most is spent")
    return Chart("Sample wear paths", caption, draw)
