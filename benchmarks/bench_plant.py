"""`optim plan` on invented plants of 15 to 60 assets and 3 to 5 types of part, with Weibull shapes of 1.5 to 4, cost
ratios of 3 to 20 and 100 failures a type. The plan from the log and the plan from the true lives are both priced under
the true lives. The spares are held against 2,000 simulated futures of each type.
"""

from collections.abc import Iterator

import numpy as np

import optim
from benchmarks.measure import Figure
from benchmarks.plants import END, TruePart, future_demand, invent_parts, past_of

PLANTS, FUTURES = 20, 2_000


def trial(seed: int) -> tuple[float, list[list[float]]]:
    """The share that the log's plan costs more; and for each type how often its spares suffice."""
    rng = np.random.default_rng(seed)
    assets, parts = int(rng.integers(15, 61)), invent_parts(int(rng.integers(3, 6)), rng)
    log = [row for part in parts for row in past_of(part, assets, rng, failures=100)]
    # Due ages are about half of the scale, so these hours run from tight to loose.
    hours = round(rng.uniform(0.9, 1.8) * assets * sum(7 * part.hours / (0.5 * part.scale) for part in parts))
    costs, visit_cost = [part.costs() for part in parts], float(rng.integers(0, 300))
    plan = optim.plan(log, costs, as_of=END, hours_per_week=hours, visit_cost=visit_cost)
    lives = {part.name: part.life() for part in parts}
    truth = plan.instance.replace(
        parts=[row | {"life": lives[row["name"]]} for row in plan.instance.to_dict()["parts"]]
    )
    regret = optim.evaluate(truth, plan.result.decision).objective / optim.solve(truth).objective - 1
    return regret, [_sufficing(plan, part, rng) for part in parts]


def _sufficing(plan: optim.PlantPlan, part: TruePart, rng: np.random.Generator) -> list[float]:
    """In single weeks, and over the first 4, 13 and 52."""
    installed = [row for row in plan.instance.installed if row.part == part.name]
    jobs = [plan.result.decision["renewals"].get(row.asset, {}).get(part.name, []) for row in installed]
    used = future_demand(part, [row.age for row in installed], jobs, 52, FUTURES, rng)
    spares = plan.spares[part.name]
    so_far = (used.cumsum(axis=1) <= spares["cumulated"]["level"]).mean(axis=0)
    return [(used <= spares["by_period"]["level"]).mean(), *so_far[[3, 12, 51]]]


def run() -> Iterator[Figure]:
    regrets, shares = zip(*map(trial, range(PLANTS)), strict=True)
    measured = f"mean {np.mean(regrets):.2%}, median {np.median(regrets):.2%}, worst {max(regrets):.2%}"
    yield Figure("the log's plan above the truth's", measured, "mean 2%", np.mean(regrets) <= 0.02)
    for span, own in zip(("a week", "4 weeks", "13 weeks", "the year"), np.concatenate(shares).T, strict=True):
        most = 0.98 if span == "the year" else 1
        measured = f"{own.mean():.1%}; the worst of {len(own)} types {own.min():.0%}"
        target = "93% to 98%" if most < 1 else "93% or more"
        yield Figure(f"spares for {span} suffice", measured, target, 0.93 <= own.mean() <= most)
