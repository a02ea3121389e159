"""The four policies: their decisions, their search spaces, and the wear rule that each decision stands for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, cast

import numpy as np
from pydantic import Field

from formulations.core.fields import Name, Number, Positive, Probability, Range, require_same_names
from formulations.core.model import Model
from formulations.core.space import Point, Real, Space
from formulations.opportunistic.machine import Machine
from formulations.opportunistic.results import OpportunisticDecision
from formulations.opportunistic.thresholds import WearRule, wear_at_reliability
from formulations.problem import FEASIBILITY_TOLERANCE, read_plan

PolicyName = Literal["opportunistic", "conventional", "any-stop", "per-component"]
HIGHEST_THRESHOLD = 1 - 1e-15
# A probit scale cannot reach 0, so its lowest point stands for it.
_LOWEST_THRESHOLD = 1e-4
_SMALLEST_MARGIN = 0.01
_SHORTEST_INTERVAL_SHARE = 1 / 100


class Bounds(Model):
    interval: Range[Positive] | None = Field(None, description="By default, 1% to 100% of the shortest mean life.")
    preventive: Range[Probability] = (0.0, 1.0)
    opportunistic: Range[Probability] = (0.0, 1.0)


class _ConventionalPlan(Model):
    interval: Positive
    preventive: Probability


class _OpportunisticPlan(_ConventionalPlan):
    opportunistic: Probability


class _WearPlan(Model):
    interval: Positive
    preventive_wear: dict[Name, Number]
    opportunistic_wear: dict[Name, Number]


@dataclass(frozen=True, eq=False)
class ReliabilityPolicy:
    """Thresholds Rp and Ro on the reliability over the next interval, shared by all components."""

    name: PolicyName
    machine: Machine
    bounds: Bounds

    def read(self, decision: Mapping[str, Any]) -> OpportunisticDecision:
        keys = _ConventionalPlan if self.name == "conventional" else _OpportunisticPlan
        return cast(OpportunisticDecision, read_plan(keys, decision).model_dump())

    def violations(self, decision: OpportunisticDecision) -> list[str]:
        preventive, opportunistic = decision["preventive"], decision.get("opportunistic", 1.0)
        if preventive > opportunistic * (1 + FEASIBILITY_TOLERANCE):
            return [f"The preventive threshold {preventive} is above the opportunistic threshold {opportunistic}."]
        return []

    def rules(self, decisions: Sequence[OpportunisticDecision]) -> list[WearRule]:
        intervals = [plan["interval"] for plan in decisions]
        thresholds = [[[plan["preventive"]], [plan.get("opportunistic", plan["preventive"])]] for plan in decisions]
        levels = wear_at_reliability(self.machine, np.reshape(intervals, (-1, 1, 1)), thresholds)
        any_stop = self.name == "any-stop"
        return [
            WearRule(interval, both[0], both[1], any_stop) for interval, both in zip(intervals, levels, strict=True)
        ]

    def interval(self) -> Real:
        longest = float(self.machine.mean_life.min())
        low, high = self.bounds.interval or (longest * _SHORTEST_INTERVAL_SHARE, longest)
        return Real("interval", min(low, longest), min(high, longest), "log")

    def preventive(self, name: str = "preventive") -> Real:
        low, high = self.bounds.preventive
        high = min(high, HIGHEST_THRESHOLD, 1 if self.name == "conventional" else self.bounds.opportunistic[1])
        if low >= high or not high:
            return Real(name, high, high)
        return Real(name, low or min(_LOWEST_THRESHOLD, high / 2), high, "probit")

    def preventive_threshold(self, value: float) -> float:
        return value * (value > self.preventive().low or self.bounds.preventive[0] > 0)

    def space(self) -> Space:
        """Ro is searched as its share of the way from Rp to 1, so that every point is feasible and none is wasted."""
        margin = Real("margin", _SMALLEST_MARGIN, HIGHEST_THRESHOLD, "probit")
        return Space([self.interval(), self.preventive(), *([] if self.name == "conventional" else [margin])])

    def decode(self, point: Point) -> OpportunisticDecision:
        preventive = self.preventive_threshold(point["preventive"])
        decision: OpportunisticDecision = {"interval": point["interval"], "preventive": preventive}
        if self.name != "conventional":
            high = min(self.bounds.opportunistic[1], HIGHEST_THRESHOLD)
            low = min(max(self.bounds.opportunistic[0], preventive), high)
            left = 1 if point["margin"] <= _SMALLEST_MARGIN else 1 - point["margin"]
            decision["opportunistic"] = max(high - (high - low) * left, low)
        return decision


@dataclass(frozen=True, eq=False)
class WearPolicy:
    """Two wear levels for each component, which generalises `any_stop`."""

    any_stop: ReliabilityPolicy

    @property
    def machine(self) -> Machine:
        return self.any_stop.machine

    def read(self, decision: Mapping[str, Any]) -> OpportunisticDecision:
        plan = read_plan(_WearPlan, decision).model_dump()
        for key in ("preventive_wear", "opportunistic_wear"):
            require_same_names(plan[key], self.machine.names, key)
            plan[key] = {name: plan[key][name] for name in self.machine.names}
        return cast(OpportunisticDecision, plan)

    def violations(self, decision: OpportunisticDecision) -> list[str]:
        rule = self._rule(decision)
        excess = np.minimum(rule.opportunistic, self.machine.limit) - rule.preventive
        broken = np.flatnonzero(excess > FEASIBILITY_TOLERANCE * self.machine.limit)
        return [f"The opportunistic wear of {self.machine.names[row]} is above its preventive wear." for row in broken]

    def rules(self, decisions: Sequence[OpportunisticDecision]) -> list[WearRule]:
        return list(map(self._rule, decisions))

    def _rule(self, decision: OpportunisticDecision) -> WearRule:
        preventive, opportunistic = (
            np.array([wear[name] for name in self.machine.names], dtype=float)
            for wear in (decision["preventive_wear"], decision["opportunistic_wear"])
        )
        return WearRule(decision["interval"], preventive, opportunistic, any_stop=True)

    def space(self) -> Space:
        """Preventive wear is searched as a reliability, so that it follows the interval; the other as a share of it."""
        rows = range(len(self.machine.names))
        preventive = [self.any_stop.preventive(f"preventive {row}") for row in rows]
        return Space([self.any_stop.interval(), *preventive, *(Real(f"share {row}", 0, 1) for row in rows)])

    def decode(self, point: Point) -> OpportunisticDecision:
        rows = range(len(self.machine.names))
        thresholds = [self.any_stop.preventive_threshold(point[f"preventive {row}"]) for row in rows]
        preventive = wear_at_reliability(self.machine, point["interval"], thresholds)
        opportunistic = np.minimum(preventive * [point[f"share {row}"] for row in rows], preventive)
        return {
            "interval": point["interval"],
            "preventive_wear": dict(zip(self.machine.names, preventive.tolist(), strict=True)),
            "opportunistic_wear": dict(zip(self.machine.names, opportunistic.tolist(), strict=True)),
        }

    def from_any_stop(self, point: Point) -> Point:
        """The point of this policy that acts as a point of `any_stop` does."""
        [rule] = self.any_stop.rules([self.any_stop.decode(point)])
        shares = np.clip(rule.opportunistic / np.where(rule.preventive > 0, rule.preventive, np.inf), 0, 1)
        lifted = {"interval": point["interval"]}
        for row, share in enumerate(shares.tolist()):
            lifted |= {f"preventive {row}": point["preventive"], f"share {row}": share}
        return lifted
