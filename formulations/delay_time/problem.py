"""The delay-time problem."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from formulations.core.fields import Positive
from formulations.core.space import Integer, Point, Space
from formulations.delay_time.grid import Grid, search_grid
from formulations.delay_time.keys import MAX_THRESHOLD, Bounds, Costs, Plan, Stages
from formulations.delay_time.results import DelayTimeDecision, DelayTimeDetails
from formulations.delay_time.simulation import simulated_cost_rate
from formulations.numerics.arrays import Floats
from formulations.problem import Baseline, Estimates, Problem, Score, SearchObjective, is_multiple, read_plan

if TYPE_CHECKING:
    from formulations.delay_time.cycle import Cycle, Deterioration

ACCURACY = 1e-6
_ENUMERABLE_INTERVALS, _ENUMERABLE_PLANS = 5000, 1_000_000
_REMEMBERED_PLANS = 500_000
_TIE = 1e-11
_WORTH_A_FINER_STEP = 0.005


class DelayTime(Problem[DelayTimeDecision, DelayTimeDetails]):
    """How often to inspect a machine that fails in stages, and from which inspection to repair a minor defect."""

    kind: Literal["delay-time"] = "delay-time"
    stages: Stages
    costs: Costs
    bounds: Bounds = Field(default_factory=Bounds)
    step: Positive | None = Field(
        None, description="The interval is a multiple of this: 1 if it has bounds, else a suitable power of ten."
    )

    @model_validator(mode="after")
    def _has_plans_to_search(self) -> Self:
        _ = self.grid
        return self

    @cached_property
    def grid(self) -> Grid:
        return search_grid(self.stages, self.bounds, self.step)

    @property
    def default_solver(self) -> str:
        intervals = len(self.grid.multiples)
        small = intervals <= _ENUMERABLE_INTERVALS and intervals * len(self.grid.thresholds) <= _ENUMERABLE_PLANS
        return "exhaustive" if small else "ga"

    @property
    def run_to_failure_cost(self) -> float:
        """The cost rate with no inspections at all."""
        return self.costs.failure / sum(life.mean_life() for life in self.stages.in_order)

    def space(self) -> Space:
        ranges = {"interval": self.grid.multiples, "threshold": self.grid.thresholds}
        return Space(Integer(name, values[0], values[-1], "log") for name, values in ranges.items())

    def decode(self, point: Point) -> DelayTimeDecision:
        return {"interval": self.grid.interval(point["interval"]), "threshold": int(point["threshold"])}

    def read_decision(self, decision: Mapping[str, Any]) -> DelayTimeDecision:
        plan = read_plan(Plan, decision)
        return {"interval": plan.interval, "threshold": plan.threshold}

    def prepare(self) -> None:
        self.cost_rates(self.grid.step, [1])

    def cost_rates(self, interval: float, thresholds: Sequence[int]) -> Floats:
        """E[cost]/E[length] of a cycle at one interval, for thresholds in rising order."""
        return sum(self._cost_breakdown(self._cycle(interval, thresholds)).values(), np.zeros(1))

    def score(self, decision: DelayTimeDecision, seed: int = 0, effort: float = 1.0) -> Score[DelayTimeDetails]:
        interval = decision["interval"]
        cycle = self._cycle(interval, [decision["threshold"]])
        breakdown = {name: rate.item() for name, rate in self._cost_breakdown(cycle).items()}
        details: DelayTimeDetails = {
            "probabilities": {name: min(getattr(cycle, name).item(), 1.0) for name in ("minor", "severe", "failure")},
            "cycle_length": cycle.length.item(),
            "inspections_per_cycle": cycle.inspections.item(),
            "cost_breakdown": breakdown,
            "run_to_failure": self.run_to_failure_cost,
        }
        violations, warnings = [], []
        if self.step is not None and not is_multiple(interval, self.step):
            violations.append(f"The interval, {interval:.12g}, is not a multiple of the step, {self.step:.12g}.")
        if (error_bound := self._deterioration.error_bound) > ACCURACY:
            warnings.append(
                f"A stage's density is too irregular for full accuracy: chances may be off by {error_bound:.0e}."
            )
        return Score(sum(breakdown.values()), details=details, violations=violations, warnings=warnings)

    def search_objective(self, seed: int) -> SearchObjective[DelayTimeDecision]:
        thresholds = self.grid.thresholds

        @lru_cache(maxsize=min(_REMEMBERED_PLANS // len(thresholds), 1000))
        def at_every_threshold(interval: float) -> Floats:
            # Where the threshold makes no difference, rounding must not pick one: it varies with the units.
            rates = self.cost_rates(interval, thresholds)
            return np.where(rates <= rates.min() * (1 + _TIE), rates.min(), rates)

        def objective(decisions: Sequence[DelayTimeDecision], effort: float, stream: int) -> Estimates:
            rates = [
                at_every_threshold(plan["interval"])[plan["threshold"] - thresholds.start]
                if plan["threshold"] in thresholds
                else self.cost_rates(plan["interval"], [plan["threshold"]]).item()
                for plan in decisions
            ]
            return Estimates(np.array(rates), np.zeros(len(rates)))

        return objective

    def baseline(self) -> Baseline[DelayTimeDecision]:
        at_once = self.replace(bounds=Bounds(interval=self.bounds.interval, threshold=(1, 1)))
        return Baseline("the best plan that repairs every defect at once", problem=at_once)

    def remarks(self, decision: DelayTimeDecision) -> list[str]:
        interval, threshold = decision["interval"], decision["threshold"]
        rate = self.cost_rates(interval, [threshold]).item()
        remarks = [*self._interval_remarks(interval), *self._threshold_remarks(interval, threshold, rate)]
        if self.run_to_failure_cost < rate * (1 - ACCURACY):
            remarks.insert(0, "Running to failure, with no inspections at all, costs less than this plan.")
        return remarks

    def rough_score(self, decision: DelayTimeDecision, seed: int = 0) -> Score:
        """Quadrature pays for each jump in one stage's density times each in the next, and a simulation for none."""
        return self.simulate(decision, seed, lambda: False)

    def simulate(self, decision: DelayTimeDecision, seed: int, keep_going: Callable[[], bool]) -> Score:
        interval, threshold = decision["interval"], decision["threshold"]
        return simulated_cost_rate(self.stages, self.costs, interval, threshold, seed, keep_going)

    @property
    def _deterioration(self) -> "Deterioration":
        from formulations.delay_time.cycle import deterioration  # reading an instance does not need Numba

        return deterioration(*self.stages.in_order)

    def _cycle(self, interval: float, thresholds: Sequence[int]) -> "Cycle":
        return self._deterioration.cycle(float(interval), np.array(thresholds, dtype=float))

    def _cost_breakdown(self, cycle: "Cycle") -> dict[str, Floats]:
        counts = {
            "inspection": cycle.inspections,
            "minor": cycle.minor,
            "severe": cycle.severe,
            "failure": cycle.failure,
        }
        return {name: getattr(self.costs, name) * count / cycle.length for name, count in counts.items()}

    def _interval_remarks(self, interval: float) -> list[str]:
        grid = self.grid
        multiple = round(interval / grid.step)
        if multiple == 1:
            return ["The best interval is one step, so a shorter one may cost less. Give a smaller `step`."]
        if len(grid.multiples) > 1 and multiple in (grid.multiples[0], grid.multiples[-1]):
            end = "lower" if multiple == grid.multiples[0] else "upper"
            return [f"The best interval lies on its {end} bound. Widen `bounds.interval` to look beyond it."]
        if self.step is None and len(grid.multiples) > 1:  # a step that the user did not choose must not cost much
            # Even places are on the grid, and odd ones halfway between.
            rates = [self.cost_rates(interval + half * grid.step / 2, grid.thresholds).min() for half in range(-2, 3)]
            if min(rates[1::2]) < min(rates[::2]) * (1 - _WORTH_A_FINER_STEP):
                return [f"An interval between two steps of {grid.step:g} costs less. Give a smaller `step`."]
        return []

    def _threshold_remarks(self, interval: float, threshold: int, rate: float) -> list[str]:
        lowest, highest = self.grid.thresholds[0], self.grid.thresholds[-1]
        if lowest == highest:
            return []
        at_highest = self.cost_rates(interval, [highest]).item()
        if abs(at_highest - rate) <= ACCURACY * rate:
            return [self._upper_threshold_remark(interval, threshold, rate)]
        if threshold == lowest > 1:
            return ["The best threshold lies on its lower bound. Widen `bounds.threshold` to look beyond it."]
        return []

    def _upper_threshold_remark(self, interval: float, threshold: int, rate: float) -> str:
        thresholds = self.grid.thresholds
        rates = self.cost_rates(interval, [*thresholds, MAX_THRESHOLD])
        never_repairing = rates[-1]
        differing = np.flatnonzero(np.abs(rates[:-1] - rate) > ACCURACY * rate)
        flat_from = thresholds[differing[-1] + 1 if len(differing) else 0]
        if flat_from == thresholds[-1]:
            return (
                f"The best threshold lies on its upper bound, {threshold}, and the cost is not yet flat there. "
                "Widen `bounds.threshold` to look beyond it."
            )
        flat = f"The cost is flat in the threshold from {flat_from} to its upper bound, {thresholds[-1]}"
        if never_repairing <= rate * (1 + ACCURACY):
            return f"{flat}: at this interval, repairing a minor defect does not pay."
        return f"{flat}: any of these will do."
