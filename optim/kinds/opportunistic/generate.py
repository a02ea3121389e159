"""Families of invented opportunistic instances: in the proportions of a gearbox, or of any shape and steadiness."""

import math
from typing import NamedTuple

import numpy as np

from optim.kinds.kind import Generator

_COMPONENTS_A_HOUSING = 11


class _Role(NamedTuple):
    drift: tuple[float, float]
    limit: float
    preventive_cost: tuple[float, float]
    hours: float


_ROLES = {
    "housing": _Role((0.3, 0.5), 200, (20, 30), 5),
    "bearing": _Role((1.5, 2.3), 100, (3.5, 5.5), 1),
    "gear": _Role((1.1, 1.7), 120, (9, 21), 2),
    "shaft": _Role((0.9, 1.3), 180, (14, 19), 2),
}


def _invent(size: int, rng: np.random.Generator) -> dict[str, object]:
    """Housings hold assemblies of a bearing, one or two gears behind it, and a shaft behind those."""
    components: list[dict[str, object]] = []

    def add(role: str, removes: list[str]) -> str:
        name = f"{role} {len(components) + 1}"
        components.append({"name": name, **_wear_and_costs(_ROLES[role], rng), "removes": removes})
        return name

    while len(components) < size:
        full = len(components) + _COMPONENTS_A_HOUSING - 1
        housing = add("housing", [])
        while len(components) < full:
            bearing = add("bearing", [housing])
            add("shaft", [add("gear", [bearing]) for _ in range(rng.integers(1, 3))])
    scale = size / _COMPONENTS_A_HOUSING
    costs = {
        "inspection": scale * rng.uniform(2, 6),
        "setup": scale * 8 * 15 ** rng.random(),
        "downtime": rng.uniform(3, 5),
        "failed": scale * 15 * 10 ** rng.random(),
    }
    return {
        "units": {"time": "days", "cost": "EUR"},
        "costs": {key: round(cost, 1) for key, cost in costs.items()},
        "components": components[:size],  # each removes only earlier ones, so the list may end anywhere
    }


def _wear_and_costs(role: _Role, rng: np.random.Generator) -> dict[str, float]:
    drift, cost = rng.uniform(*role.drift), rng.uniform(*role.preventive_cost)
    return {
        "drift": round(drift, 2),
        "volatility": round(drift * rng.uniform(0.9, 1.5), 2),
        "limit": role.limit,
        "preventive_cost": round(cost, 1),
        "corrective_cost": round(cost * rng.uniform(2.7, 3.3), 1),
        "removal_time": role.hours,
        "repair_time": role.hours,
    }


def _invent_scattered(size: int, scatter: float, rng: np.random.Generator) -> dict[str, object]:
    """Unrelated lives within a ratio of three, each scattering by 0.7 to 1.4 times `scatter`, and any structure."""
    components: list[dict[str, object]] = []
    for row in range(size):
        drift, cost = 0.27 * 3 ** rng.random(), rng.uniform(5, 30)
        behind = np.flatnonzero(rng.random(row) < min(0.35, 2 / max(row, 1)))
        components.append(
            {
                "name": f"part {row + 1}",
                "drift": round(drift, 4),
                "volatility": float(f"{scatter * 2 ** rng.uniform(-0.5, 0.5) * math.sqrt(100 * drift):.4g}"),
                "limit": 100,
                "preventive_cost": round(cost, 1),
                "corrective_cost": round(cost * rng.uniform(2, 5), 1),
                "removal_time": int(rng.integers(1, 6)),
                "repair_time": int(rng.integers(1, 4)),
                "removes": [f"part {other + 1}" for other in behind],
            }
        )
    costs = {
        "inspection": 20 ** rng.random(),
        "setup": 5 * 30 ** rng.random(),
        "downtime": rng.uniform(2, 10),
        "failed": 3 * 40 ** rng.random(),
    }
    return {
        "units": {"time": "days", "cost": "EUR"},
        "costs": {key: round(cost, 1) for key, cost in costs.items()},
        "components": components,
    }


GENERATOR = Generator(_invent, "components", default_size=11, largest_size=500, with_scatter=_invent_scattered)
