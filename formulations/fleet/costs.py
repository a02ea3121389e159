"""What each span between an item's jobs costs."""

import math
from dataclasses import dataclass

import numpy as np

from formulations.age_replacement.best_age import best_age
from formulations.age_replacement.cost_curve import CostCurve
from formulations.fleet.keys import Part
from formulations.fleet.layout import Layout, last_jobs
from formulations.fleet.renewal import Renewals, hazard_from, on_cells, remaining_life
from formulations.numerics.arrays import Floats, Mask
from formulations.reliability.lifetimes import Lifetime

# Stands for the endless failures of a part that is mended past the longest life that it can have.
MOST_FAILURES = 1e30
_SPARE_CELLS = 1e5


@dataclass(frozen=True, eq=False)
class SpanCosts:
    """By item and number of periods, from 0 to the horizon: the expected failures `from_now` and `from_new`.

    The end charge is `charge_from_new`, by the periods since the last job, or `charge_without_job`.
    """

    due_ages: Floats  # by part
    from_now: Floats
    from_new: Floats
    charge_from_new: Floats
    charge_without_job: Floats

    def failures(self, jobs: Mask) -> Floats:
        """The expected failures by item and period."""
        last = last_jobs(jobs)
        renewed = np.take_along_axis(np.diff(self.from_new), np.arange(jobs.shape[1]) - np.maximum(last, 0), axis=1)
        return np.where(last < 0, np.diff(self.from_now), renewed)

    def end_charges(self, jobs: Mask) -> Floats:
        since = jobs[:, ::-1].argmax(axis=1) + 1
        return np.where(jobs.any(axis=1), self.charge_from_new[np.arange(len(jobs)), since], self.charge_without_job)


def span_costs(layout: Layout, charged: bool) -> SpanCosts:
    gained = layout.steps[:, None] * np.arange(layout.horizon + 1)
    from_now, from_new = np.zeros_like(gained), np.zeros_like(gained)
    for row, part in enumerate(layout.parts):
        items = np.flatnonzero((layout.part_of == row) & (layout.steps > 0))
        if part.life is not None and len(items):
            expected = _mended if part.repair == "minimal" else _renewed
            from_now[items], from_new[items] = expected(part.life, layout.ages[items], gained[items])
    due_ages = np.array([due_age(part) for part in layout.parts])
    due, price = due_ages[layout.part_of, None], layout.of_parts("preventive_cost")[:, None] * charged

    def charge(ages: Floats) -> Floats:
        """preventive_cost × min(1, A/t*)."""
        return price * np.divide(ages, due, out=np.ones_like(ages), where=ages < due)

    return SpanCosts(due_ages, from_now, from_new, charge(gained), charge(layout.ages[:, None] + gained[:, -1:])[:, 0])


def due_age(part: Part) -> float:
    """The lesser of `max_age` and the best age for the part on its own; infinity if it has neither."""
    if part.life is None or not part.failure_cost:
        return part.max_age or math.inf
    curve = CostCurve(part.life, part.preventive_cost, part.failure_cost, minimal_repair=part.repair == "minimal")
    return min(best_age(curve).age, part.max_age or math.inf)


def _mended(life: Lifetime, ages: Floats, gained: Floats) -> tuple[Floats, Floats]:
    """H(a + u) − H(a)."""
    from_now, from_new = (np.minimum(hazard_from(life, start, gained), MOST_FAILURES) for start in (ages, 0 * ages))
    return from_now, from_new


def _renewed(life: Lifetime, ages: Floats, gained: Floats) -> tuple[Floats, Floats]:
    renewals, periods = Renewals(life, float(gained.max())), gained.shape[1] - 1
    from_new = np.maximum.accumulate(renewals.from_new(gained), axis=1)
    from_now = from_new.copy()
    if (used := ages > 0).any():
        starts, start_of = np.unique(np.column_stack([ages, gained[:, 1]])[used], axis=0, return_inverse=True)
        cells = renewals.cells_per_period(starts[:, 1], periods, _SPARE_CELLS)
        widths = starts[:, 1] / cells
        first = on_cells(remaining_life(life, starts[:, 0]), widths, cells * periods)
        from_now[used] = renewals.from_age(first, widths)[:, ::cells][start_of.ravel()]
    return from_now, from_new
