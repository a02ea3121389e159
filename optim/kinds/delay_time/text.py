"""A delay-time result in words."""

from formulations.delay_time.problem import ACCURACY, DelayTime
from optim.answers.plan_answer import PlanText
from optim.answers.summary import InWords, TextTable
from optim.answers.wording import cost_rate_unit, duration, number, percent
from solvers.result import Result, decision_in, details_in

_EVENTS = {"inspection": "Inspection", "minor": "Minor repair", "severe": "Severe repair", "failure": "Failure"}
_RARE = 1e-4


def describe(problem: DelayTime, result: Result) -> PlanText:
    decision, details, units = decision_in(result, problem), details_in(result, problem), problem.units
    shares = {name: _share(share) for name, share in details["probabilities"].items()}
    rows = [(label, shares.get(name, ""), number(details["cost_breakdown"][name])) for name, label in _EVENTS.items()]
    inspections = number(details["inspections_per_cycle"], 3)
    facts = [
        f"On average a cycle, from one renewal to the next, lasts {duration(details['cycle_length'], units)}, "
        f"with {inspections} inspection{'' if inspections == '1' else 's'}.",
        f"Running to failure would cost {number(details['run_to_failure'], 6)} {cost_rate_unit(units)}.",
    ]
    table = TextTable("Where the cost goes", ("Event", "Share of cycles", f"Cost ({cost_rate_unit(units)})"), rows)
    further = [_rule(problem, decision["interval"], decision["threshold"])]
    if decision["threshold"] > 1 and details["probabilities"]["minor"] < _RARE:
        further.append("In practice, that means never repairing a minor defect.")
    if details["run_to_failure"] < (result.objective or 0) * (1 - ACCURACY):
        further.append("But it costs less not to inspect at all.")
    return PlanText(f"Inspect every {duration(decision['interval'], units)}.", [table], facts, further=further)


def _share(share: float) -> str:
    return InWords(f"under {percent(_RARE)}") if 0 < share < _RARE else percent(share)


def _rule(problem: DelayTime, interval: float, threshold: int) -> str:
    if threshold == 1:
        return "Repair any defect, minor or severe, as soon as it is found."
    wait = duration(threshold * interval, problem.units)
    return (
        f"Repair a severe defect as soon as it is found. Leave a minor one until inspection {threshold:,} "
        f"({wait} after the last renewal); from then on, repair it when found."
    )
