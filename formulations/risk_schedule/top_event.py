"""The fault tree's top event over time, with the components left untouched and under a plan."""

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from formulations.core.errors import InputError
from formulations.numerics.arrays import Floats
from formulations.reliability.fault_tree.analysis import analyse
from formulations.reliability.fault_tree.tree import Event, Tree
from formulations.reliability.lifetimes import Lifetime
from formulations.risk_schedule.parts import Part
from formulations.risk_schedule.results import TreeDetails

TREE_SECONDS = 10.0
_MANY_EVENTS = 2000


@dataclass(frozen=True)
class Renewed:
    """The time to the first failure of a part that is replaced at every `interval`."""

    life: Lifetime
    interval: float

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        """−ln of R(T)^k·R(t − kT), with k = ⌊t/T⌋."""
        with np.errstate(over="ignore", invalid="ignore"):
            renewals, since = np.divmod(age, self.interval)
            return renewals * self._hazard_per_interval() + self.life.cumulative_hazard(since)

    def age_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            renewals, rest = np.divmod(cumulative_hazard, self._hazard_per_interval())
            return renewals * self.interval + self.life.age_at_hazard(rest)

    def _hazard_per_interval(self) -> float:
        return min(max(float(self.life.cumulative_hazard(self.interval)), 1e-300), 1e300)


def tree_details(tree: Tree, plan: Iterable[tuple[Part, float]], horizon: float) -> tuple[TreeDetails, list[str]]:
    """Details and warnings. Cut sets and importance are those at the horizon, with the components untouched."""
    renewed: dict[str, Event] = {
        part.row.name: Renewed(part.life, interval)
        for part, interval in plan
        if part.row.name in tree.events and math.isfinite(interval)
    }
    planned_tree = dataclasses.replace(tree, events={**tree.events, **renewed})
    times = np.linspace(0, horizon, 51 if len(tree.events) <= _MANY_EVENTS else 6).tolist()
    try:
        found = analyse([planned_tree, tree], times, seconds=TREE_SECONDS)
    except InputError as error:
        return {}, [f"The fault tree was left out, as {error}. `optim fault-tree` takes other limits."]
    planned, untouched = found.probabilities
    curve = {"times": times, "untouched": untouched, "planned": planned}
    return {
        "top_event": {"time": horizon, "untouched": untouched[-1], "planned": planned[-1], "curve": curve},
        "cut_set_count": found.cut_set_count,
        "cut_sets": found.cut_sets,
        "importance": found.importance,
    }, list(found.warnings)
