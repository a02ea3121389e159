"""The cost of 365 days under the plan, when running to failure, and as the log shows; never with the end charge."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from formulations.fleet import Fleet
from formulations.fleet.constraints import latest_jobs
from formulations.fleet.details import breakdown
from formulations.fleet.keys import Asset
from formulations.fleet.results import FleetDecision
from formulations.numerics.arrays import Mask
from formulations.reliability.fitted import by_own_records
from optim.plant.parts import YEAR, PartPlan
from optim.reading.plant.inventory import Inventory


@dataclass(frozen=True)
class YearlyCost:
    """Of planned parts, of visits, and of failures."""

    preventive: float
    visits: float
    failures: float

    @property
    def total(self) -> float:
        return self.preventive + self.visits + self.failures

    def to_dict(self) -> dict[str, float]:
        return {"total": self.total} | asdict(self)


@dataclass(frozen=True)
class YearlyCosts:
    """For 365 days. `run_to_failure` keeps the jobs that a `max_age` demands. `logged` is what the log shows was done,
    at the same costs and for the parts now installed; it is None if the log covers no time. Where the records
    contradict a life, `plan_by_records` prices the plan with their own curve in its place."""

    plan: YearlyCost
    run_to_failure: YearlyCost
    logged: YearlyCost | None
    plan_by_records: YearlyCost | None

    def to_dict(self) -> dict[str, dict[str, float] | None]:
        return {name: cost and cost.to_dict() for name, cost in vars(self).items()}


def yearly_costs(
    fleet: Fleet, decision: FleetDecision, inventory: Inventory, parts: Mapping[str, PartPlan], assets: Sequence[Asset]
) -> YearlyCosts:
    layout = fleet.layout
    fewest = latest_jobs(layout, layout.available[layout.asset_of])[0]
    jobs, own = layout.jobs(decision), by_own_records(fleet)
    by_records = None if own is fleet else _scaled(own, jobs)
    return YearlyCosts(_scaled(fleet, jobs), _scaled(fleet, fewest), _logged(inventory, parts, assets), by_records)


def _scaled(fleet: Fleet, jobs: Mask) -> YearlyCost:
    causes, years = breakdown(fleet.layout, fleet.costs, jobs), fleet.horizon * fleet.period / YEAR
    return YearlyCost(causes["preventive"] / years, causes["visits"] / years, causes["failures"] / years)


def _logged(inventory: Inventory, parts: Mapping[str, PartPlan], assets: Sequence[Asset]) -> YearlyCost | None:
    """Each type's cost for each unit of age that it was watched, times the age that today's parts gain in a year."""
    kinds = [kind for kind in inventory.types if parts[kind.name].planned]
    if not all(kind.past.exposure for kind in kinds):
        return None
    usage, visit_cost = np.array([(asset.usage, asset.visit_cost) for asset in assets]).T
    # The jobs on one asset and day share the cost of one visit.
    asset = np.concatenate([kind.past.job_assets for kind in kinds])
    day = np.unique(np.concatenate([kind.past.job_days for kind in kinds]), return_inverse=True)[1]
    _, visit, sizes = np.unique(day * len(assets) + asset, return_inverse=True, return_counts=True)
    shares = np.split(visit_cost[asset] / sizes[visit], np.cumsum([len(kind.past.job_days) for kind in kinds])[:-1])
    total = np.zeros(3)
    for kind, visits in zip(kinds, shares, strict=True):
        part = parts[kind.name]
        assert part.costs is not None
        failure_cost = part.costs.failure_cost if part.priced_life else None
        spent = (part.costs.preventive_cost * len(visits), visits.sum(), (failure_cost or 0.0) * kind.past.failures)
        total += np.array(spent) * YEAR * usage[kind.assets].sum() / kind.past.exposure
    return YearlyCost(*total.tolist())
