"""The report of `sweep`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from formulations.lifetimes import Floats
from optim.comparison.grid import setting_in_words
from optim.comparison.sweep_points import Sweep, SweepPoint
from optim.comparison.sweep_text import summarise_sweep
from optim.reports.drawing.rows import first_of
from optim.reports.drawing.sheet import Chart, Sheet
from optim.reports.drawing.style import GUIDE, MOST_SERIES, marker, series
from optim.reports.inputs import input_tables
from optim.reports.labels import cost_rate, in_time
from optim.reports.page import Page
from optim.reports.repeat import running_command
from optim.reports.results import key_figures
from optim.summary import summarise

ANSWERS = Sweep
_MOST_PLAN_KEYS, _MOST_MARKED = 6, 40


@dataclass(frozen=True)
class _Grid:
    """One key along the axis, and a line for each setting of the others. Values that are not numbers get `names`."""

    key: str
    label: str
    names: list[str]
    lines: dict[str, list[SweepPoint]]
    left_out: str

    def draw(self, sheet: Sheet, axes: Axes, points: Sequence[SweepPoint], y: Floats, label: str, **style: Any) -> None:
        values = [point.values[self.key] for point in points]
        x = [self.names.index(str(value)) + 1 for value in values] if self.names else values
        size = 5.5 if len(points) <= _MOST_MARKED else 0
        sheet.line(axes, x, y, label, markersize=size, **style | ({"linestyle": "none"} if self.names else {}))
        if self.names:
            axes.set_xlim(0.5, len(self.names) + 0.5)
            room = (sheet.width / axes.get_gridspec().ncols - 70) / len(self.names) - 14  # type: ignore[union-attr]
            labels = [sheet.wrap(name, max(room, 60), 3) for name in self.names]
            sheet.named_ticks(axes.xaxis, dict(enumerate(labels, 1)))
        elif min(x) > 0 and max(x) > 30 * min(x):
            axes.set_xscale("log")


def page_of(sweep: Sweep) -> Page:
    problem = sweep.original.problem
    return Page(
        subject="Sensitivity sweep",
        name=problem.name,
        description=problem.description,
        summary=summarise_sweep(sweep),
        charts=list(_charts(sweep)),
        inputs=input_tables(problem),
        command=running_command(),
        run=[("Instance hash", problem.sha256)],
    )


def _charts(sweep: Sweep) -> Iterator[Chart]:
    grid = _grid(sweep)
    points = [point for line in grid.lines.values() for point in line]
    if np.isfinite(_figures(points, "")).any():
        yield _cost_chart(sweep, grid, next(point for point in points if _figure(point, "") is not None))
        yield _plan_chart(sweep, grid, points)


def _grid(sweep: Sweep) -> _Grid:
    values = {key: [point.values[key] for point in sweep.points] for key in (*sweep.vary, *sweep.scale)}
    numeric = {key for key, each in values.items() if all(type(value) in (int, float) for value in each)}
    distinct = {key: list(dict.fromkeys(map(str, each))) for key, each in values.items()}
    key = max(values, key=lambda key: (key in numeric and len(distinct[key]) > 1, len(distinct[key])))
    lines: dict[str, list[SweepPoint]] = {}
    for point in sweep.points:
        others = {name: value for name, value in point.values.items() if name != key}
        lines.setdefault(setting_in_words(others, sweep.scale), []).append(point)
    if key in numeric:
        for line in lines.values():
            line.sort(key=lambda point: point.values[key])
    kept = [list(lines)[round(place)] for place in np.linspace(0, len(lines) - 1, min(len(lines), MOST_SERIES))]
    label = f"{key} (times its value as given)" if key in sweep.scale else key
    left_out = first_of(len(kept), len(lines), "settings of the other keys")
    return _Grid(key, label, [] if key in numeric else distinct[key], {name: lines[name] for name in kept}, left_out)


def _figure(point: SweepPoint, prefix: str) -> float | None:
    figures = point.figures
    return None if figures.get(f"{prefix}status") == "infeasible" else figures[f"{prefix}objective"]


def _figures(points: Sequence[SweepPoint], prefix: str) -> Floats:
    return np.array([_figure(point, prefix) for point in points], dtype=float)


def _cost_chart(sweep: Sweep, grid: _Grid, solved: SweepPoint) -> Chart:
    assert solved.result is not None
    score = key_figures(summarise(solved.problem, solved.result).facts[:1])
    up = cost_rate(solved.problem)
    if score:
        up = f"{score[0].label} ({score[0].unit})" if score[0].unit else score[0].label

    def draw(sheet: Sheet) -> None:
        axes = sheet.axes(grid.label, up)
        for place, (setting, points) in enumerate(grid.lines.items()):
            best, errors = _figures(points, ""), np.array([p.figures["std_error"] or 0 for p in points])
            style = series(place) | {"marker": marker(place), "zorder": 3}
            grid.draw(sheet, axes, points, best, setting or "Best plan at each value", **style)
            if errors.any():
                x = np.asarray(axes.lines[-1].get_xdata())
                axes.vlines(x, best - 2 * errors, best + 2 * errors, color=style["color"], linewidth=1)
        if len(grid.lines) == 1:
            others = {"Original plan, kept": ("kept_", series(1)), "Baseline": ("baseline_", GUIDE)}
            for place, (label, (prefix, style)) in enumerate(others.items(), 1):
                if np.isfinite(values := _figures(points, prefix)).any():
                    grid.draw(sheet, axes, points, values, label, marker=marker(place), **style)

    caption = "The best plan is found again at each value. A gap is a value with no feasible plan."
    if len(grid.lines) == 1:
        caption += " The distance to the original plan's line is the loss from not planning again."
    if solved.result.std_error:
        caption += " Upright strokes reach two standard errors each way."
    title = "Cost" if sweep.original.problem.sense == "minimize" else "Objective"
    return Chart(f"{title} against {grid.key}", caption + grid.left_out, draw)


def _plan_chart(sweep: Sweep, grid: _Grid, points: list[SweepPoint]) -> Chart:
    plans = {id(point): point.plan for point in points}
    keys = list(dict.fromkeys(key for plan in plans.values() for key in plan))

    def values(key: str) -> set[Any]:
        return {plan[key] for plan in plans.values() if key in plan}

    shown = sorted(keys, key=lambda key: -len(values(key)))[:_MOST_PLAN_KEYS] if len(keys) > _MOST_PLAN_KEYS else keys

    def draw(sheet: Sheet) -> None:
        panels = sheet.panels(shown, grid.label, "", columns=2, height=120 if len(shown) > 1 else 190)
        for axes, key in zip(panels, shown, strict=True):
            timed = key.partition(".")[0] in ("interval", "intervals", "age")
            sheet.measure(axes.yaxis, 120, in_time("Value", sweep.original.problem) if timed else "Value")
            sheet.ticks(axes.yaxis, whole=all(isinstance(value, int) for value in values(key)))
            for place, (setting, line) in enumerate(grid.lines.items()):
                y = np.array([plans[id(point)].get(key) for point in line], dtype=float)
                grid.draw(sheet, axes, line, y, setting, marker=marker(place), **series(place))
            axes.update_datalim([(axes.get_xlim()[1], 0)], updatex=False)
            axes.autoscale_view(scalex=False)
            axes.set_ylim(bottom=min(0, axes.dataLim.y0))

    caption = "Each number of the best plan. A gap is a value with no plan, or at which the part runs to failure."
    caption += first_of(len(shown), len(keys), "numbers", "those that change most often")
    return Chart(f"The plan against {grid.key}", caption + grid.left_out, draw)
