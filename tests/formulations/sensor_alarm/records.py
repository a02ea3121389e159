"""Invented records."""

import numpy as np
from scipy.signal import lfilter

COSTS = {"false_alarm": 1, "missed": 3}


def drifting(rng, count, persistence):
    return lfilter([np.sqrt(1 - persistence**2)], [1, -persistence], rng.normal(size=count + 500))[500:]


def columns(seed=0, count=1000, persistence=0.8, signal=True):
    """Autocorrelated sensors a to f, and a fault that follows `a`, or else a series of its own."""
    rng = np.random.default_rng(seed)
    sensors = {name: drifting(rng, count, persistence) for name in "abcdef"}
    cause = sensors["a"] + 0.1 * rng.normal(size=count) if signal else drifting(rng, count, persistence)
    return {"t": np.arange(count), **sensors, "fault": (cause > np.quantile(cause, 0.75)).astype(int)}


def fleet(names=("P1", "P2", "P3"), count=300):
    """Machines with faults of their own, read at the same times, one machine after another."""
    each = [columns(seed, count) for seed in range(len(names))]
    table = {key: np.concatenate([one[key] for one in each]) for key in ("t", "a", "b", "fault")}
    noise = np.random.default_rng(0).normal(size=len(names) * count)
    return table | {"a": table["a"] + 0.4 * noise, "pump": np.repeat(names, count).tolist()}


def rows(table):
    return [
        dict(zip(table, row, strict=True))
        for row in zip(*(np.asarray(c).tolist() for c in table.values()), strict=True)
    ]


def instance(table, **keys):
    readings = rows(table) if isinstance(table, dict) else table
    return {"kind": "sensor-alarm", "readings": readings, "time": "t", "label": "fault", "costs": COSTS} | keys
