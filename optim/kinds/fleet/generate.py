"""A family of invented fleets."""

import math
from typing import Any

import numpy as np

from optim.kinds.kind import Generator

_WEEK = 7
_HEADROOM = 1.1


def invent_fleet(
    size: int, rng: np.random.Generator, parts: int = 4, horizon: int = 52, room: float | None = None
) -> dict[str, Any]:
    """Parts that fall due every 6 to 40 weeks, on assets of different ages and usages, with one week closed.

    The limits are `room` times the mean load of renewing each part when due, at visits as frequent as its asset's most
    frequent job. By default it is from 0.7, which is tight, to 1.3. They never fall below the mean load
    that the greatest ages need.
    """
    room = rng.uniform(0.7, 1.3) if room is None else room
    dues = _WEEK * 6 * (40 / 6) ** rng.random(parts)
    rows = [_part(row, due, rng) for row, due in enumerate(dues.tolist())]
    usages = rng.uniform(0.7, 1.3, size).round(2)
    assets = [
        {"name": f"asset {row + 1}", "visit_cost": 100 * int(rng.integers(3, 9)), "visit_hours": 2, "usage": usage}
        for row, usage in enumerate(usages.tolist())
    ]
    visits = _WEEK * usages.sum() / dues.min()
    hours = 2 * visits + _WEEK * usages.sum() * sum(row["hours"] / due for row, due in zip(rows, dues, strict=True))
    # Leave room for the jobs that a greatest age demands.
    lasting = [row["max_age"] // (_WEEK * usages) for row in rows if "max_age" in row]
    needed = _HEADROOM * max((float((1 / weeks).sum()) for weeks in lasting), default=0.0)
    needed_hours = math.ceil(needed) * (2 + sum(row["hours"] for row in rows if "max_age" in row))
    weekly = [max(round(room * hours), needed_hours, 2 + max(row["hours"] for row in rows))] * horizon
    if horizon > 2:
        weekly[horizon // 2] = 0
    return {
        "units": {"time": "days", "cost": "EUR"},
        "horizon": horizon,
        "period": _WEEK,
        "limits": {"hours": weekly, "visits": math.ceil(max(room * visits, needed))},
        "parts": rows,
        "assets": assets,
        "installed": [
            {"asset": asset["name"], "part": row["name"], "age": round(rng.uniform(0, 0.8 * due))}
            for asset in assets
            for row, due in zip(rows, dues.tolist(), strict=True)
        ],
    }


def _part(row: int, due: float, rng: np.random.Generator) -> dict[str, Any]:
    """Of every four, the second is mended when it fails, and the third has only a greatest age."""
    cost, shape, ratio = 10 * int(rng.integers(20, 91)), round(rng.uniform(1.8, 3.8), 1), rng.uniform(4, 9)
    part = {"name": f"part {row + 1}", "preventive_cost": cost, "hours": int(rng.integers(1, 7))}
    if row % 4 == 2:
        return part | {"max_age": round(1.3 * due)}
    life = {"dist": "weibull", "shape": shape, "scale": round(due * (ratio * (shape - 1)) ** (1 / shape))}
    return part | {"life": life, "failure_cost": round(ratio * cost)} | ({"repair": "minimal"} if row % 4 == 1 else {})


GENERATOR = Generator(invent_fleet, "assets", default_size=20, largest_size=10_000)
