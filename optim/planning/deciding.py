"""`decide`."""

from typing import Any

from optim.answers.work_order import Evidence, PlanInUse, WorkOrder
from optim.embedding.warning_filters import restores_warning_filters
from optim.planning.inputs import facet_for, scored_plan
from optim.reading.instances.loading import Instance, load
from optim.reading.instances.plans import Plan, decision_of


@restores_warning_filters
def decide(
    problem: Instance,
    plan: Plan | None = None,
    *,
    state: Any = None,
    finding: str | None = None,
    inspection: int | None = None,
    seed: int = 0,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> WorkOrder:
    """What the plan says to do at today's inspection. With no plan, it solves first.

    For opportunistic, `state` is a table with `name`, `wear` and perhaps `failed`, or a mapping from names to wear. For
    delay-time, `finding` is none, minor or severe, and `inspection` counts from 1 since the last renewal.
    """
    problem = load(problem)
    kind = facet_for(problem, "decide")
    settings = {"sheet": sheet, "encoding": encoding, "decimal": decimal}
    seen = kind.read(problem, Evidence(state, settings, finding, inspection))
    if plan is None:
        best = scored_plan(problem, None, seed)
        assert best.decision is not None
        return kind.order(problem, PlanInUse(problem, best.decision, (), best.warnings), seen)
    decision, warnings = decision_of(problem, plan)
    warnings += problem.origin.warnings
    return kind.order(problem, PlanInUse(problem, decision, problem.violations(decision), warnings), seen)
