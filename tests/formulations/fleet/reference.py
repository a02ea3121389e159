"""Fleets scored and solved the plain way, from closed forms, with none of the package's code."""

import math
from itertools import combinations, pairwise, product

import numpy as np
from hypothesis import strategies as st

import optim
from optim.kinds.fleet.generate import invent_fleet


def invented(assets, seed=0, **keys):
    return optim.Fleet(**invent_fleet(assets, np.random.default_rng(seed), **keys))


@st.composite
def tiny_fleets(draw):
    """At most 4,096 plans. A life is exponential, or a Weibull under minimal repair."""
    assets, parts, horizon = draw(st.sampled_from([(2, 2, 3), (3, 1, 4), (1, 3, 4), (2, 1, 5), (1, 1, 1), (2, 2, 2)]))

    def one_of(*values):
        return draw(st.sampled_from(values))

    def part(name):
        keys = {"name": name, "preventive_cost": one_of(5, 2, 11, 0), "hours": one_of(1, 2, 0.7, 0)}
        weibull = {"dist": "weibull", "shape": one_of(3, 2, 0.8), "scale": one_of(3, 5)}
        mended = {"life": weibull, "repair": "minimal", "failure_cost": one_of(20, 70)}
        chance = {"life": {"dist": "exponential", "mean": 4}, "failure_cost": 9}
        aged = {"max_age": one_of(4, 6, 3, 2.5)}
        return keys | one_of(mended, aged, mended | aged, chance | aged, chance)

    def asset(name):
        away = sorted(draw(st.sets(st.integers(0, horizon - 1), max_size=1)))
        visit = {"visit_cost": one_of(6, 0, 25), "visit_hours": one_of(1, 0, 0.1)}
        return {"name": name, "usage": one_of(1, 0.5, 1.25, 0), "unavailable": one_of([], away), **visit}

    keys = {"parts": [part(f"p{row}") for row in range(parts)], "assets": [asset(f"a{row}") for row in range(assets)]}
    installed = [
        {"asset": asset["name"], "part": part["name"], "age": one_of(1, 0, 2, 4.5)}
        for asset, part in product(keys["assets"], keys["parts"])
    ]
    limits = {"hours": one_of(3, None, [one_of(4, 2.1, 3, 0) for _ in range(horizon)]), "visits": one_of(None, 1, 2)}
    rest = {"horizon": horizon, "period": one_of(2, 1), "end": one_of("charge", "free"), "limits": limits}
    return {"kind": "fleet", **keys, "installed": installed[one_of(0, 0, len(installed) > 1) :], **rest}


def hazard(part, age):
    life = part.get("life", {"mean": math.inf})
    return (age / life["scale"]) ** life["shape"] if "shape" in life else age / life["mean"]


def due_age(part):
    life, best = part.get("life", {}), math.inf
    if (shape := life.get("shape", 1)) > 1:
        best = life["scale"] * (part["preventive_cost"] / part["failure_cost"] / (shape - 1)) ** (1 / shape)
    return min(best, part.get("max_age", math.inf))


def item_cost(keys, row, periods):
    """Infinite where the part passes its max_age, or its asset is away."""
    asset, part = (next(one for one in keys[f"{key}s"] if one["name"] == row[key]) for key in ("asset", "part"))
    cost, start = part["preventive_cost"] * len(periods), row["age"]
    for begins, ends in pairwise([0, *periods, keys["horizon"]]):
        age = start + (ends - begins) * keys["period"] * asset["usage"]
        if ends > begins and age > part.get("max_age", math.inf):
            return math.inf
        cost, start = cost + part.get("failure_cost", 0) * (hazard(part, age) - hazard(part, start)), 0
    if keys["end"] == "charge" and part["preventive_cost"]:
        cost += part["preventive_cost"] * min(1, age / due_age(part))
    return math.inf if set(periods) & set(asset["unavailable"]) else cost


def shop_cost(keys, plan):
    """The cost of the visits, or infinity where a limit is broken. `plan` has the periods of each installed part."""
    assets, parts = ({row["name"]: row for row in keys[key]} for key in ("assets", "parts"))
    cost, limits = 0, keys["limits"]
    for period in range(keys["horizon"]):
        jobs = [row for row, periods in zip(keys["installed"], plan, strict=True) if period in periods]
        visited = [assets[name] for name in {row["asset"] for row in jobs}]
        hours = sum(parts[row["part"]]["hours"] for row in jobs) + sum(asset["visit_hours"] for asset in visited)
        most = limits["hours"][period] if isinstance(limits["hours"], list) else limits["hours"]
        if (most is not None and hours > most + 1e-9) or len(visited) > (limits["visits"] or math.inf):
            return math.inf
        cost += sum(asset["visit_cost"] for asset in visited)
    return cost


def subsets(horizon):
    return [periods for count in range(horizon + 1) for periods in combinations(range(horizon), count)]


def least_cost(keys):
    """Infinite if there is no plan."""
    choices = [
        {periods: cost for periods in subsets(keys["horizon"]) if (cost := item_cost(keys, row, periods)) < math.inf}
        for row in keys["installed"]
    ]
    best = math.inf
    for plan in product(*choices):
        if (cost := sum(own[periods] for own, periods in zip(choices, plan, strict=True))) < best:
            best = min(best, cost + shop_cost(keys, plan))
    return best


def rescaled(fleet, time, money):
    """The same fleet of Weibull lives in other units of time, and of money and hours."""
    keys = fleet.to_dict()
    rows = [
        keys,
        *keys["parts"],
        *keys["assets"],
        *keys["installed"],
        *(part.get("life", {}) for part in keys["parts"]),
    ]
    factors = dict.fromkeys(("period", "max_age", "age", "scale"), time)
    factors |= dict.fromkeys(("preventive_cost", "failure_cost", "visit_cost", "hours", "visit_hours"), money)
    for row in rows:
        row.update({key: row[key] * factor for key, factor in factors.items() if key in row})
    keys["limits"]["hours"] = [hours * money for hours in keys["limits"]["hours"]]
    return optim.load(keys)
