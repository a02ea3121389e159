"""Building a plan and improving it, at rates that start from the prices of the bound."""

from collections.abc import Iterator

import numpy as np

from formulations.numerics.arrays import Floats, Indices
from solvers.lagrange.moves import search
from solvers.lagrange.state import LIMIT, LOAD, PENALTY, RATE, empty_state
from solvers.lagrange.tables import HOURS, Tables, owners

# Temperatures, as shares of the cost of a typical visit.
_HOT, _COLD = 0.03, 0.003
# The share of its price that room within a limit still costs at the end.
_LAST_RATE = 0.5
# How often a limit may be broken, at the start and at the end, before its penalty grows.
_TOLERATED_FIRST, _TOLERATED_LAST = 0.3, 0.02
_PACE = 0.1
_NO_ASSETS = np.empty(0, dtype=np.intp)
_FEWEST_MOVES, _MOVES_PER_ASSET = 1_000, 10
_FORBIDDING = 1e9


class Annealing:
    """`record` holds the best plan met in any of its searches. Each search pauses before each pass of moves."""

    def __init__(self, tables: Tables, rng: np.random.Generator) -> None:
        self._tables, self._rng = tables, rng
        self._calendar, self._draft, self.record, self._shop = empty_state(tables)
        self._rewards = np.zeros((0, 0), np.float32)
        self._random = rng.integers(1, 2**63, 1).astype(np.uint64)
        self._moves = max(_FEWEST_MOVES, _MOVES_PER_ASSET * len(tables.visit_cost))

    def construct(self) -> None:
        """A first plan: each asset in turn takes its best of the room that is left, then makes way where it must."""
        self._shop[RATE], self._shop[PENALTY] = 0.0, _FORBIDDING
        for _ in range(3):
            self._search(0.0, self._every_asset())
            if not self._overloaded().any():
                break

    def anneal(self, prices: Floats, passes: int) -> Iterator[None]:
        """Start from each asset's best plan at these prices, and cool, while overloads grow ever dearer."""
        shop = self._shop
        yield
        shop[RATE], shop[PENALTY] = prices, 0.0
        self._search(0.0, self._every_asset())
        cost, sizes = self._typical_visit()
        extra = np.ones_like(prices) * cost * _HOT / sizes
        least = 0.1 * cost * _COLD / sizes
        cooling = int(0.95 * (passes - 2))
        pace = max(_PACE, 10 / passes)
        for done in range(passes - 2):
            yield
            share = min(done / max(cooling, 1), 1.0)
            rate = 1 - (1 - _LAST_RATE) * share
            shop[RATE], shop[PENALTY] = rate * prices, (1 - rate) * prices + extra
            self._search(cost * _HOT * (_COLD / _HOT) ** share)
            tolerated = _TOLERATED_FIRST * (_TOLERATED_LAST / _TOLERATED_FIRST) ** share
            growth = np.where(self._overloaded(), 1, -tolerated) if share < 1 else 3 * self._overloaded()
            extra = np.clip(extra * np.exp(np.minimum(pace * growth, 2)), least, _FORBIDDING)
        yield
        shop[RATE], shop[PENALTY] = 0.0, _FORBIDDING
        self._search(0.0)

    def relieve(self, passes: int) -> Iterator[None]:
        """For tables without costs: cool towards the least overload. A slight rate keeps needless jobs out."""
        self._shop[PENALTY] = 1.0
        for done, temperature in enumerate(np.geomspace(0.3, 0.01, passes).tolist()):
            yield
            self._shop[RATE] = temperature
            self._search(temperature, _NO_ASSETS if done else self._every_asset())

    def _typical_visit(self) -> tuple[float, Floats]:
        """What a visit costs with its jobs, and what it takes of each limit."""
        tables, calendar = self._tables, self._calendar
        jobs = (calendar.done & (np.arange(calendar.done.shape[1]) < calendar.counts[owners(tables), None])).sum(axis=1)
        visits = max(int(calendar.counts.sum()), 1)
        cost = float((calendar.counts * tables.visit_cost).sum() + (jobs * tables.job_cost).sum()) / visits
        return cost or 1.0, np.array([[self._shop[LOAD, HOURS].sum() / visits or 1.0], [1.0]])

    def _overloaded(self) -> np.ndarray:
        return self._shop[LOAD] > self._shop[LIMIT]

    def _every_asset(self) -> Indices:
        return self._rng.permutation(len(self._tables.visit_cost))

    def _search(self, temperature: float, afresh: Indices = _NO_ASSETS) -> None:
        self._calendar.total[0] = self._calendar.cost.sum()  # so that rounding does not build up
        state = (self._calendar, self._draft, self.record, self._shop)
        search(self._tables, *state, self._rewards, afresh, self._moves, temperature, self._random)
