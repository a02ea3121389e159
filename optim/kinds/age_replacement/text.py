"""An age-replacement result in words."""

from formulations.age_replacement import AgeReplacement
from formulations.age_replacement.results import Span, Uncertainty
from formulations.problem import Units
from optim.answers.plan_answer import PlanText
from optim.answers.wording import duration, number, percent
from solvers.result import Result, decision_in, details_in


def describe(problem: AgeReplacement, result: Result) -> PlanText:
    age, details, units = decision_in(result, problem)["age"], details_in(result, problem), problem.units
    facts = []
    if age is not None and problem.repair == "minimal":
        facts.append(f"Expected repairs between replacements: {number(details['failures_per_cycle'], 3)}.")
    elif age is not None:
        facts.append(f"{percent(details['failure_probability'])} of parts fail before that age.")
    if (near := details.get("within_1_percent")) and near["low"] is not None:
        facts.append(f"Any age {_ages(near, units)} is within 1% of the least cost.")
    if problem.life.is_fitted:
        named = problem.life.named_parameters()
        values = ", ".join(f"{name.replace('_', ' ')} {number(value, 4)}" for name, value in named.items())
        facts.append(f"Fitted life: {problem.life.dist}, {values}.")
    if "uncertainty" in details:
        facts.append(_uncertainty(details["uncertainty"], age, units))
    measure = "Equivalent discounted cost" if problem.discount_rate else "Cost"
    return PlanText(_recommendation(problem, age), facts=facts, measure=measure)


def _recommendation(problem: AgeReplacement, age: float | None) -> str:
    if problem.repair == "minimal":
        if age is None:
            return "Never replace: repair each failure."
        return f"Replace every {duration(age, problem.units)}, and repair failures in between."
    if age is None:
        return "Run to failure: replace the part only when it fails."
    return f"Replace at an age of {duration(age, problem.units)}, or at failure if that comes first."


def _ages(span: Span, units: Units) -> str:
    assert span["low"] is not None
    if span["high"] is None:
        return f"from {duration(span['low'], units)} upwards"
    return f"from {number(span['low'])} to {duration(span['high'], units)}"


def _uncertainty(uncertainty: Uncertainty, age: float | None, units: Units) -> str:
    start = f"Allowing for the fit's uncertainty, with {percent(uncertainty['confidence'])} confidence"
    if uncertainty["age"]["low"] is None:
        return f"{start} no age is better than waiting for failure."
    text, saving = f"{start} the best age is {_ages(uncertainty['age'], units)}", uncertainty["saving"]
    if age is not None and saving and saving["low"] is not None and saving["high"] is not None:
        text += f", and this plan saves from {percent(saving['low'])} to {percent(saving['high'])}"
    return f"{text}."
