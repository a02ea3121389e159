"""An alarm threshold in charts."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from matplotlib.patches import Rectangle

from formulations.sensor_alarm import SensorAlarm
from formulations.sensor_alarm.problem import Curves
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, FONT_SIZE, GREY, GUIDE, INK, PALE_BLUE, PLAN, series
from optim.answers.drawing.ticks import as_percent
from optim.answers.wording import number, probability
from optim.kinds.sensor_alarm.timeline import timeline_chart
from solvers.result import Result, decision_in, details_in

_ACROSS = "Alarm threshold (probability of a fault)"
_WRONG = "#fbe4d3"


def charts(problem: SensorAlarm, result: Result) -> Iterator[Chart]:
    decision = decision_in(result, problem)
    threshold, persistence = decision["threshold"], decision.get("persistence", 1)
    curves = problem.curves(persistence)
    yield _cost(problem, curves, threshold, result.objective or 0.0)
    yield _precision_and_recall(curves, threshold)
    yield _confusion(problem, details_in(result, problem)["confusion_matrix"])
    yield timeline_chart(problem, threshold, persistence)


def _cost(problem: SensorAlarm, curves: Curves, threshold: float, cost: float) -> Chart:
    name, baseline = min(("Always", curves.cost[0]), ("Never", curves.cost[-1]), key=lambda pair: pair[1])

    def draw(sheet: Sheet) -> None:
        axes = sheet.axes(_ACROSS, f"Cost ({f'{problem.units.cost} per reading'.lstrip()})")
        sheet.points(axes, threshold, cost, f"This threshold: {probability(threshold)}", **PLAN)
        sheet.line(axes, curves.thresholds, curves.cost, "On unseen blocks", color=BLUE, zorder=3)
        sheet.line(axes, curves.thresholds, curves.search_cost, "In the search", **series(1), linewidth=1.3)
        sheet.key(f"{name} alarming", axes.axhline(baseline, **GUIDE))
        axes.set(xlim=(0, 1), ylim=(0, 1.3 * max(baseline, cost, curves.search_cost.min()) or 1))

    caption = (
        "A low threshold raises false alarms, and a high one misses faults. A search sees one set of blocks of time "
        "and is judged on another, so its choice need not be the lowest point of the solid line."
    )
    return Chart("Cost against the threshold", caption, draw)


def _precision_and_recall(curves: Curves, threshold: float) -> Chart:
    def draw(sheet: Sheet) -> None:
        axes = sheet.axes(_ACROSS, "Share", height=190)
        sheet.line(axes, curves.thresholds, curves.precision, "Precision: alarms that are right", color=BLUE)
        sheet.line(axes, curves.thresholds, curves.recall, "Recall: faulty readings caught", **series(1))
        sheet.key("This threshold", axes.axvline(threshold, **GUIDE))
        axes.set(xlim=(0, 1), ylim=(0, 1.03))
        sheet.ticks(axes.yaxis, as_percent)

    return Chart("Precision and recall", "Counted by readings, on the blocks that the forest never saw.", draw)


def _confusion(problem: SensorAlarm, matrix: dict[str, int]) -> Chart:
    cells = {
        (0, 0): ("true_positive", "caught"),
        (0, 1): ("false_negative", "missed"),
        (1, 0): ("false_positive", "false alarms"),
        (1, 1): ("true_negative", "rightly quiet"),
    }

    def draw(sheet: Sheet) -> None:
        axes = sheet.canvas(146)
        columns, rows = list(pairwise(np.linspace(62, min(sheet.width - 8, 420), 3))), [(22, 84), (84, 146)]
        for (left, right), heading in zip(columns, ("Alarm", "No alarm"), strict=True):
            axes.text((left + right) / 2, 10, heading, ha="center", va="center", fontsize=FONT_SIZE, color=GREY)
        for (top, bottom), heading in zip(
            rows, ("Fault, or\none due" if problem.record.lead else "Fault", "Normal"), strict=True
        ):
            axes.text(0, (top + bottom) / 2, heading, va="center", fontsize=FONT_SIZE, color=GREY)
        for (row, column), (key, meaning) in cells.items():
            (left, right), (top, bottom) = columns[column], rows[row]
            fill = PALE_BLUE if row == column else _WRONG
            axes.add_artist(Rectangle((left + 2, top), right - left - 4, bottom - top - 4, facecolor=fill, linewidth=0))
            for drop, text, size in ((22, number(matrix[key]), 16), (42, meaning, FONT_SIZE)):
                axes.text((left + right) / 2, top + drop, text, ha="center", va="center", fontsize=size, color=INK)

    caption = f"What this threshold does with the {number(sum(matrix.values()))} readings of the unseen blocks."
    return Chart("The confusion matrix", caption, draw)
