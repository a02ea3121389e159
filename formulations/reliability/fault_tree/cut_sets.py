"""Counting minimal cut sets, and finding the most probable, without listing the rest."""

import heapq
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from formulations.reliability.fault_tree.diagram import Nodes

# The −ln p of an impossible event: finite, so that it can be subtracted, and beyond that of any possible cut set.
_IMPOSSIBLE = 1e6


class CutSets:
    """The cut sets of the modules added so far, in which a lower module stands for any one of its own."""

    def __init__(self, probabilities: Mapping[int, float]) -> None:
        self._count = dict.fromkeys(probabilities, 1)
        self._cost = {event: -math.log(p) if p else _IMPOSSIBLE for event, p in probabilities.items()}
        self._modules: dict[int, tuple[Nodes, Sequence[int], list[float]]] = {}

    def add(self, module: int, family: Nodes, variables: Sequence[int]) -> None:
        """`variables` has the event or module of each level."""
        counts, costs = [0, 1], [math.inf, 0.0]
        for level, low, high in zip(family.level[2:], family.low[2:], family.high[2:], strict=True):
            counts.append(counts[low] + self._count[variables[level]] * counts[high])
            costs.append(min(costs[low], self._cost[variables[level]] + costs[high]))
        self._count[module], self._cost[module] = counts[family.root], costs[family.root]
        self._modules[module] = family, variables, costs

    def count(self, module: int) -> int:
        return self._count[module]

    def most_probable(self, module: int, most: int) -> Iterator[list[int]]:
        """The events of up to `most` cut sets, by falling probability.

        Every node knows its cheapest way to the end. So a cut set is one greedy descent, and each branch not taken
        waits in a heap, at what it would cost. Its events so far, and the nodes still to descend, are linked lists.
        """
        arrival = itertools.count()
        start = ((module, self._modules[module][0].root), None)
        waiting: list[tuple[float, int, Any, Any]] = [(0.0, next(arrival), None, start)]
        for wanted in range(min(most, self._count[module]), 0, -1):
            if len(waiting) > 4 * wanted:
                waiting = heapq.nsmallest(wanted, waiting)
            cost, _, chosen, pending = heapq.heappop(waiting)
            while pending:
                (module, node), pending = pending
                if node == 1:
                    continue
                family, variables, costs = self._modules[module]
                variable, low, high = variables[family.level[node]], family.low[node], family.high[node]
                without, after = (chosen, ((module, low), pending)), ((module, high), pending)
                if variable in self._modules:
                    within = (chosen, ((variable, self._modules[variable][0].root), after))
                else:
                    within = ((variable, chosen), after)
                extra = costs[low] - (self._cost[variable] + costs[high])
                (chosen, pending), other = (within, without) if extra >= 0 else (without, within)
                if low:
                    heapq.heappush(waiting, (cost + abs(extra), next(arrival), other[0], other[1]))
            events = []
            while chosen:
                event, chosen = chosen
                events.append(event)
            yield events
