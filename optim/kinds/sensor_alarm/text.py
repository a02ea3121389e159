"""A sensor-alarm result in words."""

from formulations.sensor_alarm import SensorAlarm
from optim.answers.plan_answer import PlanText
from optim.answers.summary import TextTable
from optim.answers.wording import counted, duration, number, percent, probability
from solvers.result import Result, decision_in, details_in


def describe(problem: SensorAlarm, result: Result) -> PlanText:
    details, threshold = details_in(result, problem), decision_in(result, problem)["threshold"]
    matrix = details["confusion_matrix"]
    outcome = f"{problem.label}, now or within {_lead(problem)}," if problem.record.lead else problem.label
    recommendation = {0.0: "Always raise the alarm.", 1.0: "Never raise the alarm."}.get(
        threshold, f"Raise the alarm when the probability of {outcome} is {probability(threshold)} or more."
    )
    caught = f"It catches {percent(details['recall'])} of faulty readings (recall)"
    if details["precision"] is not None:
        caught += f", and {percent(details['precision'])} of its alarms are right (precision)"
    reported = sum(block["set"] == "report" for block in details["blocks"])
    gap = counted(details["gap"], "reading") + (" plus the lead" if problem.record.lead else "")
    method = (
        f"Measured on {number(sum(matrix.values()))} of {counted(details['readings'], 'reading')}, in {reported} "
        f"blocks of time that neither the forest nor the search saw, with a gap of {gap} between blocks."
    )
    outcomes = [
        ("fault, or one due" if problem.record.lead else "fault", matrix["true_positive"], matrix["false_negative"]),
        ("normal", matrix["false_positive"], matrix["true_negative"]),
    ]
    importance = [(sensor, percent(share)) for sensor, share in details["feature_importance"].items()]
    tables = [
        TextTable("", ("readings", "alarm", "no alarm"), [(what, *map(number, counts)) for what, *counts in outcomes]),
        TextTable("", ("sensor", "importance"), importance),
    ]
    return PlanText(recommendation, tables, [f"{caught}.", method], unit=f"{problem.units.cost} per reading".lstrip())


def _lead(problem: SensorAlarm) -> str:
    return problem.lead if isinstance(problem.lead, str) else duration(problem.lead, problem.units)
