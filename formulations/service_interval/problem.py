"""The instance, its decision and what explains a score."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from formulations.core.errors import InputError, quote
from formulations.core.fields import Duration, Name, NonNegative, Positive, require_distinct, require_same_names
from formulations.core.model import Model
from formulations.core.space import Integer, Point, Real, Space
from formulations.core.tables import Table
from formulations.numerics.arrays import Floats
from formulations.numerics.streams import random_stream
from formulations.problem import FEASIBILITY_TOLERANCE, Baseline, Candidate, Problem, Score, read_plan
from formulations.reliability.life_field import Life
from formulations.service_interval.nesting import doubling_plan
from formulations.service_interval.readiness import Flow, Readiness
from formulations.service_interval.records import Records
from formulations.service_interval.results import LevelOutcome, ServiceDecision, ServiceDetails
from formulations.service_interval.search import HOPELESS_LOSS, MAX_RATIO, search_intervals
from formulations.service_interval.simulation import simulate_readiness

MAX_LEVELS = 100
_CURVE_FACTORS = 2.0 ** (np.arange(-20, 21) / 10)


class Level(Model):
    name: Name
    service_time: NonNegative = Field(description="The hours that this level adds to the levels before it.")
    sudden_rate: NonNegative | None = Field(None, description="Failures per unit of usage that no service prevents.")
    wear: Life | None = Field(None, description="A lifetime whose cumulative hazard counts the wear failures.")
    records: Records | None = Field(None, description="Failures to estimate both flows from.")

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        given = self.sudden_rate is not None or self.wear is not None
        if given == (self.records is not None):
            raise InputError("give either `sudden_rate` and `wear`, or `records`" + (", not both" if given else ""))
        return self

    @property
    def flow(self) -> Flow:
        source = self.records or self
        return Flow(self.service_time, source.sudden_rate or 0.0, source.wear)


class Plan(Model):
    intervals: dict[Name, Duration]


class ServiceInterval(Problem[ServiceDecision, ServiceDetails]):
    """The intervals of nested service levels that keep a machine most surely ready and free of failure."""

    kind: Literal["service-interval"] = "service-interval"
    horizon: Positive = Field(description="The usage over which no failure is wanted, and the longest interval.")
    repair_time: NonNegative = Field(description="The hours that one failure takes to mend.")
    usage_per_hour: Positive = Field(1.0, description="The usage in one hour of work, such as km an hour.")
    levels: Annotated[Table[Level], Field(max_length=MAX_LEVELS)] = Field(description="The most frequent first.")

    @model_validator(mode="after")
    def _levels_make_sense(self) -> Self:
        require_distinct(self.names, "levels")
        if not self.levels[0].service_time:
            cause = "must be greater than 0 for the first level, or it could be done without pause at no loss"
            raise InputError(cause, ("levels", 0, "service_time"))
        return self

    @property
    def names(self) -> list[str]:
        return [level.name for level in self.levels]

    @cached_property
    def readiness(self) -> Readiness:
        flows = tuple(level.flow for level in self.levels)
        return Readiness(flows, self.horizon, self.repair_time, self.usage_per_hour)

    @property
    def sense(self) -> Literal["maximize"]:
        return "maximize"

    @property
    def default_solver(self) -> str:
        return "exact"

    def read_decision(self, decision: Mapping[str, Any]) -> ServiceDecision:
        intervals = read_plan(Plan, decision).intervals
        require_same_names(intervals, self.names, "intervals")
        return {"intervals": {name: intervals[name] for name in self.names}}

    def _decision(self, intervals: Floats) -> ServiceDecision:
        return {"intervals": dict(zip(self.names, intervals.tolist(), strict=True))}

    def _intervals(self, decision: ServiceDecision) -> Floats:
        return np.array([decision["intervals"][name] for name in self.names], dtype=float)

    def _violations(self, decision: ServiceDecision) -> list[str]:
        violations, intervals = [], [(quote(name), decision["intervals"][name]) for name in self.names]
        for (before, shorter), (name, interval) in pairwise(intervals):
            if abs(math.remainder(interval, shorter)) > FEASIBILITY_TOLERANCE * interval:
                violations.append(
                    f"The interval of {name}, {interval:.12g}, is not a whole multiple of "
                    f"{shorter:.12g}, that of {before}."
                )
        if (last := intervals[-1])[1] > self.horizon * (1 + FEASIBILITY_TOLERANCE):
            violations.append(f"The interval of {last[0]}, {last[1]:.12g}, is past the horizon of {self.horizon:.12g}.")
        return violations

    def objectives(self, decisions: Sequence[ServiceDecision]) -> Floats:
        values = self.readiness.probability(np.transpose([self._intervals(decision) for decision in decisions]))
        return np.where([bool(self._violations(decision)) for decision in decisions], np.nan, values)

    def brief_score(self, decision: ServiceDecision, seed: int = 0) -> Score:
        return Score(
            float(self.readiness.probability(self._intervals(decision))), violations=self._violations(decision)
        )

    def score(self, decision: ServiceDecision, seed: int = 0, effort: float = 1.0) -> Score[ServiceDetails]:
        model, intervals = self.readiness, self._intervals(decision)
        failures, downtime = map(float, model.failures_and_downtime(intervals))
        details: ServiceDetails = {
            "availability": 1 / (1 + downtime),
            "survival": math.exp(-failures),
            "levels": self._level_details(intervals),
            "curve": self._curve(intervals),
        }
        warnings = [
            f"Level {quote(level.name)}: {warning}"
            for level, interval in zip(self.levels, intervals.tolist(), strict=True)
            for warning in (level.records.warnings(interval) if level.records else ())
        ]
        if failures > 5:
            warnings.append(
                f"A horizon without failure is all but impossible: this plan expects {failures:.3g} failures in it. "
                "Choose a shorter horizon, or check that it has the same unit as the flows."
            )
        brief = self.brief_score(decision)
        return Score(brief.objective, details=details, violations=brief.violations, warnings=warnings)

    def _level_details(self, intervals: Floats) -> list[LevelOutcome]:
        rates = self.readiness.failure_rates(intervals)
        downtimes = self.readiness.downtimes(rates, intervals)
        outcomes = []
        for level, interval, rate, downtime in zip(self.levels, intervals, rates, downtimes, strict=True):
            outcome = LevelOutcome(name=level.name, interval=interval, failures=rate * self.horizon, downtime=downtime)
            outcomes.append(outcome | {"records": level.records.evidence()} if level.records else outcome)
        return outcomes

    def _curve(self, intervals: Floats) -> dict[str, list[float]]:
        """P against the first interval, with the others kept at the same multiples of it."""
        with np.errstate(all="ignore"):
            factors = np.unique(np.minimum(_CURVE_FACTORS, max(self.horizon / intervals[-1], 1)))
            plans = np.outer(intervals, factors)
            return {"interval": plans[0].tolist(), "probability": self.readiness.probability(plans).tolist()}

    def why_not_exact(self) -> str | None:
        return None

    def exact_candidates(self) -> Iterator[Candidate[ServiceDecision]]:
        offered = None
        for step in search_intervals(self.readiness):
            # Where P rounds to 0 or nearly to 1, a run could not tell the final plan from one that was offered earlier.
            fresh = step.intervals is not offered and 1e-6 < step.loss < HOPELESS_LOSS
            offered = step.intervals
            yield Candidate(self._decision(offered) if fresh else None, math.exp(-step.bound))
        yield Candidate(self._decision(step.intervals), proved=step.proved)

    def space(self) -> Space:
        """The last interval and each level's multiple of the one before, so that every point is a feasible plan."""
        shortest = self._shortest_interval
        most = int(min(self.horizon / shortest, MAX_RATIO))
        multiples = [Integer(f"multiple {place}", 1, most, "log") for place in range(2, len(self.levels) + 1)]
        return Space([Real("last interval", shortest, self.horizon, "log"), *multiples])

    @cached_property
    def _shortest_interval(self) -> float:
        return self.readiness.shortest_useful_interval(float(self.readiness.loss(doubling_plan(self.readiness))))

    def decode(self, point: Point) -> ServiceDecision:
        intervals = [point["last interval"]]
        for place in range(len(self.levels), 1, -1):
            most = max(intervals[-1] // self._shortest_interval, 1)
            intervals.append(intervals[-1] / min(point[f"multiple {place}"], most))
        return self._decision(np.array(intervals[::-1]))

    def baseline(self) -> Baseline[ServiceDecision]:
        return Baseline("every level once, at the horizon", self._decision(np.full(len(self.levels), self.horizon)))

    def remarks(self, decision: ServiceDecision) -> list[str]:
        intervals, flows = self._intervals(decision), self.readiness.flows
        at_horizon = intervals >= self.horizon * (1 - FEASIBILITY_TOLERANCE)
        why = "a service prevents only failures that grow more frequent with usage"
        if at_horizon.all() and all(flow.peak == 0 for flow in flows):
            return [f"With no wear, the best interval is the horizon: {why}, so an earlier one would only take time."]
        if at_horizon[-1] and flows[-1].peak == 0:
            return [f"Level {quote(self.levels[-1].name)} has no wear, so it waits for the horizon: {why}."]
        if at_horizon[-1]:
            return [f"The interval of {quote(self.levels[-1].name)} is at its limit, the horizon."]
        return []

    def simulate(self, decision: ServiceDecision, seed: int, keep_going: Callable[[], bool]) -> Score | None:
        return simulate_readiness(
            self.readiness, self._intervals(decision), random_stream(seed, "cross-check"), keep_going
        )
