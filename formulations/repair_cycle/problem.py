"""The repair-cycle instance."""

from collections.abc import Mapping, Sized
from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, field_validator, model_validator

from formulations.core.errors import InputError, quote
from formulations.core.fields import NUMERIC, Count, Name, NonNegative, Positive, require_distinct, require_same_names
from formulations.core.limits import LARGEST_NUMBER, SMALLEST_NUMBER
from formulations.core.model import Model
from formulations.core.tables import Table
from formulations.problem import Baseline, Problem, Score, read_plan
from formulations.repair_cycle.constraints import violations
from formulations.repair_cycle.details import plan_details
from formulations.repair_cycle.lineup import ROUNDING, Lineup
from formulations.repair_cycle.parts import Part, Reliability, allowed_lives
from formulations.repair_cycle.results import RepairCycleDecision, RepairCycleDetails

MAX_PARTS = 200_000
MAX_LIFE_RATIO = 1_000_000


def _workable(interval: float) -> float:
    # A base may be as short as half the shortest life, so its lower limit is below that of other numbers.
    if not SMALLEST_NUMBER / 2 <= interval <= LARGEST_NUMBER:
        raise InputError(f"{interval:g} is outside the limits of {SMALLEST_NUMBER / 2:g} to {LARGEST_NUMBER:g}")
    return interval


class _Plan(Model):
    intervals: dict[Name, Annotated[float, Field(gt=0), NUMERIC, AfterValidator(_workable)]]


class RepairCycle(Problem[RepairCycleDecision, RepairCycleDetails]):
    """Nested repair levels for parts that must each be restored within its life."""

    cross_check_solvers = ("milp", "dp")

    kind: Literal["repair-cycle"] = "repair-cycle"
    parts: Annotated[Table[Part], Field(max_length=MAX_PARTS)] = Field(
        description="Each part's name, its cost of restoration and its life."
    )
    stop_cost: NonNegative = Field(0.0, description="The cost of each stop, whatever is restored at it.")
    step: Positive | None = Field(None, description="The shortest interval must be a whole multiple of this.")
    max_levels: Count | None = Field(None, description="The most distinct intervals that a plan may have.")
    reliability: Reliability = Field(0.9, description="γ: the share of parts that must reach the life that is used.")

    @field_validator("parts", mode="before")
    @classmethod
    def _not_too_many(cls, rows: Any) -> Any:
        """`max_length` stops a table file early, but a list only once that many rows have been checked."""
        if isinstance(rows, Sized) and not isinstance(rows, str) and len(rows) > MAX_PARTS:
            raise InputError(f"has {len(rows):,} rows, more than the limit of {MAX_PARTS:,} parts")
        return rows

    @model_validator(mode="after")
    def _parts_fit_together(self) -> Self:
        lineup = self.lineup
        require_distinct(lineup.names, "parts")
        if (ratio := lineup.lives[-1] / lineup.lives[0]) > MAX_LIFE_RATIO * ROUNDING:
            raise InputError(
                f"is {ratio:,.7g} times the life of {quote(lineup.name(0))}, "
                f"more than the limit of {MAX_LIFE_RATIO:,} on the life ratio",
                ("parts", int(lineup.rows[-1]), "life"),
            )
        return self

    @cached_property
    def lineup(self) -> Lineup:
        try:
            lives = allowed_lives(self.parts, self.reliability)
        except InputError as error:
            raise error.under("parts") from None
        rows = np.argsort(lives, kind="stable")
        names, costs = tuple(part.name for part in self.parts), np.array([part.cost for part in self.parts])
        return Lineup(names, rows, lives[rows], costs[rows], self.stop_cost, self.step, self.max_levels)

    @cached_property
    def _derived_lives(self) -> dict[str, float]:
        """Those worked out from a lifetime or from wear, shortest first."""
        lineup = self.lineup
        derived = np.array([not isinstance(part.life, float) for part in self.parts])[lineup.rows]
        return {lineup.name(place): float(lineup.lives[place]) for place in np.flatnonzero(derived).tolist()}

    @property
    def default_solver(self) -> str:
        return "dp"

    def read_decision(self, decision: Mapping[str, Any]) -> RepairCycleDecision:
        if self._is_standard(decision):  # as every solver's is, and checking each name anew would take longer than dp
            return {"intervals": dict(decision["intervals"])}
        intervals = read_plan(_Plan, decision).intervals
        if len(intervals) < len(decision["intervals"]):
            raise InputError("names one part twice, in different spellings", ("intervals",))
        require_same_names(intervals, self.lineup.names, "intervals")
        return {"intervals": {name: intervals[name] for name in self.lineup.names}}

    def _is_standard(self, decision: Any) -> bool:
        intervals = decision.get("intervals") if isinstance(decision, dict) and len(decision) == 1 else None
        return (
            isinstance(intervals, dict)
            and tuple(intervals) == self.lineup.names
            and all(type(value) is float and SMALLEST_NUMBER <= value <= LARGEST_NUMBER for value in intervals.values())
        )

    def brief_score(self, decision: RepairCycleDecision, seed: int = 0) -> Score:
        intervals = self.lineup.intervals(decision)
        return Score(self.lineup.cost_rate(intervals), violations=violations(self.lineup, intervals))

    def score(self, decision: RepairCycleDecision, seed: int = 0, effort: float = 1.0) -> Score[RepairCycleDetails]:
        lineup, brief = self.lineup, self.brief_score(decision)
        details = plan_details(lineup, lineup.intervals(decision))
        if self._derived_lives:
            details["lives"] = dict(self._derived_lives)
        return Score(brief.objective, details=details, violations=brief.violations)

    def infeasibility(self) -> str | None:
        lineup = self.lineup
        too_short = int(np.count_nonzero(lineup.usable_lives() == 0))
        if not too_short:
            return None
        others = f", the shortest of {too_short:,} such lives" if too_short > 1 else ""
        return (
            f"The step, {self.step:.10g}, is longer than the life of {quote(lineup.name(0))}, "
            f"{lineup.lives[0]:.10g}{others}. Give a shorter `step`."
        )

    def baseline(self) -> Baseline[RepairCycleDecision] | None:
        return None if self.infeasibility() else Baseline("greedy", self.lineup.plan(self.lineup.greedy_levels()))
