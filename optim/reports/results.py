"""The report of `solve` and `evaluate`."""

import dataclasses
from typing import Literal

import numpy as np

from formulations.problem import Problem
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import FONT_SIZE, INK, LINE_HEIGHT
from optim.answers.plan_answer import proved_gap
from optim.answers.summary import Summary
from optim.answers.wording import counted, number
from optim.kinds import kind_of
from optim.kinds.summary import answer_of
from optim.reports.inputs import input_tables
from optim.reports.page import Page
from solvers.result import Result

_ENDINGS = {
    "time_limit": "ended by the time limit, so a repeat may get further or less far",
    "max_evaluations": "ended by the limit on evaluations",
    "callback": "stopped by the calling program, so a repeat may get further",
    "interrupt": "interrupted, so a repeat may get further",
}


def result_charts(problem: Problem, result: Result) -> list[Chart]:
    if result.decision is None:
        return []
    with np.errstate(all="ignore"):
        return list(kind_of(problem).charts(problem, result))


def in_words(summary: Summary) -> Chart:
    """The figure for an answer with nothing to plot."""

    def draw(sheet: Sheet) -> None:
        reasons = [*summary.facts, *summary.warnings][:5] or ["There is nothing to plot."]
        text = "\n".join(sheet.wrap(reason, sheet.width - 20, 6) for reason in reasons)
        axes = sheet.canvas(LINE_HEIGHT * (text.count("\n") + 2))
        axes.text(0, 4, text, va="top", fontsize=FONT_SIZE, color=INK)

    return Chart(summary.headline, "", draw)


def page_of_result(problem: Problem, result: Result, command: str | None) -> Page:
    answer = answer_of(problem, result)
    summary, more = answer.remainder(), kind_of(problem).tables(problem, result) if result.decision else ()
    status, tone = _status(result, answer.disputed)
    if answer.doubts and tone == "good":
        status, tone = f"{status} for a fit in doubt", "plain"
    page = Page(
        subject=problem.kind.replace("-", " ").capitalize(),
        name=problem.name,
        description=problem.description,
        status=status,
        tone=tone,
        figures=answer.figures(),
        faults=answer.faults(),
        summary=dataclasses.replace(summary, tables=[*summary.tables, *more]),
        charts=result_charts(problem, result),
        inputs=input_tables(problem),
        command=command or _python_call(result),
        run=run_of(result),
    )
    return page if command else dataclasses.replace(page, how_to_repeat="Run this in Python, with the same problem.")


def _python_call(result: Result) -> str:
    """For a result that no command line made."""
    if result.solver == "given":
        return f"optim.evaluate(problem, decision, seed={result.seed})"
    keys = {"solver": result.solver, "seed": result.seed, **result.budget, "options": result.options or None}
    keys["cross_check"] = "cross_check" in result.details or None
    return f"optim.solve(problem, {', '.join(f'{key}={value!r}' for key, value in keys.items() if value is not None)})"


def _status(result: Result, disputed: bool) -> tuple[str, Literal["good", "plain", "bad"]]:
    if result.decision is None:
        return "Infeasible" if result.status == "infeasible" else "No plan found", "bad"
    if result.status == "infeasible":
        return "Infeasible: breaks a constraint", "bad"
    if disputed:
        return "The cross-check disagrees", "bad"
    if result.status == "optimal":
        return "Proved optimal", "good"
    if gap := proved_gap(result):
        return gap.capitalize(), "plain"
    return "The plan as given" if result.solver == "given" else "Not proved optimal", "plain"


def run_of(result: Result) -> list[tuple[str, str]]:
    options = ", ".join(f"{key} = {value}" for key, value in result.options.items())
    effort = f"{counted(round(result.evaluations), 'evaluation')} in {number(result.seconds, 2)} s"
    searched = [
        ("Solver", f"{result.solver} ({options})" if options else result.solver),
        ("Search", "; ".join(filter(None, (effort, _ENDINGS.get(result.stopped_by))))),
    ]
    changed = ", ".join(f"{key} = {value}" for key, value in result.overrides.items())
    return [
        *(searched if result.solver != "given" else []),
        *([("Overrides", changed)] if changed else []),
        ("Seed", str(result.seed)),
        ("Instance hash", result.instance_sha256),
    ]
