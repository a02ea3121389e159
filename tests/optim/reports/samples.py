"""Invented instances with names that are hard to show."""

import numpy as np

AWKWARD = [
    "<script>alert(1)</script>",
    "=1+1",
    "$x^$",
    "[red]",
    "_spare",
    "two\nlines, one comma",
    "Ổ bi trục khuỷu động cơ",
    "柴油机曲轴主轴承",
    'a "quoted" & \\ name </svg>',
    "Left-hand intermediate reduction gearbox output shaft tapered roller bearing, drive end (outer race)",
    "W" * 70,
    "牵引电动机非传动端圆柱滚子轴承及其密封装置和润滑脂补充管路总成",
]
UNITS = {"time": "giờ $h^$", "cost": "<b>元</b>"}


def names(count):
    return [AWKWARD[n % len(AWKWARD)] + (f" {n}" if n >= len(AWKWARD) else "") for n in range(count)]


def weibull(shape, scale):
    return {"dist": "weibull", "shape": shape, "scale": scale}


def labelled(kind, **keys):
    return {"kind": kind, "name": "<i>Đầu máy 机车</i>", "description": "{{ 7 * 7 }} $a^$", "units": UNITS, **keys}


def repair_cycle(count):
    rng = np.random.default_rng(0)
    costs, lives = rng.uniform(100, 9000, count).round().tolist(), (2e4 * 40 ** rng.random(count)).round().tolist()
    parts = [{"name": name, "cost": c, "life": life} for name, c, life in zip(names(count), costs, lives, strict=True)]
    return labelled("repair-cycle", parts=parts, stop_cost=5000)


def risk_schedule(count):
    components = [
        {"name": name, "severity": 10 - n % 9, "occurrence": 9 - n % 4, "detection": 1 + (n + 3) * 7 % 10}
        | {"life": weibull(1.2 + n % 3, 900 + 70 * (n % 20)), "failure_cost": 500, "preventive_cost": 40}
        for n, name in enumerate(names(count))
    ]
    return labelled("risk-schedule", reliability=0.9, components=components)


def opportunistic(count):
    components = [
        {"name": name, "drift": 1 + n % 3, "volatility": 1.5, "limit": 100}
        | {"preventive_cost": 5 + n % 12, "corrective_cost": 60}
        for n, name in enumerate(names(count))
    ]
    costs = {"inspection": 4, "setup": 80, "downtime": 4, "failed": 15}
    return labelled("opportunistic", components=components, costs=costs, policy="any-stop")


def service_interval(chosen):
    levels = [
        {"name": name, "service_time": 5 + n, "sudden_rate": 1e-7, "wear": weibull(3, 8e4 * (n + 1))}
        for n, name in enumerate(chosen)
    ]
    return labelled("service-interval", horizon=60000, repair_time=8, usage_per_hour=40, levels=levels)


def age_replacement(shape=2.5, **keys):
    return labelled("age-replacement", life=weibull(shape, 1000), costs={"preventive": 1, "failure": 5}, **keys)


def tree(gates):
    """Gates of every rule, each with two events and up to two gates below it."""
    events = dict.fromkeys(names(2 * gates), 0.01)
    named = [f"gate {n} {AWKWARD[n % 8]}".replace("\n", " ") for n in range(gates)]
    logic, leaves = {}, list(events)
    for n, gate in enumerate(named):
        inputs = [*leaves[2 * n : 2 * n + 2], *named[2 * n + 1 : 2 * n + 3]]
        logic[gate] = ({"or": inputs}, {"atleast": 2, "of": inputs}, {"and": inputs})[n % 3]
    return {"gates": logic, "events": events}


def lives(count, groups=("",)):
    rng = np.random.default_rng(1)
    ages, ends = 1000 * rng.weibull(2.2, count), rng.uniform(200, 2500, count)
    return {"time": np.minimum(ages, ends), "failed": (ages <= ends).astype(int)} | (
        {"group": [groups[n % len(groups)] for n in range(count)]} if groups[1:] else {}
    )


def wear(assets, readings):
    rises = 0.5 + np.random.default_rng(2).normal(0, 0.4, (assets, readings))
    return {
        "asset": np.repeat([f"unit {n}" for n in range(assets)], readings).tolist(),
        "time": np.tile(np.arange(1.0, readings + 1), assets),
        "wear": rises.cumsum(axis=1).ravel(),
    }
