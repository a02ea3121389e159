"""The instance, its decision and what explains a score."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal

import numpy as np
from pydantic import Field

from formulations.age_replacement.best_age import BestAge, best_age, near_best_ages, search_best_age
from formulations.age_replacement.cost_curve import CostCurve
from formulations.age_replacement.records_price import price_warning, records_price
from formulations.age_replacement.results import AgeDecision, AgeDetails
from formulations.age_replacement.simulation import simulate_cost_rate
from formulations.age_replacement.uncertainty import fit_uncertainty
from formulations.core.fields import Duration, NonNegative, Positive
from formulations.core.model import Model
from formulations.core.space import Point, Real, Space
from formulations.numerics.arrays import Floats
from formulations.numerics.streams import random_stream
from formulations.problem import Baseline, Candidate, Problem, Score, read_plan
from formulations.reliability.fitted import repair_mismatch
from formulations.reliability.hazard_shapes import final_hazard, hazard_peak, longest_life
from formulations.reliability.life_field import Life

NEAR_BEST_SHARE = 0.01
# The discount rate times the median life. Even 10% a year over a century is no more.
_IMPLAUSIBLE_DISCOUNT = 10
# The top of the searched range, by this factor, stands for run to failure.
_NEVER_BAND = 1.5


class Costs(Model):
    preventive: Positive = Field(description="The whole cost of a planned replacement.")
    failure: NonNegative = Field(description="The whole cost of a failure, with its replacement or repair.")


class Plan(Model):
    age: Duration | None


class AgeReplacement(Problem[AgeDecision, AgeDetails]):
    """The age at which to replace one part before it fails."""

    kind: Literal["age-replacement"] = "age-replacement"
    life: Life = Field(description="The part's lifetime, or {fit: FILE} to fit one to failure records.")
    costs: Costs
    discount_rate: NonNegative = Field(0.0, description="The continuous rate per unit of time.")
    repair: Literal["renewal", "minimal"] = Field(
        "renewal", description="Whether a failure renews the part, or is mended and leaves its age as it was."
    )

    @cached_property
    def curve(self) -> CostCurve:
        costs = self.costs
        return CostCurve(self.life, costs.preventive, costs.failure, self.discount_rate, self.repair == "minimal")

    @cached_property
    def best(self) -> BestAge:
        return best_age(self.curve)

    @property
    def default_solver(self) -> str:
        return "exact"

    def read_decision(self, decision: Mapping[str, Any]) -> AgeDecision:
        return {"age": read_plan(Plan, decision).age}

    def objectives(self, decisions: Sequence[AgeDecision]) -> Floats:
        return self.curve.cost_rate([_age_of(decision) for decision in decisions])

    def brief_score(self, decision: AgeDecision, seed: int = 0) -> Score:
        return Score(self.curve.cost_rate_at(_age_of(decision)))

    def score(self, decision: AgeDecision, seed: int = 0, effort: float = 1.0) -> Score[AgeDetails]:
        age, best = _age_of(decision), self.best
        cost_rate = self.curve.cost_rate_at(age)
        details = self._breakdown(age, cost_rate)
        if 0 < best.cost_rate < math.inf:
            low, high = near_best_ages(self.curve, best, NEAR_BEST_SHARE)
            details["within_1_percent"] = {"low": low, "high": high}
        if best.local_minimum is not None:
            local_cost = self.curve.cost_rate_at(best.local_minimum)
            details["local_minimum"] = {"age": best.local_minimum, "objective": local_cost}
        warnings = [] if math.isfinite(cost_rate) else ["The cost of this plan has no finite limit."]
        if self.discount_rate and self.discount_rate * float(self.life.ppf(0.5)) > _IMPLAUSIBLE_DISCOUNT:
            unit = self.units.time or "time units"
            warnings.append(
                f"A `discount_rate` of {self.discount_rate:g} makes costs at the median life count for next to "
                f"nothing. If that is a yearly rate, divide it by the number of {unit} in a year."
            )
        warnings += repair_mismatch(self.life, self.repair)
        if price := records_price(self.curve, age):
            details["by_records"] = price
            warnings += price_warning(self.curve, age, price)
        if self.life.covariance is not None:
            uncertainty, fit_warnings = fit_uncertainty(self.curve, age, random_stream(seed, "fit uncertainty"))
            warnings += fit_warnings
            if uncertainty is not None:
                details["uncertainty"] = uncertainty
        return Score(cost_rate, details=details, warnings=warnings)

    def _breakdown(self, age: float, cost_rate: float) -> AgeDetails:
        curve, ages = self.curve, np.asarray(age)
        with np.errstate(all="ignore"):
            planned = float(curve.preventive * curve.replacements(ages) / curve.time_in_service(ages))
            hazard = float(self.life.cumulative_hazard(age))
        details: AgeDetails = {"cost_breakdown": {"preventive": planned, "failure": max(cost_rate - planned, 0.0)}}
        if curve.minimal_repair:
            return details | {"failures_per_cycle": hazard}
        return details | {"failure_probability": -math.expm1(-hazard)}

    def why_not_exact(self) -> str | None:
        return None

    def exact_candidates(self) -> Iterator[Candidate[AgeDecision]]:
        for step in search_best_age(self.curve):
            yield Candidate(_decision(step.age), step.bound)
        vars(self)["best"] = step  # so that scoring need not search again
        yield Candidate(proved=step.proved)

    def space(self) -> Space:
        return Space([Real("age", *self._searched_ages, "log")])

    def decode(self, point: Point) -> AgeDecision:
        return _decision(math.inf if point["age"] * _NEVER_BAND > self._searched_ages[1] else point["age"])

    @cached_property
    def _searched_ages(self) -> tuple[float, float]:
        """From where planned replacements alone cost more than a plan already known, to where nothing changes."""
        curve, ages = self.curve, self.curve.landmarks
        costs = np.nan_to_num(curve.cost_rate(ages), nan=math.inf, posinf=math.inf)
        least = float(costs.min())
        hazard = self.life.cumulative_hazard(ages)
        reach = 10 + (10 * curve.preventive / curve.failure if curve.minimal_repair and curve.failure else 0)
        longest = float(ages[min(int(np.searchsorted(hazard, reach)), len(ages) - 1)])
        shortest = curve.preventive / (least + curve.preventive * curve.discount_rate or math.inf)
        return min(max(shortest, 1e-60 * longest), longest / 10), longest * _NEVER_BAND

    def baseline(self) -> Baseline[AgeDecision]:
        return Baseline("never replacing" if self.repair == "minimal" else "run to failure", {"age": None})

    def remarks(self, decision: AgeDecision) -> list[str]:
        remarks = []
        if decision["age"] is None and math.isinf(self.best.age):
            remarks.append(self._why_never())
        unknown_tail = not self.life.closed_form and math.isinf(longest_life(self.life))
        if unknown_tail and self.repair == "minimal" and not self.discount_rate and self.costs.failure:
            remarks.append(
                "With minimal repair the cost of never replacing rests on the far tail of this SciPy lifetime, "
                "which can be estimated but not proved."
            )
        return remarks

    def _why_never(self) -> str:
        curve, local = self.curve, self.best.local_minimum
        if not curve.failure:
            return "Replacing early never pays, since failures cost nothing."
        if curve.failure_premium <= 0:
            return "Replacing early never pays, since a planned replacement costs at least as much as a failure."
        if hazard_peak(self.life) == 0:
            return "Replacing early never pays, since the hazard does not rise: a new part is no safer than an old one."
        reason = "No age saves anything: the part wears too little for what a planned replacement costs."
        if curve.minimal_repair and not curve.discount_rate and final_hazard(self.life) == 0:
            reason = (
                "This lifetime's hazard falls to 0 at great ages, so with minimal repair never replacing costs nothing "
                "in the long run. Few real parts behave so: check the lifetime."
            )
        if local is not None:
            reason += f" The cost has a local minimum of {curve.cost_rate_at(local):.6g} at age {local:.6g}."
        return reason

    def simulate(self, decision: AgeDecision, seed: int, keep_going: Callable[[], bool]) -> Score | None:
        return simulate_cost_rate(self.curve, _age_of(decision), random_stream(seed, "cross-check"), keep_going)


def _age_of(decision: AgeDecision) -> float:
    return math.inf if decision["age"] is None else decision["age"]


def _decision(age: float) -> AgeDecision:
    return {"age": None if math.isinf(age) else age}
