"""The spares of each type of part, allowing for the uncertainty of its fitted life."""

import math

import numpy as np

from formulations.age_replacement.cost_curve import CostCurve
from formulations.age_replacement.uncertainty import plausible_lives
from formulations.fleet.layout import Layout
from formulations.fleet.results import Demand, FleetDetails, Spares
from formulations.fleet.spares import demand_for_spares
from formulations.numerics.arrays import Mask
from formulations.numerics.streams import random_stream
from formulations.reliability.lifetimes import Lifetime

# So many lives stand for the fit while its error adds at most this share to the variance of the failures. The middles
# of 30 equal slices include the 95th percentile, which is the level where that error rules.
_LIVES_NEEDED = ((4, 0.05), (10, 0.3), (30, math.inf))
_DRAWS = 600


def spares_of(layout: Layout, jobs: Mask, row: int, details: FleetDetails, seed: int) -> Spares:
    """The means are those of the fitted life itself, as in the plan's cost; only the levels allow for its error."""
    part, own, fitted = layout.parts[row], layout.part_of == row, details["spares"][layout.parts[row].name]
    if part.life is None or part.life.covariance is None or part.repair == "minimal":
        return fitted
    failures, rng = fitted["cumulated"]["failures"][-1], random_stream(seed, "spares")
    lives = _spread_of_lives(part.life, _mean_span(layout, own, jobs), failures, rng)
    allowing = demand_for_spares(layout, jobs, row, lives or None)
    return {
        "by_period": _with_level(fitted["by_period"], allowing["by_period"]),
        "cumulated": _with_level(fitted["cumulated"], allowing["cumulated"]),
    }


def _spread_of_lives(life: Lifetime, span: float, failures: float, rng: np.random.Generator) -> list[Lifetime]:
    """A few lives that stand for many: evenly spaced when those are ranked by how often they fail."""
    if not (lives := plausible_lives(life, rng, _DRAWS)):
        return []
    with np.errstate(all="ignore"):
        rates = np.array([CostCurve(each, 0.0, 1.0).cost_rate_at(span) for each in lives])
        added = np.nan_to_num(failures * rates.var() / rates.mean() ** 2, nan=math.inf)
    count = next(count for count, most in _LIVES_NEEDED if added <= most)
    return [lives[rank] for rank in rates.argsort()[((np.arange(count) + 0.5) * len(lives) / count).astype(int)]]


def _mean_span(layout: Layout, own: Mask, jobs: Mask) -> float:
    """The age that these items typically reach before a job or the end."""
    ages = (layout.ages + layout.steps * layout.horizon)[own]
    return float(ages.sum() / (len(ages) + jobs[own].sum())) or 1.0


def _with_level(demand: Demand, allowing: Demand) -> Demand:
    return {**demand, "level": allowing["level"]}
