"""Warnings about a plant's fleet, before it is solved."""

from collections.abc import Iterator

import numpy as np

from formulations.core.errors import listed
from formulations.fleet import Fleet
from formulations.fleet.layout import Layout
from formulations.numerics.arrays import Mask
from formulations.problem import FEASIBILITY_TOLERANCE

_MOST_NAMED = 5
# The chance that any part of a type is so old, below which the log is more likely to lack a row.
_TOO_OLD = 0.002


def doubts_about(fleet: Fleet, has_positions: bool) -> Iterator[str]:
    layout, due_ages = fleet.layout, fleet.costs.due_ages
    if (overdue := layout.ages > layout.max_ages).any():
        yield f"Already past the max_age, and so due in the first week: {_items(layout, overdue)}."
    if (ancient := _unbelievably_old(layout) & ~overdue).any():
        yield (
            f"Far older than such parts get: {_items(layout, ancient)}. If the asset is out of service, add a row with "
            "the event 'retired'; if a renewal is missing from the log, add it."
        )
    if (brief := due_ages[layout.part_of] < layout.steps).any():
        names = dict.fromkeys(fleet.parts[row].name for row in layout.part_of[brief].tolist())
        yield f"Due more often than once a week, which is as often as a plan can renew: {listed(names)}."
    no_hours = [part.name for part, due in zip(fleet.parts, due_ages, strict=True) if not part.hours and due < np.inf]
    if fleet.limits.hours is not None and no_hours:
        yield f"The costs give no `hours` for {listed(no_hours)}, so those jobs take none of the week's hours."
    yield from _without_room(layout, due_ages[layout.part_of] < np.inf)
    if has_positions and (fleet.limits.visits is not None or layout.of_assets("visit_cost").any()):
        yield "Each position is planned as an asset with visits of its own. To share them, name the parts apart."


def _without_room(layout: Layout, wanted: Mask) -> Iterator[str]:
    """Otherwise a plan that leaves these items alone would look like advice to do so."""
    open_weeks = layout.available.any(axis=0)
    if not open_weeks.any():
        yield "Every week is closed, so no job can be planned."
    elif not layout.visits_limit[open_weeks].any():
        yield "No week has room for a visit. Closed days scale a week's visits, which are then rounded down."
    else:
        hours = layout.of_parts("hours") + layout.of_assets("visit_hours")[layout.asset_of]
        if (too_long := wanted & (hours > layout.hours_limit.max() * (1 + FEASIBILITY_TOLERANCE))).any():
            yield f"Never renewed, as the job takes more hours than any week has: {_items(layout, too_long)}."


def _unbelievably_old(layout: Layout) -> Mask:
    found = np.zeros(len(layout.ages), dtype=bool)
    for row, part in enumerate(layout.parts):
        if part.life is not None and part.repair == "renewal":
            own = layout.part_of == row
            found[own] = part.life.sf(layout.ages[own]) * own.sum() < _TOO_OLD
    return found


def _items(layout: Layout, among: Mask) -> str:
    names = map(layout.names, np.flatnonzero(among).tolist())
    return listed((f"{part} on {asset}" for asset, part in names), _MOST_NAMED)
