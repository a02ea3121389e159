"""Instances, and a plain reference that follows the table of outcomes case by case."""

import numpy as np

from formulations.delay_time import DelayTime

COSTS = {"inspection": 15, "minor": 600, "severe": 1300, "failure": 9000}


def weibull(shape, scale):
    return {"dist": "weibull", "shape": shape, "scale": scale}


def gamma(shape, scale):
    return {"dist": "gamma", "shape": shape, "scale": scale}


def normal(mean, sd):
    return {"dist": "normal", "mean": mean, "sd": sd}


def machine(x=None, y=None, z=None, **keys):
    stages = {"normal": x or weibull(1.2, 15), "minor": y or weibull(3, 100), "severe": z or weibull(3, 25)}
    return DelayTime(**{"stages": stages, "costs": COSTS, **keys})


def scored(problem, interval, threshold):
    return problem.score({"interval": interval, "threshold": threshold})


def _in_probability(life, low, high):
    """Tanh-sinh nodes and weights for the ages from `low` to `high`, along a new last axis."""
    steps = np.arange(-36, 37) / 12
    shares = 1 / (1 + np.exp(-np.pi * np.sinh(steps)))
    weights = np.pi * np.cosh(steps) * shares * (1 - shares) / 12
    left_low, left_high = life.sf(low)[..., None], life.sf(high)[..., None]
    ages = np.clip(life.isf(left_high + (left_low - left_high) * shares), low[..., None], high[..., None])
    return ages, (left_low - left_high) * weights


def reference_cost_rate(problem, interval, threshold):
    """X in interval k and X + Y in interval j, for every k and j, with Z in closed form."""
    (sound, minor, severe), costs = problem.stages.in_order, problem.costs
    cost = length = 0.0
    for k in range(1, int(sound.isf(1e-12) / interval) + 2):
        x, x_weights = _in_probability(sound, np.array((k - 1.0) * interval), np.array(k * interval))
        m = max(k, threshold)
        still_minor = x_weights @ minor.sf(m * interval - x)
        cost += still_minor * (m * costs.inspection + costs.minor)
        length += still_minor * m * interval
        for j in range(k, m + 1):
            y, y_weights = _in_probability(minor, np.maximum((j - 1) * interval - x, 0), j * interval - x)
            weights, left = x_weights[:, None] * y_weights, np.maximum(j * interval - x[:, None] - y, 0)
            failed = severe.cdf(left)
            ending = failed * ((j - 1) * costs.inspection + costs.failure)
            cost += (weights * (ending + (1 - failed) * (j * costs.inspection + costs.severe))).sum()
            length += (weights * (x[:, None] + y + severe.restricted_mean(left))).sum()
    return cost / length
