"""The `risk-schedule` kind."""

import heapq
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from formulations.age_replacement.best_age import best_age
from formulations.age_replacement.simulation import simulate_cost_rate
from formulations.core.errors import InputError, Missing, listed, quote, suggest
from formulations.core.fields import Name, Positive, Probability, require_distinct, require_same_names
from formulations.core.model import Model
from formulations.core.space import Point, Real, Space
from formulations.core.tables import Table
from formulations.numerics.arrays import Floats
from formulations.numerics.streams import random_stream
from formulations.problem import Baseline, Candidate, Problem, Score, read_plan
from formulations.reliability.fault_tree.keys import TreeKeys
from formulations.reliability.fault_tree.tree import Gate, Tree, checked_tree
from formulations.reliability.hazard_shapes import hazard_peak
from formulations.risk_schedule.fmeca import Component, ranked_table
from formulations.risk_schedule.parts import Part
from formulations.risk_schedule.results import RiskDecision, RiskDetails
from formulations.risk_schedule.top_event import tree_details

MAX_COMPONENTS = 10_000
MAX_SCENARIOS = 100
_MOST_NAMED_WARNINGS = 8
# The rule's plan is compared with the cheapest for only so many components, the dearest, so that `rule` stays quick.
_MOST_COMPARED, _CLEARLY_MORE = 200, 1.05
# Wider than the limits of an instance's numbers, which a solver's intervals can lie far outside.
_SHORTEST_INTERVAL, _LONGEST_INTERVAL = 1e-150, 1e250
# General solvers search from this share of the longest interval allowed, or if none, of the age that few outlive.
_SHORTEST_SHARE, _FEW = 1e-4, 1e-9


def _workable(interval: float) -> float:
    if not _SHORTEST_INTERVAL <= interval <= _LONGEST_INTERVAL:
        raise InputError(f"{interval:g} is too {'short' if interval < 1 else 'long'} an interval to work with")
    return interval


class _Plan(Model):
    intervals: dict[Name, Annotated[float, Field(gt=0, strict=True), AfterValidator(_workable)] | None]


