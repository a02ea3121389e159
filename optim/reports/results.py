"""The report of `solve` and `evaluate`."""

import dataclasses
import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from formulations.problem import Problem
from optim.answers.drawing.sheet import Chart
from optim.answers.summary import summarise
from optim.answers.wording import counted, number
from optim.kinds import facet
from optim.reports import general
from optim.reports.inputs import input_tables
from optim.reports.page import KeyFigure, Page
from optim.reports.repeat import python_call, running_command
from solvers.result import Result

# The sentences with which a Summary opens. One that has another form stays a sentence.
_SCORE = re.compile(r"([^:]+): (unbounded|\S+(?: ± \S+)?) ?(.*) \(([^()]*)\)\.", re.DOTALL)
_SAVING = re.compile(r"(Against [^:(]+?)(?: \(([^()]*)\))?: (.*)\.")
_FAULT = re.compile(r"Infeasible|Cross-check by .*: DISAGREES")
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
        return list((facet(problem.kind, "plots") or general).charts(problem, result))


def page_of_result(problem: Problem, result: Result) -> Page:
    summary, plots = summarise(problem, result), facet(problem.kind, "plots")
    figures = key_figures(summary.facts) if result.decision else []
    rest = summary.facts[len(figures) :]
    faults = [fact for fact in rest if not result.decision or _FAULT.match(fact)]
    facts = [fact for fact in rest if fact not in faults]
    more = plots.tables(problem, result) if plots and hasattr(plots, "tables") and result.decision else []
    status, tone = _status(result)
    command = running_command(seed=result.seed, solver=result.solver)
    page = Page(
        subject=problem.kind.replace("-", " ").capitalize(),
        name=problem.name,
        description=problem.description,
        status=status,
        tone=tone,
        figures=figures,
        faults=[fault.removeprefix("Infeasible: ") for fault in faults],
        summary=dataclasses.replace(summary, facts=facts, tables=[*summary.tables, *more]),
        charts=result_charts(problem, result),
        inputs=input_tables(problem),
        command=command or python_call(result),
        run=_run(result),
    )
    return page if command else dataclasses.replace(page, how_to_repeat="Run this in Python, with the same problem.")


def key_figures(facts: Sequence[str]) -> list[KeyFigure]:
    """The score and the savings with which a result's facts open, in the terminal's own words."""
    if not facts or not (score := _SCORE.fullmatch(facts[0])):
        return []
    figures = [KeyFigure(*score.groups())]
    for saving in map(_SAVING.fullmatch, facts[1:]):
        if saving is None:
            break
        figures.append(KeyFigure(saving[1], saving[3], note=f"from {saving[2]} {score[3]}" if saving[2] else ""))
    return figures


def _status(result: Result) -> tuple[str, Literal["good", "plain", "bad"]]:
    if result.decision is None:
        return "Infeasible" if result.status == "infeasible" else "No plan found", "bad"
    if result.status == "infeasible":
        return "Infeasible: breaks a constraint", "bad"
    if result.details.get("cross_check", {}).get("agrees") is False:
        return "The cross-check disagrees", "bad"
    if result.status == "optimal":
        return "Proved optimal", "good"
    return "The plan as given" if result.solver == "given" else "Not proved optimal", "plain"


def _run(result: Result) -> list[tuple[str, str]]:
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
