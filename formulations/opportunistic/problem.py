"""The opportunistic kind."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, Literal, Self, cast, get_args

from pydantic import Field, model_validator

from formulations.core.errors import InputError, quote, suggest
from formulations.core.fields import Positive, require_distinct
from formulations.core.space import Point, Space, Strata, Subspace
from formulations.core.tables import Table
from formulations.opportunistic.intervals import Intervals
from formulations.opportunistic.machine import MAX_COMPONENTS, Component, Costs, Machine
from formulations.opportunistic.policies import Bounds, ReliabilityPolicy, WearPolicy
from formulations.opportunistic.results import OpportunisticDecision, OpportunisticDetails, PolicyName
from formulations.opportunistic.thresholds import WearRule
from formulations.problem import FEASIBILITY_TOLERANCE, Baseline, Decision, Problem, Score, SearchObjective, is_multiple

_CROSS_CHECK_EFFORT = 8


class Opportunistic(Problem[OpportunisticDecision, OpportunisticDetails]):
    """How often to inspect a machine's wearing components, and at what wear to replace each."""

    simulated = True
    estimated = True

    kind: Literal["opportunistic"] = "opportunistic"
    components: Annotated[Table[Component], Field(max_length=MAX_COMPONENTS)]
    costs: Costs
    policy: Literal[PolicyName, "best"] = "opportunistic"
    bounds: Bounds = Field(default_factory=Bounds)
    step: Positive | None = Field(None, description="The interval is a multiple of this. Without it, any length.")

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
        if self.step is not None:
            _ = self.intervals.variable
        return self

    @cached_property
    def machine(self) -> Machine:
        return Machine.of(self.components, self.costs)

    @cached_property
    def intervals(self) -> Intervals:
        return Intervals(self.machine, self.bounds.interval, self.step)

    @cached_property
    def _policies(self) -> dict[PolicyName, ReliabilityPolicy | WearPolicy]:
        shared = {
            name: ReliabilityPolicy(name, self.machine, self.bounds, self.intervals) for name in get_args(PolicyName)
        }
        return {**shared, "per-component": WearPolicy(shared["any-stop"])}

    @cached_property
    def _policy(self) -> ReliabilityPolicy | WearPolicy:
        """The one that is searched. `best` is solved through its variants."""
        return self._policies["opportunistic" if self.policy == "best" else self.policy]

    def policy_of(self, decision: Mapping[str, Any]) -> PolicyName:
        """Under `best` a decision names its policy, or else its keys do, with `opportunistic` before `any-stop`."""
        named = decision.get("policy")
        if named is not None and named not in get_args(PolicyName):
            raise InputError(f"unknown policy {quote(named)}; {suggest(str(named), self._policies)}", ("policy",))
        if self.policy == "best":
            by_keys = "opportunistic" if "opportunistic" in decision else "conventional"
            return cast(PolicyName, named or ("per-component" if "preventive_wear" in decision else by_keys))
        if named not in (None, self.policy):
            cause = f"the plan is for {named}, and the instance for {self.policy}; set its policy to {named} or best"
            raise InputError(cause, ("policy",))
        return self.policy

    @property
    def default_solver(self) -> str:
        return "es" if self.policy == "per-component" else "bayes"

    def read_decision(self, decision: Mapping[str, Any]) -> OpportunisticDecision:
        if not isinstance(decision, Mapping):
            return self._policy.read(decision)  # which refuses it
        name = self.policy_of(decision)
        plan = self._policies[name].read({key: value for key, value in decision.items() if key != "policy"})
        return {"policy": name, **plan} if self.policy == "best" else plan

    def wear_rules(self, decisions: Sequence[OpportunisticDecision]) -> list[WearRule]:
        """For decisions of one policy."""
        return self._policies[self.policy_of(decisions[0])].rules(decisions)

    def wear_rule(self, decision: OpportunisticDecision) -> WearRule:
        return self.wear_rules([decision])[0]

    def variants(self) -> dict[str, Problem]:
        return {name: self.replace(policy=name) for name in get_args(PolicyName)} if self.policy == "best" else {}

    def from_variant(self, name: str, decision: Decision) -> Decision:
        return {"policy": name, **decision}

    def space(self) -> Space:
        return self._policy.space()

    def simpler_space(self) -> Subspace | None:
        policy = self._policy
        return policy.shared_thresholds() if isinstance(policy, WearPolicy) else None

    def strata(self) -> Strata:
        return self.intervals.strata()

    def point_like(self, decision: Mapping[str, Any]) -> Point:
        return self._policy.point_like(decision)

    def decode(self, point: Point) -> OpportunisticDecision:
        return self.decode_all([point])[0]

    def decode_all(self, points: Sequence[Point]) -> list[OpportunisticDecision]:
        return self._policy.decode_all(points)

    def prepare(self) -> None:
        middle = self.decode(self.space().from_unit([0.5] * len(self.space())))
        self.search_objective(0)([middle], 1e-3, 1)

    def search_objective(self, seed: int) -> SearchObjective[OpportunisticDecision]:
        from formulations.opportunistic.estimation import CommonNumbers

        numbers = CommonNumbers(self.machine, seed)
        return lambda decisions, effort, stream: numbers.estimate(self.wear_rules(decisions), effort, stream)

    def score(self, decision: OpportunisticDecision, seed: int = 0, effort: float = 1.0) -> Score[OpportunisticDetails]:
        return self.score_within(decision, seed, effort, math.inf)

    def score_within(
        self, decision: OpportunisticDecision, seed: int, effort: float, seconds: float
    ) -> Score[OpportunisticDetails]:
        from formulations.opportunistic.estimation import long_run
        from formulations.opportunistic.explanation import explain

        rule, deadline = self.wear_rule(decision), time.perf_counter() + seconds
        run = long_run(self.machine, rule, seed, "report", effort, lambda: time.perf_counter() < deadline)
        return explain(self.machine, rule, run, self.violations(decision))

    def violations(self, decision: OpportunisticDecision) -> list[str]:
        interval = decision["interval"]
        broken = self._too_long(interval) + self._policies[self.policy_of(decision)].violations(decision)
        if self.step is not None and not is_multiple(interval, self.step):
            broken.append(f"The interval, {interval:.12g}, is not a multiple of the step, {self.step:.12g}.")
        return broken

    def simulate(self, decision: OpportunisticDecision, seed: int, keep_going: Callable[[], bool]) -> Score:
        from formulations.opportunistic.estimation import long_run

        rule = self.wear_rule(decision)
        run = long_run(self.machine, rule, seed, "cross-check", _CROSS_CHECK_EFFORT, keep_going)
        return Score(run.cost, run.std_error)

    def infeasibility(self) -> str | None:
        if self.bounds.interval and (too_long := self._too_long(self.bounds.interval[0])):
            return f"The lower bound on the interval is too high. {too_long[0]}"
        if self.policy not in ("conventional", "best") and self.bounds.preventive[0] > self.bounds.opportunistic[1]:
            return "The bounds put the preventive threshold above the opportunistic one."
        return None

    def baseline(self) -> Baseline[OpportunisticDecision]:
        if self.policy != "conventional":
            return Baseline("the best conventional plan", problem=self.replace(policy="conventional"))
        on_failure = Bounds(interval=self.bounds.interval, preventive=(0, 0))
        return Baseline("replacing only what has failed", problem=self.replace(bounds=on_failure))

    def remarks(self, decision: OpportunisticDecision) -> list[str]:
        searched, interval, remarks = self.intervals.variable, decision["interval"], []
        value = self.intervals.nearest(interval)
        at_end = value in (searched.low, searched.high) or not 0.002 < searched.to_unit(value) < 0.998
        if searched.low < searched.high and at_end:
            if interval > 0.98 * self.machine.mean_life.min():
                remarks.append("The interval is at its limit, the shortest mean life: inspection barely pays here.")
            elif self.step is not None and value == 1:
                remarks.append("The best interval is one step, so a shorter one may cost less. Give a smaller `step`.")
            elif self.step is None or interval + self.step <= self.machine.mean_life.min():
                remarks.append("The interval lies on a bound of the search; widen bounds.interval to look further.")
        if decision.get("opportunistic", 0) > 1 - 1e-14 and self.policy_of(decision) == "any-stop":
            remarks.append("The opportunistic threshold is at its limit. The per-component policy has no such limit.")
        return remarks

    def _too_long(self, interval: float) -> list[str]:
        row = int(self.machine.mean_life.argmin())
        life, name = self.machine.mean_life[row], self.machine.names[row]
        if interval <= life * (1 + FEASIBILITY_TOLERANCE):
            return []
        return [f"An interval of {interval:g} is longer than the mean life of component {name}, {life:g}."]
