"""The report of `sweep`."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from formulations.numerics.arrays import Floats
from formulations.problem import Problem
from optim.answers.drawing.rows import first_of
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import series
from optim.answers.labels import in_time
from optim.comparison.sizes import TRIMMED
from optim.comparison.sweep_points import Sweep, SweepPoint
from optim.comparison.sweep_text import summarise_sweep
from optim.kinds.summary import answer_of
from optim.reports.inputs import input_tables
from optim.reports.page import Page
from optim.reports.sweep_grid import SweepGrid, grid_of

_MOST_PLAN_KEYS = 6


def page_of(sweep: Sweep) -> Page:
    problem = sweep.original.problem
    return Page(
        subject="Sensitivity sweep",
        name=problem.name,
        description=problem.description,
        summary=summarise_sweep(sweep),
        charts=list(_charts(sweep)),
        inputs=input_tables(problem),
        run=[("Instance hash", problem.sha256)],
    )


def _charts(sweep: Sweep) -> Iterator[Chart]:
    grid = grid_of(sweep)
    points = [point for line in grid.lines.values() for point in line]
    if np.isfinite(_figures(points, "")).any():
        yield _cost_chart(sweep, grid)
    if any(value is not None for point in points for value in point.plan.values()):
        yield _plan_chart(sweep, grid)


def _figure(point: SweepPoint, prefix: str) -> float | None:
    figures = point.figures
    return None if figures.get(f"{prefix}status") == "infeasible" else figures[f"{prefix}objective"]


def _figures(points: Sequence[SweepPoint], prefix: str) -> Floats:
    return np.array([_figure(point, prefix) for point in points], dtype=float)


def _measure(sweep: Sweep) -> str:
    """What the kind calls its objective, with the unit."""
    for point in (sweep.original, *sweep.points):
        result = point.result
        if result and TRIMMED not in result.details and (score := answer_of(point.problem, result).objective):
            return f"{score.measure} ({score.unit})" if score.unit else score.measure
    return "Objective"


def _cost_chart(sweep: Sweep, grid: SweepGrid) -> Chart:
    up = _measure(sweep)

    def draw(sheet: Sheet) -> None:
        axes = sheet.axes(grid.label, up)
        for place, (setting, points) in enumerate(grid.lines.items()):
            best, errors = _figures(points, ""), np.array([point.figures["std_error"] or 0 for point in points])
            grid.draw(sheet, axes, points, best, setting or "Best plan at each value", place)
            if errors.any():
                x = grid.places(points, place)
                axes.vlines(x, best - 2 * errors, best + 2 * errors, color=series(place)["color"], linewidth=1)
        if len(grid.lines) == 1:
            for place, (label, prefix) in enumerate((("Original plan, kept", "kept_"), ("Baseline", "baseline_")), 1):
                if np.isfinite(values := _figures(points, prefix)).any():
                    grid.draw(sheet, axes, points, values, label, place)
        grid.frame(sheet, axes, sheet.width)

    caption = "The best plan is found again at each value. A gap is a value with no feasible plan."
    if len(grid.lines) == 1:
        caption += " The distance to the original plan is the loss from not planning again."
    if any(point.figures["std_error"] for point in sweep.points):
        caption += " Upright strokes reach two standard errors each way."
    title = "Cost" if sweep.original.problem.sense == "minimize" else "Objective"
    return Chart(f"{title} against {grid.key}", caption + grid.left_out, draw)


def _plan_chart(sweep: Sweep, grid: SweepGrid) -> Chart:
    plans = [[point.plan for point in line] for line in grid.lines.values()]
    values: dict[str, set[Any]] = {}
    for plan in chain.from_iterable(plans):
        for key, value in plan.items():
            values.setdefault(key, set()).add(value)
    shown = (
        sorted(values, key=lambda key: -len(values[key]))[:_MOST_PLAN_KEYS]
        if len(values) > _MOST_PLAN_KEYS
        else list(values)
    )

    def draw(sheet: Sheet) -> None:
        height, titles = 130 if shown[1:] else 190, [key.partition(".")[2] for key in shown]
        for axes, key in zip(sheet.panels(titles, grid.label, "", columns=2, height=height), shown, strict=True):
            sheet.measure(axes.yaxis, height, _plan_label(key.partition(".")[0], sweep.original.problem))
            sheet.ticks(axes.yaxis, whole=all(isinstance(value, int) for value in values[key]))
            for place, (setting, line) in enumerate(grid.lines.items()):
                grid.draw(sheet, axes, line, np.array([plan.get(key) for plan in plans[place]], float), setting, place)
            grid.frame(sheet, axes, sheet.width / (1 if sheet.narrow else min(len(shown), 2)))
            numbers = [0, *filter(None, values[key])]
            axes.set_ylim(1.1 * min(numbers), 1.1 * max(numbers) or 1)

    caption = "Each number of the best plan. A gap is a value with no plan, or at which the part runs to failure."
    caption += first_of(len(shown), len(values), "numbers", "those that change most often")
    return Chart(f"The plan against {grid.key}", caption + grid.left_out, draw)


def _plan_label(key: str, problem: Problem) -> str:
    if key in ("interval", "intervals", "age"):
        return in_time(key.removesuffix("s").capitalize(), problem)
    return key.replace("_", " ").capitalize()
