"""The probabilities, at given times, of the events that have lifetimes."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from formulations.numerics.arrays import Floats
from formulations.reliability.fault_tree.tree import TimeToFailure, Tree

# Between two ages of the grid no cumulative hazard grows by more than 2%, from 1e-45 of its final value upwards.
_HAZARD_SHARES = np.exp(-0.02 * np.arange(5200))
_CERTAIN_HAZARD = 750.0


def timed_chances(tree: Tree, name: str, times: Sequence[float]) -> list[tuple[float, float]]:
    """At each time, the chances that an event has and has not occurred. A priority-and gate reduces to one event."""
    ages = np.array(times, dtype=float)
    if name in tree.gates:
        lives = [cast(TimeToFailure, tree.events[source]) for source in tree.gates[name].inputs]
        return [(chance, 1 - chance) for chance in failed_in_order(lives, ages).tolist()]
    hazard = cast(TimeToFailure, tree.events[name]).cumulative_hazard(ages)
    return list(zip((-np.expm1(-hazard)).tolist(), np.exp(-hazard).tolist(), strict=True))


def failed_in_order(lives: Sequence[TimeToFailure], times: Floats) -> Floats:
    """P(T₁ < T₂ < … < Tₙ ≤ t) = Gₙ(t), where G₁ = F₁ and Gₖ(t) = ∫₀ᵗGₖ₋₁dFₖ.

    Integrating in probability keeps clear of singular densities. Three grids, each twice as fine as the last, give
    Romberg's extrapolation.
    """
    last = float(times.max())
    ends = [min(float(life.cumulative_hazard(last)), _CERTAIN_HAZARD) for life in lives]
    steps = [life.age_at_hazard(end * _HAZARD_SHARES) for life, end in zip(lives, ends, strict=True)]
    ages = np.unique(np.concatenate([[0.0], times, *steps]).clip(0, last))
    finest = np.interp(np.arange(4 * len(ages) - 3) / 4, np.arange(len(ages)), ages)
    hazards = [np.minimum(life.cumulative_hazard(finest), _CERTAIN_HAZARD) for life in lives]
    coarse, middle, fine = (_trapezoids([h[::stride] for h in hazards])[:: 4 // stride] for stride in (4, 2, 1))
    return ((64 * fine - 20 * middle + coarse) / 45)[np.searchsorted(ages, times)].clip(0, 1)


def _trapezoids(hazards: list[Floats]) -> Floats:
    in_order = -np.expm1(-hazards[0])
    for hazard in hazards[1:]:
        fails_in_step = np.exp(-hazard[:-1]) * -np.expm1(-np.diff(hazard))
        in_order = np.concatenate([[0.0], np.cumsum((in_order[:-1] + in_order[1:]) / 2 * fails_in_step)])
    return in_order
