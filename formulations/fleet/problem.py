"""The fleet instance."""

from collections.abc import Mapping, Sized
from functools import cached_property
from itertools import chain
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from formulations.core.errors import InputError, listed, quote, suggest
from formulations.core.fields import NUMERIC, Name, Positive, require_distinct
from formulations.core.model import Model
from formulations.core.tables import Table
from formulations.fleet import keys
from formulations.fleet.constraints import impossible_items, latest_jobs, some_of, violations
from formulations.fleet.costs import MOST_FAILURES, SpanCosts, span_costs
from formulations.fleet.details import load_of, plan_details, total_cost
from formulations.fleet.keys import Asset, Installed, Limits, Part, Periods
from formulations.fleet.layout import Layout, beyond_horizon, lay_out
from formulations.fleet.results import FleetDecision, FleetDetails, Shortfall
from formulations.numerics.arrays import Mask
from formulations.problem import Baseline, Problem, Score, read_plan
from formulations.reliability.fitted import repair_mismatch

_MOST_ROWS = {"parts": keys.MAX_PARTS, "assets": keys.MAX_ASSETS, "installed": keys.MAX_INSTALLED}


class _Plan(Model):
    renewals: dict[Name, dict[Name, Periods]]


class Fleet(Problem[FleetDecision, FleetDetails]):
    """The periods in which to renew each part of many assets, within the limits of the workshop that they share."""

    cross_check_solvers = ("milp", "lagrange")
    has_nearest_plan = True

    kind: Literal["fleet"] = "fleet"
    horizon: Annotated[int, Field(ge=1, le=keys.MAX_HORIZON), NUMERIC] = Field(description="The number of periods.")
    period: Positive = Field(1.0, description="The length of a period, in units of time.")
    parts: Annotated[Table[Part], Field(max_length=keys.MAX_PARTS)] = Field(
        description="Each type of part, with its costs, and its life or its greatest age."
    )
    assets: Annotated[Table[Asset], Field(max_length=keys.MAX_ASSETS)] = Field(
        description="Each machine, with its usage and what a visit to it takes."
    )
    installed: Annotated[Table[Installed], Field(max_length=keys.MAX_INSTALLED)] | None = Field(
        None, description="The parts on each asset, with their ages. Without it, every part is on every asset, new."
    )
    limits: Limits = Field(Limits(), description="What the workshop can do in a period.")
    end: Literal["charge", "free"] = Field(
        "charge", description="Whether the life that parts have used by the end is charged for."
    )

    @field_validator(*_MOST_ROWS, mode="before")
    @classmethod
    def _not_too_many(cls, rows: Any, info: ValidationInfo) -> Any:
        """`max_length` stops a table file early, but a list only once that many rows have been checked."""
        most = _MOST_ROWS[str(info.field_name)]
        if isinstance(rows, Sized) and not isinstance(rows, str) and len(rows) > most:
            raise InputError(f"has {len(rows):,} rows, more than the limit of {most:,}")
        return rows

    @model_validator(mode="after")
    def _tables_fit_together(self) -> Self:
        require_distinct((part.name for part in self.parts), "parts")
        require_distinct((asset.name for asset in self.assets), "assets")
        count = len(self.assets) * len(self.parts) if self.installed is None else len(self.installed)
        if count > keys.MAX_INSTALLED:
            cause = f"every part on every asset makes {count:,}, more than the limit of {keys.MAX_INSTALLED:,}"
            raise InputError(cause, ("installed",))
        if count * self.horizon > keys.MAX_CELLS:
            cause = f"{self.horizon:,} periods × {count:,} installed parts is more than the limit of {keys.MAX_CELLS:,}"
            raise InputError(f"{cause}; plan in longer periods", ("horizon",))
        _ = self.layout
        return self

    @cached_property
    def layout(self) -> Layout:
        return lay_out(self.horizon, self.period, self.parts, self.assets, self.installed, self.limits)

    @cached_property
    def costs(self) -> SpanCosts:
        return span_costs(self.layout, charged=self.end == "charge")

    @cached_property
    def impossible(self) -> dict[int, str]:
        """The items of `layout` that pass their `max_age` whatever the limits, with the reasons."""
        return impossible_items(self.layout)

    @property
    def default_solver(self) -> str:
        return "lagrange"

    def prepare(self) -> None:
        _ = self.costs

    def read_decision(self, decision: Mapping[str, Any]) -> FleetDecision:
        renewals, layout = read_plan(_Plan, decision).renewals, self.layout
        if len(renewals) < len(decision["renewals"]) or any(
            len(parts) < len(given)
            for parts, given in zip(renewals.values(), decision["renewals"].values(), strict=True)
        ):
            raise InputError("names one asset or part twice, in different spellings", ("renewals",))
        assets = dict.fromkeys(asset.name for asset in self.assets)
        for asset, parts in renewals.items():
            if asset not in assets:
                raise InputError(f"the instance has no such asset; {suggest(asset, assets)}", ("renewals", asset))
            for part, periods in parts.items():
                if (fault := self._fault_in(asset, part, periods)) is not None:
                    raise InputError(fault, ("renewals", asset, part))
        plan = {asset: {part: list(when) for part, when in parts.items() if when} for asset, parts in renewals.items()}
        return layout.decision(layout.jobs({"renewals": plan}))

    def _fault_in(self, asset: str, part: str, periods: tuple[int, ...]) -> str | None:
        if (asset, part) not in self.layout.items:
            if part not in (names := [row.name for row in self.parts]):
                return f"the instance has no such part; {suggest(part, names)}"
            return "this part is not installed on this asset" if periods else None
        if periods and max(periods) >= self.horizon:
            return beyond_horizon(max(periods), self.horizon)
        return "lists a period twice" if len(set(periods)) < len(periods) else None

    def brief_score(self, decision: FleetDecision, seed: int = 0) -> Score:
        jobs = self.layout.jobs(decision)
        return Score(total_cost(self.layout, self.costs, jobs), violations=violations(self.layout, jobs))

    def score(self, decision: FleetDecision, seed: int = 0, effort: float = 1.0) -> Score[FleetDetails]:
        brief, details = self.brief_score(decision), plan_details(self.layout, self.costs, self.layout.jobs(decision))
        return Score(brief.objective, details=details, violations=brief.violations, warnings=self._doubts(details))

    def _doubts(self, details: FleetDetails) -> list[str]:
        layout, parts = self.layout, details["parts"]
        bare = np.bincount(layout.asset_of, minlength=len(self.assets)) == 0
        doubts = {
            "No part is installed on these assets, so they get no jobs": [
                asset.name for asset, is_bare in zip(self.assets, bare, strict=True) if is_bare
            ],
            "These parts are installed on no asset": [name for name in parts if not parts[name]["installed"]],
            "These parts are mended past the longest life that they can have, so their cost has no meaning": [
                name for name in parts if parts[name]["failures"] >= MOST_FAILURES / 2
            ],
        }
        mismatches = [repair_mismatch(part.life, part.repair, f"The life of {quote(part.name)}") for part in self.parts]
        return [*chain(*mismatches), *(f"{doubt}: {listed(names)}." for doubt, names in doubts.items() if names)]

    def infeasibility(self) -> str | None:
        return next(iter(self.impossible.values()), None)

    def shortfall(self, nearest: FleetDecision | None) -> Score[Shortfall]:
        layout = self.layout
        jobs = latest_jobs(layout, layout.available[layout.asset_of])[0] if nearest is None else layout.jobs(nearest)
        hours, visits = layout.overload(jobs)
        details: Shortfall = {
            "least_overloaded": layout.decision(jobs),
            "load": load_of(layout, jobs),
            "overload": {"hours": hours.tolist(), "visits": visits.tolist()},
            "impossible": [
                {"asset": layout.names(item)[0], "part": layout.names(item)[1], "reason": reason}
                for item, reason in self.impossible.items()
            ],
        }
        # The first impossible part is the reason that `infeasibility` gives.
        others = some_of(list(self.impossible.values())[1:], "parts cannot keep their max_age")
        return Score(np.nan, details=details, violations=others)

    def when_due(self) -> Mask:
        """Each part's jobs in the last periods before it passes its due age, whatever the limits."""
        first, every = self.layout.periods_within(self.costs.due_ages[self.layout.part_of])
        since_first = np.arange(self.horizon) - first[:, None]
        return (since_first >= 0) & (since_first % np.maximum(every, 1)[:, None] == 0)

    def baseline(self) -> Baseline[FleetDecision]:
        jobs = self.when_due()
        broken = ", which breaks the limits" if violations(self.layout, jobs) else ""
        return Baseline(f"renewing each part when due{broken}", self.layout.decision(jobs))
