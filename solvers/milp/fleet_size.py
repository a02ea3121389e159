"""How large a fleet's model would be, known without building it or importing Pyomo."""

import numpy as np

from formulations.fleet import Fleet
from formulations.numerics.arrays import Mask

MAX_SPANS = 600_000


def has_span_costs(fleet: Fleet) -> Mask:
    """By item: whether failures or an end charge make one span between its jobs dearer than another."""
    layout = fleet.layout
    return (layout.of_parts("failure_cost") > 0) | ((layout.of_parts("preventive_cost") > 0) & (fleet.end == "charge"))


def span_count(fleet: Fleet) -> int:
    """The ways to run from the start or a job to the next job or the end, within each part's `max_age`."""
    from_now, from_new = fleet.layout.reach
    return int(np.sum(from_now + 1 + from_new * fleet.horizon - from_new * (from_new - 1) // 2))


def too_large(fleet: Fleet) -> str | None:
    if (count := span_count(fleet)) <= MAX_SPANS:
        return None
    return (
        f"the model would have {count:,} spans between jobs, more than the limit of {MAX_SPANS:,}, "
        "a number that grows with the installed parts and with the square of the horizon"
    )
