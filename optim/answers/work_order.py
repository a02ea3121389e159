"""What `decide` returns, and how a kind declares the evidence that it decides on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from formulations.core.fields import Count
from formulations.core.model import Model
from formulations.numerics.arrays import Floats, Mask
from formulations.problem import Decision, DecisionT, Problem
from optim.answers.summary import Summary
from solvers.result import json_ready

_Problem = TypeVar("_Problem", bound=Problem)


class Finding(Model):
    """The defect that an inspection found, and that inspection's number since the last renewal."""

    finding: Literal["none", "minor", "severe"]
    inspection: Count | None


class WearReadings(NamedTuple):
    """In the order of the components. One that has failed may have NaN for its wear."""

    wear: Floats
    failed: Mask
    warnings: list[str]


@dataclass(frozen=True)
class PlanInUse(Generic[DecisionT]):
    problem: Problem
    decision: DecisionT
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


@dataclass(frozen=True)
class OnFinding(Generic[_Problem]):
    """A kind that decides on one finding for the whole machine."""

    order: Callable[[_Problem, PlanInUse, Finding], WorkOrder]


@dataclass(frozen=True)
class OnWear(Generic[_Problem]):
    """A kind that decides on a wear reading for each of its `components`."""

    components: Callable[[_Problem], Sequence[str]]
    order: Callable[[_Problem, PlanInUse, WearReadings], WorkOrder]


Deciding = OnFinding[_Problem] | OnWear[_Problem]


def work_order(plan: PlanInUse, words: Summary, costs: dict[str, float], **keys: Any) -> WorkOrder:
    """With the plan's own warnings and violations added to the kind's."""
    warnings = [*words.warnings, *plan.warnings]
    facts = [*words.facts, *(f"The plan is infeasible: {violation}" for violation in plan.violations[:10])]
    return WorkOrder(
        kind=plan.problem.kind,
        instance=plan.problem.name,
        decision=dict(plan.decision),
        cost=sum(costs.values()),
        costs=costs,
        violations=list(plan.violations),
        warnings=warnings,
        summary=Summary(words.headline, facts, words.tables, warnings),
        **keys,
    )
