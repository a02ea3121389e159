"""A sensor-alarm result in words."""

from collections.abc import Iterator

from formulations.problem import Units
from formulations.sensor_alarm import SensorAlarm
from formulations.sensor_alarm.results import FaultDetails
from optim.answers.plan_answer import PlanText
from optim.answers.summary import TextTable
from optim.answers.wording import cost_rate_unit, counted, duration, number, percent, probability
from solvers.result import Result, decision_in, details_in

_SPANS = {"days": 86_400, "hours": 3600, "minutes": 60}  # in seconds


def describe(problem: SensorAlarm, result: Result) -> PlanText:
    details, decision = details_in(result, problem), decision_in(result, problem)
    matrix, threshold = details["confusion_matrix"], decision["threshold"]
    outcome = f"{problem.label}, now or within {_lead(problem)}," if problem.record.lead else problem.label
    rule = f"Raise the alarm when the probability of {outcome} is {probability(threshold)} or more"
    rule += f" for {in_a_row} readings in a row." if (in_a_row := decision.get("persistence", 1)) > 1 else "."
    recommendation = {0.0: "Always raise the alarm.", 1.0: "Never raise the alarm."}.get(threshold, rule)
    caught = f"It catches {percent(details['recall'])} of faulty readings (recall)"
    if details["precision"] is not None:
        caught += f", and {percent(details['precision'])} of its alarms are right (precision)"
    reported = sum(block["set"] == "report" for block in details["blocks"])
    gap = counted(details["gap"], "reading") + (" plus the lead" if problem.record.lead else "")
    fleet = f" of {counted(details['assets'], 'asset')}" if "assets" in details else ""
    method = (
        f"Measured on {number(sum(matrix.values()))} of {counted(details['readings'], 'reading')}{fleet}, "
        f"in {reported} blocks of time that neither the forest nor the search saw, "
        f"with a gap of {gap} between blocks."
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
    unit = f"{problem.units.cost} per reading".lstrip()
    further = list(_by_faults(problem, details["faults"])) if "faults" in details else []
    return PlanText(recommendation, tables, [f"{caught}.", method], unit=unit, further=further)


def _by_faults(problem: SensorAlarm, faults: FaultDetails) -> Iterator[str]:
    caught = f"In the test it caught {number(faults['caught'])} of {counted(faults['count'], 'fault')}"
    if (warning := faults["median_warning_time"]) is None:
        yield f"{caught}."
    elif warning:
        side = "before" if warning > 0 else "after"
        yield f"{caught}, with the median alarm {_in_words(*_span(problem, abs(warning)))} {side} the fault began."
    else:
        yield f"{caught}, with the median alarm just as the fault began."
    length, units = _span(problem, faults["time_observed"])
    observed = _in_words(length, units) + (" of running, added over the assets" if problem.asset else "")
    if (count := faults["false_alarms"]) and length:
        rate = f"{number(count / length, 3)} {cost_rate_unit(units)}"
        yield f"It raised {counted(count, 'separate false alarm')} in {observed}: {rate}."
    else:
        yield f"It raised {counted(count, 'false alarm')} in {observed}."


def _span(problem: SensorAlarm, length: float) -> tuple[float, Units]:
    """Where the times are dates, in the unit that reads best."""
    if not problem.record.dated:
        return length, Units(time=problem.record.unit)
    seconds = length * problem.record.unit_length
    unit = next((name for name, size in _SPANS.items() if seconds >= 2 * size), "seconds")
    return seconds / _SPANS.get(unit, 1), Units(time=unit)


def _in_words(length: float, units: Units) -> str:
    return duration(float(f"{length:.3g}"), units)


def _lead(problem: SensorAlarm) -> str:
    return problem.lead if isinstance(problem.lead, str) else duration(problem.lead, problem.units)
