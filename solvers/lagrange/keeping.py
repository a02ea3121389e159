"""Keeping the dates of an earlier plan, as far as that costs little.

A job that stays in its period earns a reward. The search starts from the earlier plan, and lowers the reward while the
plan is too dear and raises it while there is room, in ever smaller steps.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from formulations.fleet import Fleet
from formulations.fleet.constraints import violations
from formulations.fleet.details import total_cost
from formulations.fleet.layout import Layout
from formulations.fleet.results import Kept
from formulations.numerics.arrays import Floats, Mask
from solvers.lagrange.annealing import Annealing
from solvers.lagrange.state import OVERLOAD

# The share by which a plan may cost more than the cheapest found.
ALLOWANCE = 1e-3
STAGES = 24
# By this stage, a plan that is still too dear gives way to the cheapest as the start.
_LAST_HOPE = 14
# As shares of a typical visit's cost.
_FIRST_REWARD, _SECOND_START = 0.2, 0.005
_FIRST_FACTOR, _LEAST_FACTOR = 1.5, 1.08
_ALREADY_COOLED = 0.7


def wanted_jobs(layout: Layout, renewals: Mapping[str, Mapping[str, Sequence[int]]]) -> Mask:
    """The earlier plan's jobs that this fleet could have. A part that has gone since is no fault."""
    jobs = layout.no_jobs()
    for names, item in layout.items.items():
        listed = renewals.get(names[0], {}).get(names[1], ())
        jobs[item, [period for period in listed if period < layout.horizon]] = True
    return jobs & layout.available[layout.asset_of]


class Keeping:
    """Holds the feasible plans met. A near date counts up to twice as much as one at the horizon."""

    def __init__(self, fleet: Fleet, wanted: Mask) -> None:
        self._fleet, self._wanted = fleet, wanted
        self._weights = wanted * np.linspace(1.0, 0.5, fleet.horizon)
        self._plans: list[tuple[float, Mask]] = []
        self.consider(wanted)

    def consider(self, jobs: Mask) -> None:
        if not violations(self._fleet.layout, jobs):
            self._plans.append((total_cost(self._fleet.layout, self._fleet.costs, jobs), jobs.copy()))
            self._plans = [plan for plan in self._plans if plan[0] <= (1 + ALLOWANCE) * self.cheapest[0]]

    @property
    def has_plan(self) -> bool:
        return bool(self._plans)

    @property
    def cheapest(self) -> tuple[float, Mask]:
        return min(self._plans, key=lambda plan: plan[0])

    @property
    def choice(self) -> tuple[float, Mask]:
        """Of the plans within the allowance, the one that keeps most; then the earlier plan itself, or the cheapest."""
        return min(self._plans, key=lambda plan: (-self._worth(plan[1]), bool((plan[1] ^ self._wanted).any()), plan[0]))

    @property
    def kept(self) -> Kept:
        jobs = int((self.choice[1] & self._wanted).sum())
        return {"jobs": jobs, "possible": int(self._wanted.sum()), "cheapest": self.cheapest[0]}

    def search(self, annealing: Annealing, prices: Floats, stages: Iterator[Iterable[float]]) -> None:
        annealing.adopt(self._wanted)
        visit = annealing.typical_visit(prices)[0]
        reward, factor, was_within, ever_within = _FIRST_REWARD * visit, _FIRST_FACTOR, False, False
        for stage, shares in enumerate(stages):
            if self.has_plan and self._worth(self.choice[1]) == self._worth(self._wanted):
                return
            if stage == _LAST_HOPE and self.has_plan and not ever_within:
                annealing.adopt(self.cheapest[1])
                reward, was_within = _SECOND_START * visit, True
            annealing.reward(reward * self._weights)
            annealing.anneal(prices, shares, _ALREADY_COOLED)
            within = False
            if not annealing.record.score[OVERLOAD]:
                self.consider(annealing.record.jobs)
                within = any(np.array_equal(jobs, annealing.record.jobs) for _, jobs in self._plans)
            if stage and within != was_within:
                factor = max(factor**0.5, _LEAST_FACTOR)
            reward, was_within, ever_within = reward * factor ** (1 if within else -1), within, ever_within or within

    def _worth(self, jobs: Mask) -> float:
        return float(self._weights[jobs & self._wanted].sum())
