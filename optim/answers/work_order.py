"""What `decide` returns, and what a kind's `decide` facet is given.

The facet has `read(problem, evidence)`, which checks the evidence before any plan is solved for, and
`order(problem, plan, what was read)`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from formulations.problem import Decision, Problem
from optim.answers.summary import Summary
from solvers.result import json_ready


@dataclass(frozen=True)
class Evidence:
    """What an inspection saw, as the user gave it. `settings` say how to read `state`."""

    state: Any
    settings: Mapping[str, str | None]
    finding: Any
    inspection: Any


@dataclass(frozen=True)
class PlanInUse:
    problem: Problem
    decision: Decision
    violations: Sequence[str]
    warnings: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class WorkOrder:
    """What to do now. The keys about components are empty for delay-time. docs/planning.md explains each."""

    kind: str
    instance: str | None
    decision: Decision = field(repr=False)
    action: str
    actions: dict[str, str] = field(default_factory=dict)
    reliability: dict[str, float] = field(default_factory=dict, repr=False)
    removal_order: list[str] = field(default_factory=list)
    removed_together: list[list[str]] = field(default_factory=list, repr=False)
    cost: float
    costs: dict[str, float] = field(repr=False)
    violations: list[str]
    warnings: list[str]
    summary: Summary = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        return json_ready({key: value for key, value in vars(self).items() if key != "summary"})


def work_order(plan: PlanInUse, words: Summary, costs: dict[str, float], **keys: Any) -> WorkOrder:
    """With the plan's own warnings and violations added to the facet's."""
    warnings = [*words.warnings, *plan.warnings]
    facts = [*words.facts, *(f"The plan is infeasible: {violation}" for violation in plan.violations[:10])]
    return WorkOrder(
        kind=plan.problem.kind,
        instance=plan.problem.name,
        decision=plan.decision,
        cost=sum(costs.values()),
        costs=costs,
        violations=list(plan.violations),
        warnings=warnings,
        summary=Summary(words.headline, facts, words.tables, warnings),
        **keys,
    )
