"""What to do about what an inspection found."""

from typing import Literal

from formulations.core.errors import InputError
from formulations.core.fields import Count
from formulations.core.model import Model
from formulations.delay_time import DelayTime
from optim.answers.summary import Summary
from optim.answers.wording import amount, duration
from optim.answers.work_order import Evidence, PlanInUse, WorkOrder, work_order


class Finding(Model):
    finding: Literal["none", "minor", "severe"]
    inspection: Count | None


def read(problem: DelayTime, evidence: Evidence) -> Finding:
    if evidence.state is not None:
        raise InputError("a delay-time instance takes --finding and --inspection, not --state")
    if evidence.finding is None:
        raise InputError("say what the inspection found, with --finding none, minor or severe")
    finding = evidence.finding.strip().lower() if isinstance(evidence.finding, str) else evidence.finding
    seen = Finding(finding=finding, inspection=evidence.inspection)
    if seen.finding == "minor" and seen.inspection is None:
        raise InputError("a minor defect needs --inspection, the number of this inspection since the last renewal")
    return seen


def order(problem: DelayTime, plan: PlanInUse, seen: Finding) -> WorkOrder:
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
