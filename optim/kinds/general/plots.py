"""Charts for a problem that has none of its own. They never call its objective, which may be slow."""

from collections.abc import Iterator

import numpy as np

from formulations.problem import Problem
from optim.answers.drawing.rows import MOST_ROWS, first_of, named_rows, spans
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, PLAN, WASH
from optim.answers.wording import number
from solvers.result import Result


def charts(problem: Problem, result: Result) -> Iterator[Chart]:
    decision = result.decision or {}
    variables = [variable for variable in problem.space() or () if variable.name in decision]

    def places(sheet: Sheet) -> None:
        shown = variables[:MOST_ROWS]
        names = [f"{v.name} ({number(v.low)} to {number(v.high)})" for v in shown]
        notes = [number(decision[v.name]) for v in shown]
        axes, middles = named_rows(sheet, names, "Place in the range, on the variable's scale", notes)
        spans(axes, [(0, 1)] * len(shown), middles, WASH)
        sheet.points(axes, [v.to_unit(decision[v.name]) for v in shown], middles, **PLAN)
        axes.set_xlim(0, 1)
        sheet.named_ticks(axes.xaxis, {0: "lowest", 1: "highest"})

    def progress(sheet: Sheet) -> None:
        evaluations, _, objectives = np.array(result.history, dtype=float).T
        axes = sheet.axes("Evaluations", "Best objective so far")
        x, y = np.append(evaluations, result.evaluations), np.append(objectives, objectives[-1])
        sheet.line(axes, x, y, color=BLUE, drawstyle="steps-post")
        sheet.points(axes, x[-2], y[-1], f"Best: {number(y[-1], 6)}", **PLAN)
        sheet.ticks(axes.xaxis, whole=True)

    if variables:
        caption = "A value at an end of its range may be held back by that bound."
        yield Chart("The decision", caption + first_of(MOST_ROWS, len(variables), "variables"), places)
    if result.history:
        yield Chart(
            "The search", "A long flat end suggests, but does not prove, that little is left to gain.", progress
        )
