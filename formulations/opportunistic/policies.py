"""The four policies: their decisions, their search spaces, and the wear rule that each decision stands for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
from pydantic import Field

from formulations.core.fields import Name, Number, Positive, Probability, Range, require_same_names
from formulations.core.model import Model
from formulations.core.space import Point, Real, Space, Subspace
from formulations.numerics.arrays import Floats
from formulations.opportunistic.intervals import Intervals
from formulations.opportunistic.machine import Machine
from formulations.opportunistic.results import OpportunisticDecision, PolicyName
from formulations.opportunistic.thresholds import WearRule, wear_at_reliability
from formulations.problem import FEASIBILITY_TOLERANCE, read_plan
from formulations.reliability.wear import log_failure_probability

HIGHEST_THRESHOLD = 1 - 1e-15
# A probit scale cannot reach 0, so its lowest point stands for it.
_LOWEST_THRESHOLD = 1e-4
_SMALLEST_MARGIN = 0.01
_MARGIN = Real("margin", _SMALLEST_MARGIN, HIGHEST_THRESHOLD, "probit")
# In shortest mean lives. The part below 0 stands for none.
_FORESIGHT = Real("foresight", -0.4, 1.2)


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
    intervals: Intervals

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
        levels = wear_at_reliability(
            self.machine, np.reshape(intervals, (-1, 1, 1)), np.reshape(thresholds, (-1, 2, 1))
        )
        any_stop = self.name == "any-stop"
        return [
            WearRule(interval, both[0], both[1], any_stop) for interval, both in zip(intervals, levels, strict=True)
        ]

    @cached_property
    def preventive(self) -> Real:
        low, high = self.bounds.preventive
        high = min(high, HIGHEST_THRESHOLD, 1 if self.name == "conventional" else self.bounds.opportunistic[1])
        if low >= high or not high:
            return Real("preventive", high, high)
        return Real("preventive", low or min(_LOWEST_THRESHOLD, high / 2), high, "probit")

    def preventive_threshold(self, value: float) -> float:
        return value * (value > self.preventive.low or self.bounds.preventive[0] > 0)

    def space(self) -> Space:
        """Ro is searched as its share of the way from Rp to 1, so that every point is feasible and none is wasted."""
        return Space([self.intervals.variable, self.preventive, *([] if self.name == "conventional" else [_MARGIN])])

    def decode_all(self, points: Sequence[Point]) -> list[OpportunisticDecision]:
        return [self._decode(point) for point in points]

    def _decode(self, point: Point) -> OpportunisticDecision:
        preventive = self.preventive_threshold(point["preventive"])
        decision: OpportunisticDecision = {
            "interval": self.intervals.length(point["interval"]),
            "preventive": preventive,
        }
        if self.name != "conventional":
            low, high = self._opportunistic_range(preventive)
            widened = max(high - (high - low) * (1 - point["margin"]), low)
            decision["opportunistic"] = widened if point["margin"] > _SMALLEST_MARGIN else low
        return decision

    def point_like(self, plan: Mapping[str, Any]) -> Point:
        """For a plan of any policy. One with wear levels gives the median of its components' thresholds."""
        preventive = plan["preventive"] if "preventive" in plan else np.median(_reliabilities(self.machine, plan))
        preventive = min(max(float(preventive), self.preventive.low), self.preventive.high)
        point = {"interval": self.intervals.nearest(plan["interval"]), "preventive": preventive}
        if self.name != "conventional":
            low, high = self._opportunistic_range(self.preventive_threshold(preventive))
            margin = (plan.get("opportunistic", low) - low) / (high - low) if high > low else 0
            point["margin"] = min(max(margin, _MARGIN.low), _MARGIN.high)
        return point

    def _opportunistic_range(self, preventive: float) -> tuple[float, float]:
        high = min(self.bounds.opportunistic[1], HIGHEST_THRESHOLD)
        return min(max(self.bounds.opportunistic[0], preventive), high), high


def _reliabilities(machine: Machine, plan: Mapping[str, Any]) -> Floats:
    """The threshold that each component's preventive wear stands for."""
    gaps = machine.limit - [plan["preventive_wear"][name] for name in machine.names]
    return -np.expm1(log_failure_probability(gaps, machine.drift, machine.volatility, plan["interval"]))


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
        preventive = [replace(self.any_stop.preventive, name=f"preventive {row}") for row in rows]
        return Space([self.any_stop.intervals.variable, *preventive, *(Real(f"share {row}", 0, 1) for row in rows)])

    def decode_all(self, points: Sequence[Point]) -> list[OpportunisticDecision]:
        names, threshold = self.machine.names, self.any_stop.preventive_threshold
        rows, intervals = range(len(names)), [self.any_stop.intervals.length(point["interval"]) for point in points]
        thresholds = np.reshape(
            [[threshold(point[f"preventive {row}"]) for row in rows] for point in points], (-1, len(rows))
        )
        shares = np.reshape([[point[f"share {row}"] for row in rows] for point in points], (-1, len(rows)))
        preventive = wear_at_reliability(self.machine, np.reshape(intervals, (-1, 1)), thresholds)
        opportunistic = np.minimum(preventive * shares, preventive)
        return [
            {
                "interval": interval,
                "preventive_wear": dict(zip(names, first, strict=True)),
                "opportunistic_wear": dict(zip(names, second, strict=True)),
            }
            for interval, first, second in zip(intervals, preventive.tolist(), opportunistic.tolist(), strict=True)
        ]

    def point_like(self, plan: Mapping[str, Any]) -> Point:
        if "preventive_wear" not in plan:
            return self._from_shared([self.any_stop.point_like(plan) | {"foresight": 0.0}])[0]
        rule, searched = self._rule(cast(OpportunisticDecision, plan)), self.any_stop.preventive
        thresholds = np.clip(_reliabilities(self.machine, plan), searched.low, searched.high)
        return _point(self.any_stop.intervals.nearest(rule.interval), thresholds, rule.preventive, rule.opportunistic)

    def shared_thresholds(self) -> Subspace:
        """`any-stop`, and beyond it: at a stop, also replace what would be worn as far within some further time."""
        return Subspace(Space([*self.any_stop.space(), _FORESIGHT]), self._from_shared)

    def _from_shared(self, points: list[Point]) -> list[Point]:
        machine, lifted = self.machine, []
        wear_in_a_life = machine.drift * machine.mean_life.min()
        for point, rule in zip(points, self.any_stop.rules(self.any_stop.decode_all(points)), strict=True):
            opportunistic = rule.opportunistic - wear_in_a_life * max(point["foresight"], 0)
            thresholds = np.full(len(machine.names), point["preventive"])
            lifted.append(_point(point["interval"], thresholds, rule.preventive, opportunistic))
        return lifted


def _point(interval: float, thresholds: Floats, preventive_wear: Floats, opportunistic_wear: Floats) -> Point:
    shares = np.clip(opportunistic_wear / np.where(preventive_wear > 0, preventive_wear, np.inf), 0, 1)
    point = {"interval": interval}
    for row, (threshold, share) in enumerate(zip(thresholds.tolist(), shares.tolist(), strict=True)):
        point |= {f"preventive {row}": threshold, f"share {row}": share}
    return point
