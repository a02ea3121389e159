"""`decide`."""

from collections.abc import Mapping

from formulations.core.errors import InputError
from formulations.problem import Problem
from optim.answers.work_order import OnFinding, PlanInUse, WorkOrder
from optim.embedding.warning_filters import restores_warning_filters
from optim.kinds import kind_of
from optim.planning.inputs import does_not_apply, scored_plan
from optim.reading.condition.evidence import read_finding, read_wear
from optim.reading.condition.named_rows import Settings
from optim.reading.instances.loading import Instance, load
from optim.reading.instances.plans import Plan, decision_of
from solvers.result import decision_in


@restores_warning_filters
def decide(
    problem: Instance,
    plan: Plan | None = None,
    *,
    state: object = None,
    finding: str | None = None,
    inspection: int | None = None,
    seed: int = 0,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    words: Mapping[str, str | None] | None = None,
) -> WorkOrder:
    """What the plan says to do at today's inspection. With no plan, it solves first.

    For opportunistic, `state` is a table with `name`, `wear` and perhaps `failed`, or a mapping from names to wear. For
    delay-time, `finding` is none, minor or severe, and `inspection` counts from 1 since the last renewal. The other
    arguments are the settings of the table `state`.
    """
    problem = load(problem)
    if (deciding := kind_of(problem).decide) is None:
        raise does_not_apply("decide", problem, lambda kind: kind.decide)
    instance = f"{'an' if problem.kind[0] in 'aeiou' else 'a'} {problem.kind} instance"
    # The evidence is checked before any plan is solved for.
    if isinstance(deciding, OnFinding):
        if state is not None:
            raise InputError(f"{instance} takes --finding and --inspection, not --state")
        found = read_finding(finding, inspection)
        return deciding.order(problem, _in_use(problem, plan, seed), found)
    if finding is not None or inspection is not None:
        raise InputError(f"{instance} takes --state, not --finding or --inspection")
    settings = Settings(sheet=sheet, encoding=encoding, decimal=decimal, columns=columns, words=words)
    worn = read_wear(state, deciding.components(problem), settings)
    return deciding.order(problem, _in_use(problem, plan, seed), worn)


def _in_use(problem: Problem, plan: Plan | None, seed: int) -> PlanInUse:
    if plan is None:
        best = scored_plan(problem, None, seed)
        return PlanInUse(problem, decision_in(best, problem), (), best.warnings)
    decision, warnings = decision_of(problem, plan)
    warnings += problem.origin.warnings
    return PlanInUse(problem, decision, problem.violations(decision), warnings)
