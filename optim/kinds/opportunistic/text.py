"""An opportunistic plan in words, with its thresholds as the wear levels that a technician measures."""

import math

from formulations.opportunistic import Opportunistic
from formulations.opportunistic.results import ComponentOutcome, OpportunisticDecision
from optim.answers.labels import cost_rate, in_time
from optim.answers.plan_answer import PlanText
from optim.answers.summary import ALWAYS, NEVER, TextTable
from optim.answers.wording import duration, number, percent, probability, with_error
from solvers.result import Result, Variant, additions_in, decision_in, details_in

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
    policy, added = problem.policy_of(decision), additions_in(result)
    second = "if it comes off anyway" if policy == "opportunistic" else "at any stop"
    second_level = [] if policy == "conventional" else [f"{second}, above"]
    columns = ["component", "wear limit", "replace above", *second_level]
    rows = [
        [row["name"], number(part.limit), *_levels(row, part.limit)][: len(columns)]
        for row, part in zip(details["components"], problem.components, strict=True)
    ]
    failures = details["failure_rate"]
    facts = [_latitude(problem, added["profile"]["within_1_percent"])] if "profile" in added else []
    facts += [f"One failure every {duration(float(f'{1 / failures:.3g}'), problem.units)}."] if failures else []
    if result.objective:
        shares = sorted(
            ((cost / result.objective, cause) for cause, cost in details["breakdown"].items()), reverse=True
        )
        spent = ", ".join(f"{CAUSES[cause]} {percent(share)}" for share, cause in shares if share >= 0.001)
        facts.append(f"Spent on: {spent}.")
    tables = [TextTable("Wear levels", columns, rows)]
    if variants := added.get("variants"):
        facts.insert(0, f"Recommended policy: {policy}, the simplest that is within noise of the cheapest.")
        tables.insert(0, _policies(problem, variants))
    elif problem.policy == "opportunistic" and result.solver != "given" and len(rows) > 1:
        facts.append("Another policy may cost less: `--set policy=best` solves all four and recommends one.")
    inspect = f"Inspect every {duration(decision['interval'], problem.units)}."
    return PlanText(inspect, tables, facts, further=[_rule(problem, decision)])


def _latitude(problem: Opportunistic, ranges: list[list[float]]) -> str:
    *others, last = [(low, high) if problem.step else _rounded_inward(low, high) for low, high in ranges]
    spans = [number(low) + (f" to {number(high)}" if high > low else "") for low, high in others]
    spans.append((f"{number(last[0])} to " if last[1] > last[0] else "") + duration(last[1], problem.units))
    rounder = "" if problem.step else " Give a `step` to get a round one."
    return f"Intervals within 1% of the best cost, with wear levels to suit: {', or '.join(spans)}.{rounder}"


def _rounded_inward(low: float, high: float) -> tuple[float, float]:
    """To three digits, or as many more as keep most of a narrow range."""
    if high <= low:
        return low, high
    unit = 10.0 ** min(math.floor(math.log10(high)) - 2, math.floor(math.log10((high - low) / 4)))
    return math.ceil(low / unit) * unit, math.floor(high / unit) * unit


def _policies(problem: Opportunistic, variants: list[Variant]) -> TextTable:
    costs = [row["objective"] for row in variants if row["objective"] is not None]
    rows = []
    for row in variants:
        name, plan, cost = row["name"] + (" (recommended)" if row["chosen"] else ""), row["decision"], row["objective"]
        if plan is None or cost is None:
            rows.append([name, "no plan", "", ""])
        else:
            above = percent(cost / min(costs) - 1) if min(costs) else ""
            rows.append([name, number(plan["interval"]), with_error(cost, row["std_error"]), above])
    return TextTable(
        "Policies", ["policy", in_time("interval", problem), cost_rate(problem, "cost"), "above the cheapest"], rows
    )


def _rule(problem: Opportunistic, decision: OpportunisticDecision) -> str:
    words = "Replace what has failed"
    policy = problem.policy_of(decision)
    if policy == "per-component":
        return f"{words} or is worn past its first level, and at such a stop whatever is past its second."
    if decision["preventive"] > 0:
        threshold = probability(decision["preventive"])
        words += f", and any component whose chance of lasting to the next inspection is below {threshold}"
    if decision.get("opportunistic", 0) > decision["preventive"]:
        which = "any component that comes off anyway" if policy == "opportunistic" else "any other component"
        words += (
            f". At such a stop, also replace {which} if that chance is below {probability(decision['opportunistic'])}"
        )
    return words + "."


def _levels(row: ComponentOutcome, limit: float) -> list[str]:
    levels = row["preventive_wear"], row["opportunistic_wear"]
    return [ALWAYS if wear is None or wear < 0 else NEVER if wear >= limit else number(wear, 4) for wear in levels]
