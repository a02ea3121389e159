"""A result's answer, in the words of its kind."""

from formulations.problem import Problem
from formulations.reliability.fitted import fitted_lives
from optim.answers.plan_answer import PlanAnswer, no_plan, plan_answer
from optim.answers.summary import Summary
from optim.kinds import kind_of
from solvers.result import Result


def answer_of(problem: Problem, result: Result) -> PlanAnswer:
    if result.decision is None:
        return no_plan(result, kind_of(problem).shortfall(problem, result))
    return plan_answer(result, kind_of(problem).describe(problem, result), problem.units, list(fitted_lives(problem)))


def summarise(problem: Problem, result: Result) -> Summary:
    return answer_of(problem, result).summary()
