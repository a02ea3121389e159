"""Building a plan and improving it, at rates that start from the prices of the bound."""

from collections.abc import Iterable

import numpy as np

from formulations.numerics.arrays import Floats, Indices, Mask, Singles
from solvers.lagrange.moves import search
from solvers.lagrange.state import LIMIT, LOAD, PENALTY, RATE, empty_state, jobs_in
from solvers.lagrange.tables import HOURS, Tables, owners

# Each pair is a setting at the start and at the end of the cooling. These two are shares of a typical visit's cost.
# A penalty that starts any higher freezes the assets' patterns of visits before they are good.
_TEMPERATURES = (0.025, 0.003)
_PENALTIES = (0.003, 0.1)
# How fast a period's own penalty falls while its limit is kept, beside how fast it grows while that is broken.
_FORGIVENESS = (0.5, 0.02)
_PACE = 200
# The share of its price that room within a limit still costs at the end.
_LAST_RATE = 0.5
_PRICE_STEP = 0.1
# The share of the passes by which the cooling is over. The rest drive out the last overloads.
_COOLED = 0.95
_FORBIDDING, _COMPELLING = 1e9, 1e6
_NO_ASSETS = np.empty(0, dtype=np.intp)


class Annealing:
    """`record` holds the best plan met in any of its searches. A search makes one pass for each of its `shares`."""

    def __init__(self, tables: Tables, rng: np.random.Generator) -> None:
        self._tables, self._rng = tables, rng
        self._calendar, self._draft, self.record, self._shop = empty_state(tables)
        self._rewards: Singles = np.zeros((0, 0), np.float32)
        self._random = rng.integers(1, 2**63, 1).astype(np.uint64)
        self._moves = max(min(max(self.record.jobs.size // 2, 100), 1_000), 4 * len(tables.visit_cost))

    def construct(self) -> None:
        """A first plan: each asset in turn takes its best of the room that is left, then makes way where it must."""
        self._shop[RATE], self._shop[PENALTY] = 0.0, _FORBIDDING
        for _ in range(3):
            self._search(0.0, self._every_asset())
            if not self._overloaded().any():
                break

    def restart(self, prices: Floats) -> None:
        """Plan each asset as if the shop had room for all at these prices."""
        self._shop[RATE], self._shop[PENALTY] = prices, 0.0
        self._search(0.0, self._every_asset())

    def adopt(self, jobs: Mask) -> None:
        """Start from these jobs, without those that cannot be done, and with any more that the ages need."""
        self.reward(np.where(jobs, _COMPELLING, -_COMPELLING))
        self._shop[RATE], self._shop[PENALTY] = 0.0, 0.0
        self._search(0.0, self._every_asset(), moves=0)

    def reward(self, rewards: Floats) -> None:
        """From now on take these off the cost of a job, by item and period. The record starts again."""
        singles, done = rewards.astype(np.float32), jobs_in(self._tables, self._calendar)
        before = self._rewards.astype(float) if self._rewards.size else 0.0
        change = ((before - singles.astype(float)) * done).sum(axis=1)
        self._calendar.cost[:] += np.bincount(owners(self._tables), change, len(self._calendar.cost))
        self._rewards, self.record.score[:] = singles, np.inf

    def anneal(self, prices: Floats, shares: Iterable[float], start: float = 0.0) -> None:
        """Cool, from so far along, while overloads grow ever dearer. The last pass only descends within the limits."""
        shop, reached = self._shop, 0.0
        (cost, sizes), stubborn = self.typical_visit(prices), np.ones_like(prices)
        for share in shares:
            if share == 1:
                shop[RATE], shop[PENALTY] = 0.0, _FORBIDDING
                self._search(0.0)
                continue
            cooled = min(start + (1 - start) * share / _COOLED, 1.0)
            temperature, rate = cost * _between(_TEMPERATURES, cooled), 1 - (1 - _LAST_RATE) * cooled
            shop[RATE] = rate * prices
            shop[PENALTY] = (1 - rate) * prices + stubborn * cost / sizes * _between(_PENALTIES, cooled)
            self._search(temperature)
            excess = np.clip((shop[LOAD] - shop[LIMIT]) / sizes, -1, 1)
            prices = np.maximum(prices + _PRICE_STEP * temperature / sizes * excess, 0.0)
            growth = np.where(excess > 0, 1.0, -_between(_FORGIVENESS, cooled))
            pace, reached = min(_PACE * cooled * (share - reached), 1.0), share
            stubborn = np.clip(stubborn * np.exp(pace * growth), 1.0, _FORBIDDING)

    def relieve(self, shares: Iterable[float]) -> None:
        """For tables without costs: cool towards the least overload. A slight rate keeps needless jobs out."""
        self._shop[PENALTY], afresh = 1.0, self._every_asset()
        for share in shares:
            self._shop[RATE] = temperature = _between((0.3, 0.01), share)
            self._search(temperature, afresh)
            afresh = _NO_ASSETS

    def typical_visit(self, prices: Floats) -> tuple[float, Floats]:
        """What a visit costs with its jobs and with the price of its room, and what it takes of each limit."""
        tables, counts, load = self._tables, self._calendar.counts, self._shop[LOAD]
        jobs, visits = jobs_in(tables, self._calendar).sum(axis=1), max(int(counts.sum()), 1)
        cost = (counts * tables.visit_cost).sum() + (jobs * tables.job_cost).sum() + _LAST_RATE * (prices * load).sum()
        return float(cost) / visits or 1.0, np.array([[load[HOURS].sum() / visits or 1.0], [1.0]])

    def _overloaded(self) -> Mask:
        return self._shop[LOAD] > self._shop[LIMIT]

    def _every_asset(self) -> Indices:
        return self._rng.permutation(len(self._tables.visit_cost))

    def _search(self, temperature: float, afresh: Indices = _NO_ASSETS, moves: int | None = None) -> None:
        self._calendar.total[0] = self._calendar.cost.sum()  # so that rounding does not build up
        state, moves = (self._calendar, self._draft, self.record, self._shop), self._moves if moves is None else moves
        search(self._tables, *state, self._rewards, afresh, moves, temperature, self._random)


def _between(ends: tuple[float, float], share: float) -> float:
    return ends[0] * (ends[1] / ends[0]) ** share
