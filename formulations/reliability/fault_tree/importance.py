"""What the top event's probability becomes when each event is certain or impossible, in one pass over each diagram.

Differences of nearly equal numbers are avoided throughout, so that an event that adds 1e-20 to 0.1 keeps its digits.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from formulations.reliability.fault_tree.diagram import Nodes, Pair

# A difference smaller than this share of its terms has lost too many digits, and is worked out another way.
_CANCELLED = 1e-5


class Influence(NamedTuple):
    """An outcome's chances if a variable occurs and if it is absent, and the gap between its two probabilities."""

    if_occurs: Pair
    if_absent: Pair
    birnbaum: float

    def through(self, inner: "Influence") -> "Influence":
        """The influence of a variable inside the module whose own influence this is."""

        def mixed(module: Pair) -> Pair:
            true, false = (module[0] * a + module[1] * b for a, b in zip(self.if_occurs, self.if_absent, strict=True))
            return true, false

        return Influence(mixed(inner.if_occurs), mixed(inner.if_absent), self.birnbaum * inner.birnbaum)


ITSELF = Influence((1.0, 0.0), (0.0, 1.0), 1.0)


def influences(nodes: Nodes, variables: Sequence[Pair]) -> list[Influence]:
    """The influence of each level's variable on the diagram's outcome.

    A path either meets a node of the level, where the variable picks its branch, or takes an edge that skips the level.
    """
    size, (root, level, low, high) = len(variables), nodes
    true, false = nodes.chances(variables)
    reach = [0.0] * len(level)
    reach[root] = 1.0
    members: list[list[int]] = [[] for _ in variables]
    skips = defaultdict(lambda: [0.0, 0.0], {(level[root], size): [true[root], false[root]]})
    for node in range(root, 1, -1):
        own = level[node]
        members[own].append(node)
        for branch, share in zip((high[node], low[node]), variables[own], strict=True):
            reach[branch] += (flow := reach[node] * share)
            if level[branch] < own - 1:
                skip = skips[level[branch], own]
                skip[0] += flow * true[branch]
                skip[1] += flow * false[branch]
    skipping_true, skipping_false = (_covering({span: s[side] for span, s in skips.items()}, size) for side in (0, 1))
    gaps = _Gaps(nodes, variables, true, false)

    def given(own: int, branch: list[int]) -> Pair:
        return (
            skipping_true[own] + sum(reach[node] * true[branch[node]] for node in members[own]),
            skipping_false[own] + sum(reach[node] * false[branch[node]] for node in members[own]),
        )

    return [Influence(given(own, high), given(own, low), gaps.birnbaum(members[own], reach)) for own in range(size)]


def _covering(spans: Mapping[tuple[int, int], float], size: int) -> list[float]:
    """For each level, the total of the spans that it lies strictly inside, by a segment tree: a running sum cancels."""
    totals = [0.0] * (2 * size)
    for (below, above), amount in spans.items():
        start, end = below + 1 + size, above + size
        while start < end:
            if start & 1:
                totals[start] += amount
            if end & 1:
                totals[end - 1] += amount
            start, end = (start + 1) >> 1, end >> 1
    for index in range(2, 2 * size):
        totals[index] += totals[index >> 1]
    return totals[size:]


class _Gaps:
    """Differences between the probabilities of two nodes."""

    def __init__(self, nodes: Nodes, variables: Sequence[Pair], true: list[float], false: list[float]) -> None:
        self._nodes, self._variables, self._true, self._false = nodes, variables, true, false
        self._known: dict[tuple[int, int], float] = {}

    def birnbaum(self, members: list[int], reach: list[float]) -> float:
        """Σ P(reach the node)·(P(high branch) − P(low branch)) over the nodes of one level."""
        low, high = self._nodes.low, self._nodes.high
        total = magnitude = 0.0
        for node in members:
            gap, term = self._subtracted(high[node], low[node])
            total += reach[node] * gap
            magnitude += reach[node] * term
        if abs(total) >= _CANCELLED * magnitude:
            return total
        return sum(reach[node] * self._expanded(high[node], low[node]) for node in members)

    def _subtracted(self, first: int, second: int) -> tuple[float, float]:
        """The difference, taken on the side where the terms are smaller, and the size of a term."""
        if self._true[first] < 0.5:
            return self._true[first] - self._true[second], self._true[first]
        return self._false[second] - self._false[first], self._false[second]

    def _expanded(self, first: int, second: int) -> float:
        """Follows both nodes down together, so that the paths which they share drop out exactly."""
        if first == second:
            return 0.0
        gap, term = self._subtracted(first, second)
        if abs(gap) >= _CANCELLED * term:
            return gap
        if (first, second) not in self._known:
            _, level, low, high = self._nodes
            top = max(level[first], level[second])
            self._known[first, second] = sum(
                share * self._expanded(*(branch[node] if level[node] == top else node for node in (first, second)))
                for branch, share in zip((high, low), self._variables[top], strict=True)
            )
        return self._known[first, second]
