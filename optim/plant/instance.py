"""The fleet instance of a plant: its assets with their usage, and its parts with their ages at the start."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from formulations.core.errors import InputError, listed
from formulations.fleet import Fleet
from formulations.fleet.keys import Asset, Limits, Part
from formulations.fleet.layout import last_jobs
from formulations.fleet.results import FleetDecision
from formulations.numerics.arrays import Floats
from formulations.problem import FEASIBILITY_TOLERANCE
from formulations.reliability.lifetimes import Lifetime
from optim.answers.wording import number
from optim.plant.parts import PartPlan
from optim.plant.weeks import WEEK, Weeks, day_number
from optim.reading.plant.inventory import Inventory

_STALE_DAYS = 90


def assets_of(
    inventory: Inventory, given: Mapping[str, Asset], visit_cost: float, weeks: Weeks
) -> tuple[list[Asset], list[str]]:
    """Every asset of the log, and warnings. What is `given` for one overrides the options and the log."""
    own = [given[name].model_dump(exclude_unset=True) if name in given else {} for name in inventory.assets]
    usage = np.array([keys.get("usage", measured) for keys, measured in zip(own, inventory.usage, strict=True)])
    warnings = []
    if (unknown := np.isnan(usage) & inventory.in_service).any():
        if np.isnan(usage).all():
            raise InputError(
                "is needed, since the log has no dates to show how fast the meters run: give a table with each "
                f"asset's `name` and `usage`, in {inventory.read.unit or 'units of the meter'} a day",
                ("assets",),
            )
        warnings.append(
            f"The log does not show the usage of {_names(inventory, unknown)}, so the others' median of "
            f"{number(np.nanmedian(usage), 3)} a day was taken; give it with --assets."
        )
    usage = np.where(np.isnan(usage), np.nanmedian(usage), usage)
    rows = [
        {"visit_cost": visit_cost, **keys, "name": name, "usage": float(rate)}
        | {"unavailable": [*keys.get("unavailable", ()), *weeks.shut]}
        for name, keys, rate in zip(inventory.assets, own, usage, strict=True)
    ]
    return [Asset(**row) for row in rows], warnings + _stale(inventory, weeks)


def fleet_of(
    inventory: Inventory,
    parts: Mapping[str, PartPlan],
    assets: Sequence[Asset],
    weeks: Weeks,
    limits: Limits,
    name: str | None,
    currency: str,
) -> Fleet:
    """Of the planned parts."""
    gained = _gained_since_seen(inventory, assets, weeks)
    kinds, unit = [kind for kind in inventory.types if parts[kind.name].planned], inventory.read.unit
    installed = sorted(
        (asset, kind.name, age)
        for kind in kinds
        for asset, age in zip(kind.assets.tolist(), (kind.ages + gained[kind.assets]).tolist(), strict=True)
    )
    return Fleet(
        name=name,
        description=f"The plan from {weeks.start}" + (f", with ages and lives in {unit}" if unit else ""),
        units={"time": "days", "cost": currency},
        horizon=weeks.count,
        period=WEEK,
        parts=[_part_row(parts[kind.name]) for kind in kinds],
        assets=[assets[asset] for asset in sorted({asset for asset, _, _ in installed})],
        installed=[
            {"asset": assets[asset].name, "part": part, "age": float(f"{age:.12g}")} for asset, part, age in installed
        ],
        limits=limits,
    )


def with_room_for_delays(fleet: Fleet, decision: FleetDecision, weeks: Weeks) -> Fleet | None:
    """The model does a job on its week's first day. If waiting for an open day takes a part of this plan past its
    `max_age`, gives the fleet with those ages lowered by the most that any wait can add."""
    layout, delays = fleet.layout, np.array(weeks.delays)
    jobs = layout.jobs(decision)
    before = np.pad(last_jobs(jobs)[:, :-1], ((0, 0), (1, 0)), constant_values=-1)
    days = WEEK * np.arange(fleet.horizon) + delays
    daily = layout.steps[:, None] / WEEK
    ages = np.where(before < 0, layout.ages[:, None] + daily * days, daily * (days - days[before]))
    # Nothing can be done before the first open day.
    late = (jobs & (ages > layout.max_ages[:, None] * (1 + FEASIBILITY_TOLERANCE)))[:, 1:].any(axis=1)
    if not late.any():
        return None
    parts = list(fleet.parts)
    for row, part in enumerate(parts):
        if part.max_age is not None:
            wait = float(daily[layout.part_of == row].max() * delays[1:].max())
            parts[row] = part.model_copy(update={"max_age": max(part.max_age - wait, part.max_age / 1000)})
    return fleet.replace(parts=parts)


def _part_row(part: PartPlan) -> Part:
    assert part.costs is not None
    keys: dict[str, Any] = part.costs.model_dump(include={"preventive_cost", "hours", "max_age"})
    if (life := part.priced_life) is not None:
        keys |= {"life": _lean(life), "failure_cost": part.costs.failure_cost, "repair": part.repair}
    return Part(name=part.name, **keys)


def _lean(life: Lifetime) -> Lifetime:
    """The records' curve has hundreds of numbers, which would bury a saved instance. Only a doubted life needs it."""
    return life if life.evidence and life.evidence.doubts else life.model_copy(update={"evidence": None})


def _gained_since_seen(inventory: Inventory, assets: Sequence[Asset], weeks: Weeks) -> Floats:
    """For each asset. Ages between dates are calendar ages, whatever the usage to come."""
    days = np.nan_to_num(np.maximum(day_number(weeks.start) - inventory.seen_on, 0))
    return days * (inventory.usage if inventory.dated else np.array([asset.usage for asset in assets]))


def _stale(inventory: Inventory, weeks: Weeks) -> list[str]:
    days = day_number(weeks.start) - inventory.seen_on
    if not (stale := (days > _STALE_DAYS) & inventory.in_service).any():
        return []
    if inventory.dated:
        return [f"The plan starts {days[0]:,.0f} days after the log ends; no part was taken to be renewed in between."]
    return [
        f"The last reading of {_names(inventory, stale)} is over {_STALE_DAYS} days old, so ages at the start were "
        "estimated from usage. Add a row with the present reading and the event 'running'."
    ]


def _names(inventory: Inventory, among: np.ndarray) -> str:
    return listed((inventory.assets[asset] for asset in np.flatnonzero(among).tolist()), 5)
