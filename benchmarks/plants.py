"""Invented plants: a log of each one's past, and futures under a plan, both by plain simulation of Weibull lives."""

import datetime
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

END = datetime.date(2027, 1, 4)
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class TruePart:
    """`habit` is the age at which the crew has been renewing it."""

    name: str
    shape: float
    scale: float
    habit: float
    preventive_cost: float
    failure_cost: float
    hours: float

    def costs(self) -> dict[str, object]:
        return {"part": self.name} | {key: getattr(self, key) for key in ("preventive_cost", "failure_cost", "hours")}

    def life(self) -> dict[str, object]:
        return {"dist": "weibull", "shape": self.shape, "scale": self.scale}


def invent_parts(count: int, rng: np.random.Generator, scales: tuple[float, float] = (120, 700)) -> list[TruePart]:
    """Half have been run to failure, and half renewed at about their mean life."""
    parts = []
    for number in range(count):
        scale, cost = rng.uniform(*scales), float(rng.integers(100, 800))
        habit = scale * rng.uniform(0.6, 1.2) if rng.random() < 0.5 else np.inf
        shape, ratio, hours = rng.uniform(1.5, 4), rng.uniform(3, 20), float(rng.integers(1, 5))
        parts.append(TruePart(f"part {number + 1}", shape, scale, habit, cost, round(cost * ratio), hours))
    return parts


def past_of(
    part: TruePart, assets: int, rng: np.random.Generator, *, failures: int = 0, rows: int = 0
) -> list[dict[str, str]]:
    """A log that ends at `END`, and begins early enough to hold so many failures, or else so many rows."""
    lives = part.scale * rng.weibull(part.shape, (assets, 20 + (20 * failures + 2 * rows) // assets))
    failed = np.column_stack([np.zeros(assets, bool), lives < part.habit])
    days = np.column_stack([rng.uniform(0, part.scale, assets), np.minimum(lives, part.habit)]).cumsum(axis=1)
    counted, wanted = (np.sort(days[failed]), failures) if failures else (np.sort(days, axis=None), rows)
    length = rng.uniform(*counted[wanted - 1 : wanted + 1])
    assert days[:, -1].min() > length
    asset, place = np.nonzero(days < length)
    moments = np.datetime64(END, "m") + ((days[asset, place] - length) * 1440).astype("timedelta64[m]")
    events = np.where(place == 0, "installed", np.where(failed[asset, place], "failure", "preventive"))
    return [
        {"date": moment.replace("T", " "), "asset": f"M{number + 1:04}", "part": part.name, "event": event}
        for moment, number, event in zip(moments.astype(str).tolist(), asset.tolist(), events.tolist(), strict=True)
    ]


def future_demand(
    part: TruePart, ages: list[float], jobs: list[list[int]], weeks: int, futures: int, rng: np.random.Generator
) -> NDArray[np.int64]:
    """Spares used, by future and week, by parts of these ages that are also renewed in the weeks of their `jobs`."""
    used = np.zeros((futures, weeks), dtype=np.int64)
    for age, planned in zip(ages, jobs, strict=True):
        used[:, planned] += 1
        for span, (first, last) in enumerate(zip([0, *planned], [*planned, weeks], strict=True)):
            old = 0.0 if span else age
            hazard = (old / part.scale) ** part.shape + rng.standard_exponential(futures)
            day = 7 * first + part.scale * hazard ** (1 / part.shape) - old
            while len(hit := np.flatnonzero(day < 7 * last)):
                used[hit, (day[hit] // 7).astype(int)] += 1
                day[hit] += part.scale * rng.weibull(part.shape, len(hit))
    return used
