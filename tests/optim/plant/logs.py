"""Small invented logs, and plans that are quick to make of them."""

import csv
import datetime

import numpy as np

import optim

BEGAN, END = datetime.date(2020, 1, 6), datetime.date(2027, 1, 4)
OIL = {"part": "oil", "preventive_cost": 100, "max_age": 70, "hours": 2}
SEAL = {"part": "seal", "preventive_cost": 400, "failure_cost": 3000, "hours": 3}


def event(asset, part, days_before_end, what="preventive"):
    return {"date": str(END - datetime.timedelta(days=days_before_end)), "asset": asset, "part": part, "event": what}


def oil_changes(*ages):
    """A pump for each age, whose oil was new 100 days before that."""
    return [
        event(f"P{number}", "oil", days, what)
        for number, age in enumerate(ages, 1)
        for days, what in ((age + 100, "installed"), (age, "preventive"))
    ]


def run_to_failure(part, draw, assets=4, seed=0):
    """`draw(rng)` gives a life in days."""
    rng, rows = np.random.default_rng(seed), []
    for number in range(1, assets + 1):
        left, what = (END - BEGAN).days - number, "installed"
        while left > 0:
            rows.append(event(f"P{number}", part, left, what))
            left, what = left - max(round(draw(rng)), 1), "failure"
    return rows


def seals():
    return run_to_failure("seal", lambda rng: 300 * rng.weibull(3))


def plan(log, costs=None, **options):
    return optim.plan(log, costs, **{"as_of": END, "weeks": 13, "max_evaluations": 60} | options)


def ages(answer):
    return {(row.asset, row.part): row.age for row in answer.instance.installed}


def write(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path
