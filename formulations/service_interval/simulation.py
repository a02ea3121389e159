"""P from counts of simulated failures."""

import math
from collections.abc import Callable

import numpy as np

from formulations.numerics.arrays import Floats
from formulations.problem import Score
from formulations.reliability.failure_flow_sampling import batch_sizes, pooled_failure_ages
from formulations.reliability.lifetimes import Exponential
from formulations.service_interval.readiness import Readiness

_PRECISION = 3e-4


def simulate_readiness(
    model: Readiness, intervals: Floats, rng: np.random.Generator, keep_going: Callable[[], bool]
) -> Score | None:
    sources, service_hours = [], 0.0
    for flow, interval in zip(model.flows, intervals.tolist(), strict=True):
        sudden = Exponential.model_construct(mean=1 / flow.sudden_rate) if flow.sudden_rate else None
        sources += [(life, interval) for life in (sudden, flow.wear) if life is not None]
        service_hours += flow.service_time * model.horizon / interval
    hours_in_use = model.horizon / model.usage_per_hour
    for size in batch_sizes(keep_going):
        failures = spread = 0.0
        for life, interval in sources:
            ages, periods = pooled_failure_ages(life, interval, size, rng)
            weight = model.horizon / interval / periods
            failures, spread = failures + weight * len(ages), math.hypot(spread, weight * math.sqrt(len(ages)))
        hours = hours_in_use + service_hours + failures * model.repair_time
        relative_error = spread * (1 + model.repair_time / hours)
        if relative_error <= _PRECISION or size * len(sources) > 4_000_000:
            break
    probability = math.exp(-failures) * hours_in_use / hours
    # P is exponential in the count, so a standard error means little once that count is vague.
    return Score(probability, probability * relative_error) if relative_error < 0.1 else None
