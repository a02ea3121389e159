"""What users see of the fleet kind."""

from formulations.fleet import Fleet
from optim.answers.plan_answer import PlanText
from optim.answers.wording import counted
from optim.kinds.fleet import generate
from optim.kinds.kind import Kind
from solvers.result import Result, details_in


def _describe(problem: Fleet, result: Result) -> PlanText:
    load = details_in(result, problem)["load"]
    work = f"{counted(sum(load['jobs']), 'job')} at {counted(sum(load['visits']), 'visit')}"
    return PlanText(f"Do {work} over {counted(problem.horizon, 'period')}.", unit=problem.units.cost)


KIND = Kind(problem=Fleet, describe=_describe, charts=lambda problem, result: (), generator=generate.GENERATOR)