class RiskSchedule(Problem[RiskDecision, RiskDetails]):
    """Replacement intervals for components ranked by FMECA, with the fault tree's top event under the plan."""

    kind: Literal["risk-schedule"] = "risk-schedule"
    reliability: Annotated[Probability, Field(lt=1)] = Field(
        description="The least chance that a component survives its interval; 0 sets no such limit."
    )
    max_interval: Positive | None = Field(None, description="The longest interval allowed.")
    exposure: Positive | None = Field(None, description="The total time in service in which `failures` were counted.")
    components: Annotated[Table[Component], Field(max_length=MAX_COMPONENTS)]
    tree: TreeKeys | None = Field(None, description="How failures lead to the top event; by default, any one does.")
    scenarios: dict[Name, dict[Name, Probability] | None] = Field(
        {}, max_length=MAX_SCENARIOS, description="For each scenario, the assumed share of failures avoided."
    )

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        require_distinct((row.name for row in self.components), "components")
        unrated = [number for number, row in enumerate(self.components) if row.detection is None]
        if 0 < len(unrated) < len(self.components):
            raise InputError(Missing(", as other components have one"), ("components", unrated[0], "detection"))
        if self.exposure is None:
            if any(row.life is None for row in self.components):
                raise InputError("is required but missing, to turn `failures` into lifetimes", ("exposure",))
            if self.scenarios:
                raise InputError("is required but missing, to price the `scenarios`", ("exposure",))
        for scenario, shares in self.scenarios.items():
            for name in shares or ():
                if name not in self.parts:
                    cause = f"no component has this name; {suggest(name, self.parts)}"
                    raise InputError(cause, ("scenarios", scenario, name))
        self.fault_tree  # noqa: B018 (making it checks it)
        return self

    @cached_property
    def parts(self) -> dict[str, Part]:
        parts = {}
        for number, row in enumerate(self.components):
            try:
                life = row.lifetime(self.exposure)
            except InputError as error:
                raise error.under("components", number) from None
            reliable_life = float(life.isf(self.reliability)) if self.reliability else math.inf
            if not reliable_life >= math.sqrt(_SHORTEST_INTERVAL):
                raise InputError("falls below `reliability` as soon as it is new", ("components", number))
            parts[row.name] = Part(row, life, reliable_life, self.max_interval or math.inf)
        return parts

    @cached_property
    def fault_tree(self) -> Tree:
        """With the components untouched."""
        return self.tree_under(None)

    def tree_under(self, top: str | None) -> Tree:
        lives = {name: part.life for name, part in self.parts.items()}
        if self.tree is None:
            gate = "any failure"
            while gate in lives:
                gate += "′"
            return checked_tree(top, {gate: Gate("or", tuple(lives))}, lives)
        try:
            return self.tree.tree(lives, top)
        except InputError as error:
            raise error.under("tree") from None

    @property
    def default_solver(self) -> str:
        return "rule"

    def read_decision(self, decision: Mapping[str, Any]) -> RiskDecision:
        intervals = read_plan(_Plan, decision).intervals
        require_same_names(intervals, self.parts, "intervals")
        return {"intervals": {name: intervals[name] for name in self.parts}}

    def brief_score(self, decision: RiskDecision, seed: int = 0) -> Score:
        plan = self._plan(decision)
        return Score(
            math.fsum(float(part.curve.cost_rate(interval)) for part, interval in plan),
            violations=[text for part, interval in plan if (text := part.violation(interval))],
        )

    def objectives(self, decisions: Sequence[RiskDecision]) -> Floats:
        totals = np.zeros(len(decisions))
        for name, part in self.parts.items():
            intervals = np.array([decision["intervals"][name] or math.inf for decision in decisions])
            totals += np.where(part.allows(intervals), part.curve.cost_rate(intervals), np.nan)
        return totals

    def score(self, decision: RiskDecision, seed: int = 0, effort: float = 1.0) -> Score[RiskDetails]:
        plan, brief = self._plan(decision), self.brief_score(decision)
        about_tree, tree_warnings = tree_details(self.fault_tree, plan, self._horizon())
        details: RiskDetails = {
            "fmeca": ranked_table(self.components),
            "components": {part.row.name: part.outcome(interval, self.exposure) for part, interval in plan},
            "cost_over_exposure": self.exposure and self.exposure * brief.objective,
            "scenarios": {name: self._scenario_cost(shares or {}) for name, shares in self.scenarios.items()},
            **about_tree,
        }
        prices = [text for part, interval in plan for text in part.price_warnings(interval)]
        warnings = [*prices, *self._cost_of_rule(decision, brief.objective), *self._warnings(plan), *tree_warnings]
        return Score(brief.objective, 0.0, details, brief.violations, warnings)

    def baseline(self) -> Baseline[RiskDecision]:
        return Baseline("run to failure", {"intervals": dict.fromkeys(self.parts)})

    def simulate(self, decision: RiskDecision, seed: int, keep_going: Callable[[], bool]) -> Score | None:
        rng, scores = random_stream(seed, "cross-check"), []
        for part, interval in self._plan(decision):
            if (score := simulate_cost_rate(part.curve, interval, rng, keep_going)) is None:
                return None
            scores.append(score)
        return Score(math.fsum(score.objective for score in scores), math.hypot(*(s.std_error for s in scores)))

    def rule_plan(self) -> RiskDecision:
        highest_rpn = max(row.ratings.priority[0] for row in self.components)
        return self._decision([part.rule_interval(highest_rpn) for part in self.parts.values()])

    def why_not_exact(self) -> str | None:
        if unpriced := self._unpriced():
            return f"it needs a `preventive_cost` for every component, and there is none for {listed(unpriced)}"
        for part in self.parts.values():
            if not part.row.preventive_cost and part.row.failure_cost and hazard_peak(part.life) != 0:
                return f"the `preventive_cost` of {quote(part.row.name)} is 0, so no interval is short enough"
        return None

    def exact_candidates(self) -> Iterator[Candidate[RiskDecision]]:
        """The objective is a sum over the components, so each has its own best interval."""
        found, stand_in = [], iter([self.rule_plan()])
        for number, part in enumerate(self.parts.values(), 1):
            found.append(best_age(part.curve, part.longest_interval))
            if hazard_peak(part.life) is None or number % 100 == 0:
                yield Candidate(next(stand_in, None))  # a search that is stopped still leaves a plan
        decision = self._decision([best.age for best in found])
        yield Candidate(decision, math.fsum(best.bound for best in found), all(best.proved for best in found))

    def space(self) -> Space | None:
        """None while planned replacements are free, since a search would only shorten the intervals."""
        if self._unpriced():
            return None
        longest = {name: min(part.longest_interval, float(part.life.isf(_FEW))) for name, part in self.parts.items()}
        return Space(Real(name, _SHORTEST_SHARE * high, high, "log") for name, high in longest.items())

    def decode(self, point: Point) -> RiskDecision:
        return {"intervals": dict(point)}

    def _plan(self, decision: RiskDecision) -> list[tuple[Part, float]]:
        return [(part, decision["intervals"][name] or math.inf) for name, part in self.parts.items()]

    def _decision(self, intervals: list[float]) -> RiskDecision:
        pairs = zip(self.parts, intervals, strict=True)
        return {"intervals": {name: interval if math.isfinite(interval) else None for name, interval in pairs}}

    def _unpriced(self) -> list[str]:
        return [row.name for row in self.components if row.preventive_cost is None]

    def _horizon(self) -> float:
        """How far the top event is followed. No plan changes it, so that plans can be compared."""
        return self.max_interval or min(float(part.life.isf(0.5)) for part in self.parts.values())

    def _scenario_cost(self, shares: Mapping[str, float]) -> float:
        """Σ failures × failure cost × (1 − share avoided), over the exposure."""
        assert self.exposure
        return math.fsum(
            part.untouched_failures(self.exposure) * part.row.failure_cost * (1 - shares.get(name, 0))
            for name, part in self.parts.items()
        )

    def _cost_of_rule(self, decision: RiskDecision, cost: float) -> list[str]:
        """A warning if this is the rule's plan, and the cheapest is clearly cheaper."""
        if not 0 < cost < math.inf or decision != self.rule_plan() or self.why_not_exact():
            return []
        rates = [(float(part.curve.cost_rate(interval)), part) for part, interval in self._plan(decision)]
        dearest = heapq.nlargest(_MOST_COMPARED, rates, key=lambda pair: pair[0])
        least = cost - math.fsum(
            rate - float(part.curve.cost_rate(best_age(part.curve, part.longest_interval).age))
            for rate, part in dearest
        )
        if cost <= _CLEARLY_MORE * least:
            return []
        most, at_least = ("at most ", "at least ") if len(rates) > _MOST_COMPARED else ("", "")
        return [
            f"`rule` does not look at costs. Within the same limits, `--solver exact` costs {most}{least:.6g} against "
            f"this plan's {cost:.6g}, and so saves {at_least}{1 - least / cost:.1%}."
        ]

    def _warnings(self, plan: list[tuple[Part, float]]) -> list[str]:
        warnings = []
        if unpriced := self._unpriced():
            whose = "No component has a" if len(unpriced) == len(plan) else f"For {listed(unpriced)} there is no"
            warnings.append(f"{whose} `preventive_cost`, so that counts as 0: the cost and saving cover failures only.")
        futile = [text for part, interval in plan if (text := part.futility(interval, self.exposure))]
        warnings += futile[:_MOST_NAMED_WARNINGS]
        if unnamed := futile[_MOST_NAMED_WARNINGS:]:
            warnings.append(f"Replacement prevents no failures of {len(unnamed):,} more components.")
        if outside := [name for name in self.parts if name not in self.fault_tree.events]:
            warnings.append(f"The fault tree does not use {listed(outside)}, so the top event does not depend on it.")
        return warnings
