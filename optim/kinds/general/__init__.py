"""What users see of a problem of their own, which is of no kind."""

from formulations.formulation import Formulation
from formulations.problem import Problem
from optim.answers.plan_answer import PlanText
from optim.answers.wording import number
from optim.kinds.kind import Charts, Kind
from solvers.result import Result, decision_in


def _describe(problem: Problem, result: Result) -> PlanText:
    pairs = decision_in(result, problem).items()
    values = [f"{key} = {number(value) if isinstance(value, float) else value}" for key, value in pairs]
    return PlanText(f"Choose {', '.join(values)}.", measure="Objective", unit="")


def _charts(problem: Problem, result: Result) -> Charts:
    from optim.kinds.general.plots import charts

    return charts(problem, result)


KIND = Kind[Problem](problem=Formulation, describe=_describe, charts=_charts)
