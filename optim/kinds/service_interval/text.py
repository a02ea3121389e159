"""A service-interval result in words."""

from itertools import pairwise

from formulations.problem import Units
from formulations.service_interval import ServiceInterval
from formulations.service_interval.results import Evidence
from optim.answers.plan_answer import PlanText
from optim.answers.summary import TextTable
from optim.answers.wording import duration, number, probability
from solvers.result import Result, details_in

_NAMED_IN_A_SENTENCE = 4


def describe(problem: ServiceInterval, result: Result) -> PlanText:
    details, units = details_in(result, problem), problem.units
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
    facts += [_estimates(level["name"], level["records"], units) for level in levels if "records" in level]
    measure = "Probability of being ready and free of failure"
    return PlanText(recommendation, [table] if len(levels) > 1 else [], facts, measure, unit="")


def _estimates(name: str, records: Evidence, units: Units) -> str:
    sudden, wear = records["sudden_failures"], records["wear"]
    found = [f"one sudden failure in {duration(1 / records['sudden_rate'], units)}"] if sudden else []
    if wear:
        values = ", ".join(f"{key} {number(value, 4)}" for key, value in wear.items() if key != "dist")
        found.append(f"a {wear['dist']} wear curve with {values}")
    counts = f"{number(sudden)} sudden and {number(records['wear_failures'])} wear failures"
    return f"The records for {name}, of {counts}, give {' and '.join(found)}."
