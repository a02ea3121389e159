"""What to do about what an inspection found."""

from formulations.delay_time import DelayTime
from formulations.delay_time.results import DelayTimeDecision
from optim.answers.summary import Summary
from optim.answers.wording import amount, duration
from optim.answers.work_order import Finding, OnFinding, PlanInUse, WorkOrder, work_order


def order(problem: DelayTime, plan: PlanInUse[DelayTimeDecision], seen: Finding) -> WorkOrder:
    interval, threshold, units = plan.decision["interval"], plan.decision["threshold"], problem.units
    costs, following = {"inspection": problem.costs.inspection}, f"Inspect again in {duration(interval, units)}"
    if seen.finding == "none":
        action, headline, then = "none", "Do nothing: no defect was found.", f"{following}."
    elif seen.finding == "minor" and (left := threshold - (seen.inspection or 0)) > 0:
        action, then = "wait", f"{following}, and repair at once if the defect has turned severe."
        headline = f"Leave the minor defect until inspection {threshold:,}, in {duration(left * interval, units)}."
    else:
        action, headline = "repair", f"Repair the {seen.finding} defect now."
        then = f"{following}, and count that as inspection 1."
        costs["repair"] = getattr(problem.costs, seen.finding)
    facts = [then, f"Cost of this stop, with the inspection: {amount(sum(costs.values()), units)}."]
    return work_order(plan, Summary(headline, facts), costs, action=action)


DECIDE = OnFinding(order)
