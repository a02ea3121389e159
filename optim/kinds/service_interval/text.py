"""A service-interval result in words."""

from itertools import pairwise

from formulations.service_interval import ServiceInterval
from optim.summary import PlanText, TextTable
from optim.wording import duration, number, probability
from solvers.result import Result

_NAMED_IN_A_SENTENCE = 4


def describe(problem: ServiceInterval, result: Result) -> PlanText:
    details, units = result.details, problem.units
    levels = details["levels"]
    jobs = [f"{level['name']} every {duration(level['interval'], units)}" for level in levels[:_NAMED_IN_A_SENTENCE]]
    if len(levels) > _NAMED_IN_A_SENTENCE:
        jobs[-1] = "the other levels as in the table"
    recommendation = f"Do {', '.join(jobs[:-1])}{' and ' if len(jobs) > 1 else ''}{jobs[-1]}."
    multiples = [
        f"{number(level['interval'] / before['interval'])} × {before['name']}" for before, level in pairwise(levels)
    ]
    rows = [
        (level["name"], duration(level["interval"], units), multiple, number(level["failures"], 3))
        for level, multiple in zip(levels, ["", *multiples], strict=True)
    ]
    table = TextTable("Service levels", ("Level", "Interval", "Multiple", "Failures in a horizon"), rows)
    facts = [
        f"Availability is {probability(details['availability'])}, and the chance of "
        f"{duration(problem.horizon, units)} without a failure is {probability(details['survival'])}."
    ]
    measure = "Probability of being ready and free of failure"
    return PlanText(recommendation, [table] if len(levels) > 1 else [], facts, measure, unit="")
