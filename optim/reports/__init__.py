"""Reports: one self-contained page for any answer, and the same charts as Matplotlib figures."""

import dataclasses
from typing import TYPE_CHECKING, Any

from formulations.core.errors import InputError
from formulations.problem import Problem
from optim.embedding.warning_filters import restores_warning_filters
from optim.reading.instances.loading import load
from optim.reading.instances.plans import Plan, decision_of
from solvers.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from optim.answers.drawing.sheet import Chart
    from optim.reports.page import Page

__all__ = ["answer_page", "plot", "result_page"]


@restores_warning_filters
def plot(problem: Any, result: Plan | None = None) -> "list[Figure]":
    """The charts of a report, as Matplotlib figures that pyplot knows nothing of. `get_label()` gives each one's title.

    Takes an instance with its Result, a result file or a decision; or alone, what `compare`, `sweep`, `fit_life`,
    `fit_wear`, `fmeca` or `fault_tree` returned.
    """
    from optim.reports.results import in_words

    if result is None:
        page = _page_of(problem)
        charts = list(page.charts) or [in_words(page.summary)]
    else:
        charts = _charts_of_plan(load(problem), result)
    return [chart.figure() for chart in charts]


@restores_warning_filters
def result_page(problem: Problem, result: Result, command: str | None = None) -> str:
    """The HTML of the report on a result of this problem. `command` is the command line that repeats it, if any."""
    from optim.reports.results import page_of_result

    return page_of_result(problem, result, command).html()


@restores_warning_filters
def answer_page(answer: object, command: str | None = None) -> str:
    """The HTML of the report on a comparison, a sweep, a fit or a fault tree."""
    return dataclasses.replace(_page_of(answer), command=command).html()


def _charts_of_plan(problem: Problem, plan: Plan) -> "list[Chart]":
    from optim.api.solving import evaluate
    from optim.comparison.sizes import TRIMMED
    from optim.kinds.summary import summarise
    from optim.reports.results import in_words, result_charts

    if isinstance(plan, Result) and plan.instance_sha256 == problem.sha256 and TRIMMED not in plan.details:
        return result_charts(problem, plan) or [in_words(summarise(problem, plan))]
    decision, for_another_instance = decision_of(problem, plan)
    charts = result_charts(problem, evaluate(problem, decision))
    if for_another_instance:
        return [dataclasses.replace(c, title=f"{c.title} (a plan saved for a different instance)") for c in charts]
    return charts


def _page_of(answer: object) -> "Page":
    import numpy as np

    from optim.api.fault_trees.result import FaultTreeResult
    from optim.api.fitting.results import GroupedFits, LifeFit, WearFit
    from optim.api.worksheets.result import FmecaResult
    from optim.comparison import Comparison, Sweep
    from optim.reports import comparisons, fault_trees, fits, sweeps, worksheets

    with np.errstate(all="ignore"):
        match answer:
            case Comparison():
                return comparisons.page_of(answer)
            case Sweep():
                return sweeps.page_of(answer)
            case LifeFit() | WearFit() | GroupedFits():
                return fits.page_of(answer)
            case FaultTreeResult():
                return fault_trees.page_of(answer)
            case FmecaResult():
                return worksheets.page_of(answer)
    raise InputError("give an instance and its result, or else a comparison, a sweep, a fit or a fault tree's result")
