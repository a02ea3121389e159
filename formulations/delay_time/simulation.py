"""The cost rate from simulated cycles: a check that shares nothing with the quadrature."""

import math
from collections.abc import Callable

import numpy as np

from formulations.delay_time.keys import Costs, Stages
from formulations.numerics.arrays import Floats
from formulations.numerics.streams import random_stream
from formulations.problem import Score

_BATCH = 50_000
_FEWEST_CYCLES, _MOST_CYCLES = 200_000, 20_000_000
_RELATIVE_ERROR = 2e-4


def simulated_cost_rate(
    stages: Stages, costs: Costs, interval: float, threshold: int, seed: int, keep_going: Callable[[], bool]
) -> Score:
    """Only what a cycle adds to its normal stage is simulated: that is bounded, however heavy the stage's tail."""
    rng = random_stream(seed, "delay-time cross-check")
    normal_length = stages.normal.mean_life()
    known = np.array([costs.inspection * normal_length / interval, normal_length])
    cycles, sums, products = 0, np.zeros(2), np.zeros((2, 2))
    while True:
        added = _after_the_normal_stage(stages, costs, interval, threshold, rng)
        cycles, sums, products = cycles + _BATCH, sums + added.sum(axis=1), products + added @ added.T
        means = sums / cycles
        cost, length = known + means
        rate = max(cost / length, 0.0)
        slope = np.array([1.0, -rate])
        variance = max(slope @ (products / cycles - np.outer(means, means)) @ slope, 0.0)
        # A sample's spread says nothing of what is too rare to be in it: the dearest ending, or the longest defect.
        unseen = max(costs.inspection, costs.minor, costs.severe, costs.failure) / cycles
        unseen += rate * _time_beyond_sample(stages, threshold * interval, cycles)
        std_error = math.hypot(math.sqrt(variance / cycles), unseen) / length
        precise = cycles >= _FEWEST_CYCLES and std_error <= _RELATIVE_ERROR * rate
        if precise or cycles >= _MOST_CYCLES or not keep_going():
            return Score(float(rate), float(std_error))


def _after_the_normal_stage(
    stages: Stages, costs: Costs, interval: float, threshold: int, rng: np.random.Generator
) -> Floats:
    """A batch of cycles: the cost beyond X/T inspections, and the length beyond X."""
    x, y, z = (life.sample(rng, _BATCH) / interval for life in stages.in_order)
    sound = np.floor(x)  # inspections passed; times from here on are in intervals since the last of them
    start = np.where(x < 2.0**40, x - sound, rng.random(_BATCH))  # past that, rounding has lost the fraction
    minor_due = np.maximum(threshold - sound, 1)
    severe_seen = np.maximum(np.ceil(start + y), 1)
    minor = severe_seen > minor_due
    failure = ~minor & (start + y + z <= severe_seen)
    inspections = np.where(minor, minor_due, severe_seen - failure) - start
    ending = np.where(minor, costs.minor, np.where(failure, costs.failure, costs.severe))
    return np.array([costs.inspection * inspections + ending, np.where(failure, y + z, inspections) * interval])


def _time_beyond_sample(stages: Stages, longest: float, cycles: int) -> float:
    """The mean time that defects last beyond the longest that so many cycles can be expected to show."""
    total = 0.0
    for life in (stages.minor, stages.severe):
        seen = min(float(life.isf(1 / cycles)), longest)
        total += seen / cycles + float(life.restricted_mean(longest) - life.restricted_mean(seen))
    return total
