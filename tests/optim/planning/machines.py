"""Small invented instances, with plans for them."""

import optim

WEIBULL = {"dist": "weibull", "shape": 2.0, "scale": 500}


def cycle(intervals, unit="days", costs=None, **keys):
    """A repair cycle whose lives are the plan's intervals, and that plan."""
    parts = [{"name": name, "cost": (costs or {}).get(name, 10), "life": life} for name, life in intervals.items()]
    return {"kind": "repair-cycle", "units": {"time": unit}, "parts": parts, **keys}, {"intervals": intervals}


def seal(**keys):
    costs = {"preventive": 100, "failure": 900}
    return {
        "kind": "age-replacement",
        "name": "seal",
        "units": {"time": "days"},
        "life": WEIBULL,
        "costs": costs,
        **keys,
    }


def belt(**keys):
    stages = {name: {"dist": "exponential", "mean": 100} for name in ("normal", "minor", "severe")}
    costs = {"inspection": 5, "minor": 50, "severe": 120, "failure": 900}
    return {"kind": "delay-time", "name": "belt", "units": {"time": "days"}, "stages": stages, "costs": costs, **keys}


def drive(removes, **keys):
    """Like components, each with those that must come off before it."""
    alike = {"drift": 1, "volatility": 1, "limit": 100, "preventive_cost": 10, "corrective_cost": 40}
    components = [
        {"name": name, **alike, "removal_time": 1, "repair_time": 2, "removes": first}
        for name, first in removes.items()
    ]
    costs = {"inspection": 1, "setup": 5, "downtime": 3, "failed": 7}
    return {"kind": "opportunistic", "units": {"time": "days"}, "components": components, "costs": costs, **keys}


def dates(interval, unit, start, until, **keys):
    jobs = optim.schedule(*cycle({"a": interval}, unit), start=start, until=until, **keys).jobs
    return [str(job.date) for job in jobs]
