"""Cheapest chains of whole numbers in which each divides the next."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from formulations.numerics.arrays import Floats, Indices

# The cost of the links from some numbers to multiples of them: a row for each link, a column for each anchor.
LinkCost = Callable[[Indices, Indices], Floats]
# Costs closer than this are a tie, which goes to the first, so that the choice does not depend on the user's units.
TIE = 1 + 1e-12
_CELLS_BETWEEN_CHECKS = 2**21


def first_cheapest(costs: Floats) -> int:
    return int(np.argmax(costs <= costs.min() * TIE))


class Chains:
    """`cost[m, layer, anchor]` is the least cost of a chain that ends at m, for many anchors at once.

    Where levels are counted, layer t holds the chains of at most t + 1 numbers. Where they are not, there is one layer,
    and only prime factors need be tried, since one more level between two others never adds to the cost.
    """

    def __init__(
        self, starts: Floats, largest: int, link_cost: LinkCost, counted: bool, check: Callable[[], None]
    ) -> None:
        """`starts[m - 1, layer, anchor]` is the cost of beginning at m."""
        self._starts, self._link_cost, self._rise = starts, link_cost, int(counted)
        self.cost = cost = np.full((largest + 1, *starts.shape[1:]), np.inf)
        cost[1 : len(starts) + 1] = starts
        below, above = cost[:, : cost.shape[1] - self._rise], cost[:, self._rise :]
        work = 0
        for sources, targets in _links(largest, np.arange(2, largest + 1) if counted else _primes(largest)):
            above[targets] = np.minimum(above[targets], below[sources] + link_cost(sources, targets)[:, None])
            work += len(targets) * cost[0].size
            if work > _CELLS_BETWEEN_CHECKS:
                work = 0
                check()

    def trace(self, end: int, layer: int, anchor: int) -> tuple[list[int], int]:
        """The cheapest chain that ends at `end`, from its start, and the layer in which it starts."""
        chain = [end]
        while end > len(self._starts) or self._starts[end - 1, layer, anchor] > self.cost[end, layer, anchor] * TIE:
            layer -= self._rise
            divisors = np.flatnonzero(end % np.arange(1, end // 2 + 1) == 0) + 1
            link_costs = self._link_cost(divisors, np.array([end]))[:, anchor]
            end = int(divisors[first_cheapest(self.cost[divisors, layer, anchor] + link_costs)])
            chain.append(end)
        return chain[::-1], layer


def _links(largest: int, factors: Indices) -> Iterator[tuple[Indices, Indices]]:
    """Every link from m to factor × m, in groups without a repeated target, and all links to m before any from it.

    Small numbers go one at a time with all their factors, and large ones an octave at a time with one factor, so that
    there are only about 3√largest groups for NumPy to be called on.
    """
    low = math.isqrt(largest) + 1
    for source in range(1, min(low, largest // 2 + 1)):
        yield np.array([source]), source * factors[: factors.searchsorted(largest // source, side="right")]
    while 2 * low <= largest:
        for factor in factors[: factors.searchsorted(largest // low, side="right")].tolist():
            sources = np.arange(low, min(2 * low, largest // factor + 1))
            yield sources, factor * sources
        low *= 2


def _primes(largest: int) -> Indices:
    return _primes_below(1 << largest.bit_length())


@lru_cache(maxsize=32)
def _primes_below(limit: int) -> Indices:
    prime = np.arange(limit) > 1
    for number in range(2, math.isqrt(limit) + 1):
        if prime[number]:
            prime[number * number :: number] = False
    return np.flatnonzero(prime)
