"""The spares of each type of part, allowing for the uncertainty of its fitted life."""

import numpy as np

from formulations.age_replacement.cost_curve import CostCurve
from formulations.age_replacement.uncertainty import plausible_lives
from formulations.fleet.layout import Layout
from formulations.fleet.results import Demand, FleetDetails, Spares
from formulations.fleet.spares import demand_for_spares
from formulations.numerics.arrays import Mask
from formulations.numerics.streams import random_stream
from formulations.reliability.lifetimes import Lifetime

# The middles of 10 or of 30 equal slices include the 95th percentile, which is the level where the fit's error rules.
_FEW_LIVES, _MANY_LIVES = 10, 30
_MANY_CELLS = 20_000


def spares_of(layout: Layout, jobs: Mask, row: int, details: FleetDetails, seed: int) -> Spares:
    """The means are those of the fitted life itself, as in the plan's cost; only the levels allow for its error."""
    part, own, fitted = layout.parts[row], layout.part_of == row, details["spares"][layout.parts[row].name]
    if part.life is None or part.life.covariance is None or part.repair == "minimal":
        return fitted
    count = _MANY_LIVES if jobs[own].size <= _MANY_CELLS else _FEW_LIVES
    lives = _spread_of_lives(part.life, _mean_span(layout, own, jobs), count, random_stream(seed, "spares"))
    allowing = demand_for_spares(layout, jobs, row, lives or None)
    return {
        "by_period": _with_level(fitted["by_period"], allowing["by_period"]),
        "cumulated": _with_level(fitted["cumulated"], allowing["cumulated"]),
    }


def _spread_of_lives(life: Lifetime, span: float, count: int, rng: np.random.Generator) -> list[Lifetime]:
    """A few lives that stand for many: evenly spaced when those are ranked by how often they fail."""
    lives, age = plausible_lives(life, rng, 1_200), np.asarray(span)
    with np.errstate(all="ignore"):
        rates = [float(CostCurve(each, 0.0, 1.0).cost_rate(age)) for each in lives]
    ranks = np.argsort(rates)[((np.arange(count) + 0.5) * len(lives) / count).astype(int)] if lives else ()
    return [lives[rank] for rank in ranks]


def _mean_span(layout: Layout, own: Mask, jobs: Mask) -> float:
    """The age that these items typically reach before a job or the end."""
    ages = (layout.ages + layout.steps * layout.horizon)[own]
    return float(ages.sum() / (len(ages) + jobs[own].sum())) or 1.0


def _with_level(demand: Demand, allowing: Demand) -> Demand:
    return {**demand, "level": allowing["level"]}
