"""A fleet as arrays. An item is one part installed on one asset, and a plan is a mask of jobs by item and period."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from formulations.core.errors import InputError, quote, suggest
from formulations.fleet.keys import Asset, Installed, Limits, Part
from formulations.fleet.results import FleetDecision
from formulations.numerics.arrays import Floats, Indices, Mask
from formulations.problem import FEASIBILITY_TOLERANCE


@dataclass(frozen=True, eq=False)
class Layout:
    """Items are in order of asset, then of part. Each gains its `step` of age in a period. No limit is infinity."""

    horizon: int
    parts: Sequence[Part]
    assets: Sequence[Asset]
    asset_of: Indices
    part_of: Indices
    ages: Floats
    steps: Floats
    hours_limit: Floats
    visits_limit: Floats

    def of_parts(self, key: str) -> Floats:
        """A column of `parts`, by item. What a part does not give is 0."""
        return np.array([getattr(part, key) or 0.0 for part in self.parts])[self.part_of]

    def of_assets(self, key: str) -> Floats:
        return np.array([getattr(asset, key) for asset in self.assets], dtype=float)

    def names(self, item: int) -> tuple[str, str]:
        return self.assets[self.asset_of[item]].name, self.parts[self.part_of[item]].name

    @cached_property
    def items(self) -> dict[tuple[str, str], int]:
        return {self.names(item): item for item in range(len(self.ages))}

    @cached_property
    def available(self) -> Mask:
        """By asset and period."""
        available = np.ones((len(self.assets), self.horizon), dtype=bool)
        for row, asset in zip(available, self.assets, strict=True):
            row[list(asset.unavailable)] = False
        return available

    @cached_property
    def max_ages(self) -> Floats:
        return np.array([part.max_age or np.inf for part in self.parts])[self.part_of]

    @cached_property
    def reach(self) -> tuple[Indices, Indices]:
        """The periods that each item may run within its `max_age`: from now, and from new."""
        return self.periods_within(self.max_ages)

    def periods_within(self, ages: Floats) -> tuple[Indices, Indices]:
        """The whole periods, at most the horizon, before each item passes an age: from now, and from new."""
        room = ages * (1 + FEASIBILITY_TOLERANCE) - np.array([self.ages, np.zeros_like(self.ages)])
        periods = np.divide(room, self.steps, out=np.full_like(room, np.inf), where=self.steps > 0)
        from_now, from_new = np.where(room < 0, 0, np.minimum(periods, self.horizon)).astype(np.intp)
        return from_now, from_new

    def no_jobs(self) -> Mask:
        return np.zeros((len(self.ages), self.horizon), dtype=bool)

    def jobs(self, decision: FleetDecision) -> Mask:
        items: list[int] = []
        periods: list[int] = []
        for asset, parts in decision["renewals"].items():
            for part, listed in parts.items():
                items += [self.items[asset, part]] * len(listed)
                periods += listed
        jobs = self.no_jobs()
        jobs[items, periods] = True
        return jobs

    def decision(self, jobs: Mask) -> FleetDecision:
        renewals: dict[str, dict[str, list[int]]] = {}
        periods, ends = np.nonzero(jobs)[1].tolist(), jobs.sum(axis=1).cumsum().tolist()
        for (asset, part), start, end in zip(self.items, [0, *ends], ends, strict=False):
            if end > start:
                renewals.setdefault(asset, {})[part] = periods[start:end]
        return {"renewals": renewals}

    def visits(self, jobs: Mask) -> Mask:
        """By asset and period."""
        visits = np.zeros_like(self.available)
        items, periods = np.nonzero(jobs)
        visits[self.asset_of[items], periods] = True
        return visits

    def load(self, jobs: Mask) -> tuple[Floats, Indices]:
        """The hours and the visits of each period."""
        visits = self.visits(jobs)
        return self.of_parts("hours") @ jobs + self.of_assets("visit_hours") @ visits, visits.sum(axis=0)

    def overload(self, jobs: Mask) -> tuple[Floats, Indices]:
        """The hours and the visits beyond each period's limits."""
        hours, visits = self.load(jobs)
        beyond = np.where(hours > self.hours_limit * (1 + FEASIBILITY_TOLERANCE), hours - self.hours_limit, 0.0)
        return beyond, np.maximum(visits - self.visits_limit, 0).astype(np.intp)

    def total_overload(self, jobs: Mask) -> float:
        """One figure by which to rank plans. A visit too many counts as much as `longest_hours` too many."""
        hours, visits = self.overload(jobs)
        return round(float(hours.sum()) / self.longest_hours + int(visits.sum()), 9)

    @cached_property
    def longest_hours(self) -> float:
        """The hours of the longest job or visit, or 1 if none takes any."""
        return float(max(self.of_parts("hours").max(), self.of_assets("visit_hours").max())) or 1.0


def last_jobs(jobs: Mask) -> Indices:
    """For each item and period, the period of its latest job up to then, or −1."""
    return np.maximum.accumulate(np.where(jobs, np.arange(jobs.shape[1]), -1), axis=1)


def lay_out(
    horizon: int,
    period: float,
    parts: Sequence[Part],
    assets: Sequence[Asset],
    installed: Sequence[Installed] | None,
    limits: Limits,
) -> Layout:
    for row, asset in enumerate(assets):
        if asset.unavailable and asset.unavailable[-1] >= horizon:
            raise InputError(beyond_horizon(asset.unavailable[-1], horizon), ("assets", row, "unavailable"))
    if installed is None:
        pairs, ages = np.arange(len(assets) * len(parts)), np.zeros(len(assets) * len(parts))
    else:
        pairs = _pairs(installed, parts, assets)
        pairs, ages = np.sort(pairs), np.array([row.age for row in installed])[pairs.argsort()]
    asset_of, part_of = np.divmod(pairs, len(parts))
    steps = period * np.array([asset.usage for asset in assets])[asset_of]
    hours, visits = (_by_period(limits, key, horizon) for key in ("hours", "visits"))
    return Layout(horizon, parts, assets, asset_of, part_of, ages, steps, hours, visits)


def beyond_horizon(period: int, horizon: int) -> str:
    return f"has period {period}, but the periods run from 0 to {horizon - 1}"


def _pairs(installed: Sequence[Installed], parts: Sequence[Part], assets: Sequence[Asset]) -> Indices:
    """Each row's asset and part as one number."""
    asset_rows = {asset.name: row for row, asset in enumerate(assets)}
    part_rows = {part.name: row for row, part in enumerate(parts)}
    first_row: dict[int, int] = {}
    for row, item in enumerate(installed):
        for key, name, known in (("asset", item.asset, asset_rows), ("part", item.part, part_rows)):
            if name not in known:
                raise InputError(f"{quote(name)} is not in `{key}s`; {suggest(name, known)}", ("installed", row, key))
        if first_row.setdefault(asset_rows[item.asset] * len(parts) + part_rows[item.part], row) != row:
            cause = f"{quote(item.part)} is listed twice for {quote(item.asset)}; if it has two, give each its own name"
            raise InputError(cause, ("installed", row, "part"))
    return np.array(list(first_row))


def _by_period(limits: Limits, key: str, horizon: int) -> Floats:
    limit = getattr(limits, key)
    if isinstance(limit, tuple) and len(limit) != horizon:
        cause = f"needs one number for each of the {horizon:,} periods, or one for all, but lists {len(limit):,}"
        raise InputError(cause, ("limits", key))
    return np.full(horizon, np.inf if limit is None else limit, dtype=float)
