"""The bound.

With a price on each period's hours and visits, and each visit's cost shared among the asset's parts, the items no
longer affect one another. Their shortest paths, less the price of all that the limits allow, cost less than any plan.
"""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from formulations.numerics.arrays import Floats, Mask
from formulations.numerics.threads import in_threads, thread_count
from solvers.lagrange.paths import price_assets
from solvers.lagrange.tables import HOURS, ROUNDING, VISITS, Tables, owners

_THREADED_ARCS = 5e6
_PRICE_STEP, _SHARE_STEP = 0.3, 5.0
# The last step, as a share of a full one, times the number of passes.
_LAST_STEP = 2.0
_MOMENTUM = 0.7
_AVERAGED = 0.2


class Prices:
    """`bound` is the best so far, and `best` are the prices that gave it."""

    def __init__(self, tables: Tables, costless: bool = False) -> None:
        self._costless = costless
        self._tables, asset_of = tables, owners(tables)
        assets, horizon = tables.available.shape
        alone = (tables.job_hours + tables.visit_hours[asset_of])[:, None]
        self.allowed = tables.available[asset_of] & (alone <= tables.limits[HOURS]) & (tables.limits[VISITS] >= 1)
        self._limited = np.isfinite(tables.limits)
        self._limits = np.where(self._limited, tables.limits, 0.0)
        self._prices = np.zeros((2, horizon))
        self._shares = np.zeros((len(asset_of) + assets, horizon))
        self._shares[np.arange(len(asset_of)) + asset_of] = 1 / np.diff(tables.first_item)[asset_of, None]
        self._trends = np.zeros_like(self._shares)
        self._values, self._usage = np.zeros(assets), np.zeros((assets, 2, horizon))
        self._sizes = np.array([[max(float(alone.mean()), 1e-9)], [1.0]])
        pieces = thread_count() if len(asset_of) * horizon**2 / 2 > _THREADED_ARCS else 1
        self._pieces = list(pairwise(np.linspace(0, assets, pieces + 1).astype(int).tolist()))
        self.jobs = np.zeros_like(self.allowed)
        self.bound, self.best = -math.inf, self._prices.copy()
        self.measure(self._prices, self._shares, 0.0)

    def open_periods(self) -> Mask:
        """By asset and period: whether any of its jobs would fit into the empty shop."""
        opened = np.zeros_like(self._tables.available)
        np.logical_or.at(opened, owners(self._tables), self.allowed)
        return opened

    def improve(self, stage: Iterable[float], passes: int, first_step: float = 1.0) -> None:
        """Subgradient steps that shrink as the stage goes on. Its last pass tries the mean of the late ones."""
        prices, shares, trend = self._prices, self._shares, np.zeros_like(self._prices)
        mean_prices, mean_shares, averaged = np.zeros_like(prices), np.zeros_like(shares), 0
        shrinking = min(_LAST_STEP / max(passes, 1) / first_step, 0.3)
        for done in stage:
            if done == 1 and averaged:
                self.measure(mean_prices / averaged, mean_shares / averaged, 0.0)
                continue
            step = first_step * shrinking**done
            usage = self.measure(prices, shares, _SHARE_STEP * step)
            excess = self._limited * (usage - self._limits) / np.maximum(self._limits, self._sizes)
            trend += (1 - _MOMENTUM) * (np.minimum(excess, 1.0) - trend)
            prices += _PRICE_STEP * step * trend * (1 / self._sizes + prices) / 2
            np.maximum(prices, 0.0, out=prices)
            if self._costless and prices.any():  # only their proportions matter, and steps would wear them away
                prices /= (prices * self._sizes).mean()
            if done >= 1 - _AVERAGED:
                mean_prices += prices
                mean_shares += shares
                averaged += 1

    def measure(self, prices: Floats, shares: Floats, step: float) -> Floats:
        """Take the bound at these prices, and give the paths' use of the limits."""

        def price(piece: tuple[int, int]) -> None:
            price_assets(
                self._tables, *piece, self.allowed, prices, shares, self._trends, step, self.jobs, values, usage
            )

        values, usage = self._values, self._usage
        in_threads(price, self._pieces)
        paths, credit = float(self._values.sum()), float((prices * self._limits).sum())
        if (bound := paths * (1 - 2 * ROUNDING) - credit) > self.bound:
            self.bound, self.best = bound, prices.copy()
        return self._usage.sum(axis=0)
