"""An opportunistic plan in words, with its thresholds as the wear levels that a technician measures."""

from formulations.opportunistic import Opportunistic
from formulations.opportunistic.results import ComponentOutcome, OpportunisticDecision
from optim.answers.plan_answer import PlanText
from optim.answers.summary import ALWAYS, NEVER, TextTable
from optim.answers.wording import duration, number, percent, probability
from solvers.result import Result, decision_in, details_in

CAUSES = {
    "inspection": "inspections",
    "setup": "setups",
    "preventive": "preventive parts",
    "opportunistic": "opportunistic parts",
    "corrective": "failed parts",
    "downtime": "downtime",
    "failed": "time spent failed",
}


def describe(problem: Opportunistic, result: Result) -> PlanText:
    decision, details = decision_in(result, problem), details_in(result, problem)
    second = "if it comes off anyway" if problem.policy == "opportunistic" else "at any stop"
    second_level = [] if problem.policy == "conventional" else [f"{second}, above"]
    columns = ["component", "wear limit", "replace above", *second_level]
    rows = [
        [row["name"], number(part.limit), *_levels(row, part.limit)][: len(columns)]
        for row, part in zip(details["components"], problem.components, strict=True)
    ]
    failures = details["failure_rate"]
    facts = [f"One failure every {duration(float(f'{1 / failures:.3g}'), problem.units)}."] if failures else []
    if result.objective:
        shares = sorted(
            ((cost / result.objective, cause) for cause, cost in details["breakdown"].items()), reverse=True
        )
        spent = ", ".join(f"{CAUSES[cause]} {percent(share)}" for share, cause in shares if share >= 0.001)
        facts.append(f"Spent on: {spent}.")
    inspect = f"Inspect every {duration(decision['interval'], problem.units)}."
    return PlanText(inspect, [TextTable("Wear levels", columns, rows)], facts, further=[_rule(problem, decision)])


def _rule(problem: Opportunistic, decision: OpportunisticDecision) -> str:
    words = "Replace what has failed"
    if problem.policy == "per-component":
        return f"{words} or is worn past its first level, and at such a stop whatever is past its second."
    if decision["preventive"] > 0:
        threshold = probability(decision["preventive"])
        words += f", and any component whose chance of lasting to the next inspection is below {threshold}"
    if decision.get("opportunistic", 0) > decision["preventive"]:
        which = "any component that comes off anyway" if problem.policy == "opportunistic" else "any other component"
        words += (
            f". At such a stop, also replace {which} if that chance is below {probability(decision['opportunistic'])}"
        )
    return words + "."


def _levels(row: ComponentOutcome, limit: float) -> list[str]:
    levels = row["preventive_wear"], row["opportunistic_wear"]
    return [ALWAYS if wear is None else NEVER if wear >= limit else number(wear, 4) for wear in levels]
