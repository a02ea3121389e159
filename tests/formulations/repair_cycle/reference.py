"""Repair cycles by plain enumeration in exact fractions, and small instances to try them on."""

import math
from fractions import Fraction

import numpy as np
from hypothesis import strategies as st


def instance(lives, costs, **keys):
    parts = [
        {"name": f"p{row}", "cost": cost, "life": life}
        for row, (life, cost) in enumerate(zip(lives, costs, strict=True))
    ]
    return {"kind": "repair-cycle", "parts": parts, **{key: value for key, value in keys.items() if value is not None}}


def drawn(parts, ratio, seed=0, **keys):
    rng = np.random.default_rng(seed)
    lives = 13_700 * ratio ** np.concatenate([[0, 1], rng.random(parts - 2)])
    return instance(lives.tolist(), (lives**0.7 * rng.lognormal(0, 0.7, parts)).tolist(), **keys)


def rescaled(keys, time, cost):
    lives, costs = [part["life"] * time for part in keys["parts"]], [part["cost"] * cost for part in keys["parts"]]
    step = keys["step"] * time if "step" in keys else None
    stop_cost = keys.get("stop_cost", 0) * cost
    return instance(lives, costs, step=step, stop_cost=stop_cost, max_levels=keys.get("max_levels"))


def least_cost(keys, allowed=lambda multiplier: True):
    """Every vector of multipliers, each on its longest base. Numbers are read as the decimals that they print as."""
    parts = sorted((Fraction(str(part["life"])), Fraction(str(part["cost"]))) for part in keys["parts"])
    step, stop_cost = Fraction(str(keys.get("step", 0))), Fraction(str(keys.get("stop_cost", 0)))
    shortest_base = step or parts[0][0] / 3  # further down than a best plan ever goes

    def vectors(multiples):
        if len(multiples) == len(parts):
            yield multiples
            return
        for multiplier in range(1, math.floor(parts[len(multiples)][0] / shortest_base / multiples[-1]) + 1):
            longer = [*multiples, multiples[-1] * multiplier]
            if allowed(multiplier) and len(set(longer)) <= keys.get("max_levels", math.inf):
                yield from vectors(longer)

    def cost(multiples):
        base = min(life / multiple for (life, _), multiple in zip(parts, multiples, strict=True))
        base = base // step * step if step else base
        return (stop_cost + sum(cost / multiple for (_, cost), multiple in zip(parts, multiples, strict=True))) / base

    return float(min(map(cost, vectors([1]))))


@st.composite
def small_instances(draw):
    """Lives in tenths, so that ties, exact multiples and inexact binary fractions are all common."""
    shortest = draw(st.integers(1, 24))
    lives = draw(st.permutations([shortest, *draw(st.lists(st.integers(shortest, 12 * shortest), max_size=4))]))
    costs = st.sampled_from([0, 1, 1e-4, 1e4]) | st.integers(1, 500)
    step = draw(st.none() | st.integers(max(1, shortest // 6), shortest))
    return instance(
        [life / 10 for life in lives],
        [draw(costs) for _ in lives],
        stop_cost=draw(st.none() | costs),
        step=step and step / 10,
        max_levels=draw(st.none() | st.integers(1, 4)),
    )
