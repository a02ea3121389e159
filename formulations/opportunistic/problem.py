"""The opportunistic kind."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from formulations.core.errors import InputError, quote, suggest
from formulations.core.fields import require_distinct
from formulations.core.space import Point, Space, Subspace
from formulations.core.tables import Table
from formulations.opportunistic.machine import MAX_COMPONENTS, Component, Costs, Machine
from formulations.opportunistic.policies import Bounds, PolicyName, ReliabilityPolicy, WearPolicy
from formulations.opportunistic.results import OpportunisticDecision, OpportunisticDetails
from formulations.opportunistic.thresholds import WearRule
from formulations.problem import FEASIBILITY_TOLERANCE, Baseline, Problem, Score, SearchObjective

_CROSS_CHECK_EFFORT = 8


class Opportunistic(Problem[OpportunisticDecision, OpportunisticDetails]):
    """How often to inspect a machine's wearing components, and at what wear to replace each."""

    simulated = True
    estimated = True

    kind: Literal["opportunistic"] = "opportunistic"
    components: Annotated[Table[Component], Field(max_length=MAX_COMPONENTS)]
    costs: Costs
    policy: PolicyName = "opportunistic"
    bounds: Bounds = Field(default_factory=Bounds)

    @model_validator(mode="after")
    def _names_are_sound(self) -> Self:
        names = [component.name for component in self.components]
        require_distinct(names, "components")
        known = set(names)
        for row, component in enumerate(self.components):
            for name in component.removes:
                if name not in known:
                    cause = f"no component is named {quote(name)}; {suggest(name, names)}"
                    raise InputError(cause, ("components", row, "removes"))
        return self

    @cached_property
    def machine(self) -> Machine:
        return Machine.of(self.components, self.costs)

    @cached_property
    def _policy(self) -> ReliabilityPolicy | WearPolicy:
        if self.policy == "per-component":
            return WearPolicy(ReliabilityPolicy("any-stop", self.machine, self.bounds))
        return ReliabilityPolicy(self.policy, self.machine, self.bounds)

    @property
    def default_solver(self) -> str:
        return "es" if self.policy == "per-component" else "bayes"

    def read_decision(self, decision: Mapping[str, Any]) -> OpportunisticDecision:
        return self._policy.read(decision)

    def wear_rule(self, decision: OpportunisticDecision) -> WearRule:
        return self._policy.rules([decision])[0]

    def space(self) -> Space:
        return self._policy.space()

    def simpler_space(self) -> Subspace | None:
        policy = self._policy
        return Subspace(policy.any_stop.space(), policy.from_any_stop) if isinstance(policy, WearPolicy) else None

    def decode(self, point: Point) -> OpportunisticDecision:
        return self._policy.decode(point)

    def prepare(self) -> None:
        middle = self.decode(self.space().from_unit([0.5] * len(self.space())))
        self.search_objective(0)([middle], 1e-3, 1)

    def search_objective(self, seed: int) -> SearchObjective[OpportunisticDecision]:
        from formulations.opportunistic.estimation import CommonNumbers

        numbers = CommonNumbers(self.machine, seed)
        return lambda decisions, effort, stream: numbers.estimate(self._policy.rules(decisions), effort, stream)

    def score(self, decision: OpportunisticDecision, seed: int = 0, effort: float = 1.0) -> Score[OpportunisticDetails]:
        from formulations.opportunistic.estimation import long_run
        from formulations.opportunistic.explanation import explain

        rule = self.wear_rule(decision)
        tally = long_run(self.machine, rule, seed, "report", effort)
        return explain(self.machine, rule, tally, self.violations(decision))

    def violations(self, decision: OpportunisticDecision) -> list[str]:
        return self._too_long(decision["interval"]) + self._policy.violations(decision)

    def simulate(self, decision: OpportunisticDecision, seed: int, keep_going: Callable[[], bool]) -> Score:
        from formulations.opportunistic.estimation import long_run

        rule = self.wear_rule(decision)
        tally = long_run(self.machine, rule, seed, "cross-check", _CROSS_CHECK_EFFORT, keep_going)
        return Score(*tally.cost_rate(self.machine, rule.interval))

    def infeasibility(self) -> str | None:
        if self.bounds.interval and (too_long := self._too_long(self.bounds.interval[0])):
            return f"The lower bound on the interval is too high. {too_long[0]}"
        if self.policy != "conventional" and self.bounds.preventive[0] > self.bounds.opportunistic[1]:
            return "The bounds put the preventive threshold above the opportunistic one."
        return None

    def baseline(self) -> Baseline[OpportunisticDecision]:
        if self.policy != "conventional":
            return Baseline("the best conventional plan", problem=self.replace(policy="conventional"))
        on_failure = Bounds(interval=self.bounds.interval, preventive=(0, 0))
        return Baseline("replacing only what has failed", problem=self.replace(bounds=on_failure))

    def remarks(self, decision: OpportunisticDecision) -> list[str]:
        searched, interval, remarks = self.space().variables[0], decision["interval"], []
        if searched.low < searched.high and not 0.002 < searched.to_unit(interval) < 0.998:
            if interval > 0.98 * self.machine.mean_life.min():
                remarks.append("The interval is at its limit, the shortest mean life: inspection barely pays here.")
            else:
                remarks.append("The interval lies on a bound of the search; widen bounds.interval to look further.")
        if decision.get("opportunistic", 0) > 1 - 1e-14 and self.policy == "any-stop":
            remarks.append("The opportunistic threshold is at its limit. The per-component policy has no such limit.")
        return remarks

    def _too_long(self, interval: float) -> list[str]:
        row = int(self.machine.mean_life.argmin())
        life, name = self.machine.mean_life[row], self.machine.names[row]
        if interval <= life * (1 + FEASIBILITY_TOLERANCE):
            return []
        return [f"An interval of {interval:g} is longer than the mean life of component {name}, {life:g}."]
