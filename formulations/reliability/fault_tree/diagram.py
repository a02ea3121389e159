"""A module's binary decision diagram, and the probability and cut sets that are read from it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from relibmss import BDD, BddNode, ZddNode

from formulations.reliability.fault_tree.building import build
from formulations.reliability.fault_tree.modules import Circuit

Pair = tuple[float, float]  # the probabilities that something occurs and that it does not

# relibmss works out 1 − p for itself, which below this keeps fewer than twelve digits.
_SAFE_COMPLEMENT = 1e-4
_MOST_NODES_WITHOUT_NEGATION = 2_000_000


class TooTangled(Exception):
    """The cut sets of a tree with negation would take far more work than its probability."""


class Nodes(NamedTuple):
    """A diagram as lists. Nodes 0 and 1 are false and true, and every other comes after its two branches.

    Levels count from 0 at the bottom; `level` is −1 for false and true.
    """

    root: int
    level: list[int]
    low: list[int]
    high: list[int]

    def chances(self, variables: Sequence[Pair]) -> tuple[list[float], list[float]]:
        """For each node, the probabilities of ending at true and at false. Nothing is subtracted."""
        true, false = [0.0, 1.0], [1.0, 0.0]
        for level, low, high in zip(self.level[2:], self.low[2:], self.high[2:], strict=True):
            occurs, absent = variables[level]
            true.append(occurs * true[high] + absent * true[low])
            false.append(occurs * false[high] + absent * false[low])
        return true, false


class Diagram:
    """`variables` gives, level by level from the bottom, the place of that level's variable in the module's list."""

    def __init__(self, circuit: Circuit, count_nodes: Callable[[int], None]) -> None:
        self._count_nodes = count_nodes
        self._root, numbers = build(circuit, count_nodes)
        self.variables = [number - 1 for number in numbers]

    @cached_property
    def nodes(self) -> Nodes:
        return _as_lists(self._root)

    @cached_property
    def cut_sets(self) -> Nodes:
        """The minimal cut sets: each path to true is one, made of the variables whose high branch it takes."""
        family = self._root.minpath()
        return _as_lists(self._without_negation().minpath() if family is None else family)

    def _without_negation(self) -> BddNode:
        """True wherever the failures include a set for which this diagram is true: no failure can then undo it."""
        manager, nodes, held = BDD(), self.nodes, 0
        variables = [manager.defvar(str(level)) for level in range(len(self.variables))]
        built = [manager.const(False), manager.const(True)]
        for level, low, high in zip(nodes.level[2:], nodes.low[2:], nodes.high[2:], strict=True):
            built.append(built[low] | (variables[level] & built[high]))
            before, held = held, manager.info()["nodes"]
            self._count_nodes(max(held - before, 0))
            if held > _MOST_NODES_WITHOUT_NEGATION:
                raise TooTangled
        return built[nodes.root]

    def chance(self, variables: Sequence[Pair]) -> Pair:
        """The module's probability from those of its levels."""
        if "nodes" in vars(self) or any(0 < absent < _SAFE_COMPLEMENT for _, absent in variables):
            true, false = self.nodes.chances(variables)
            return true[self.nodes.root], false[self.nodes.root]
        by_label = {str(level): occurs for level, (occurs, _) in enumerate(variables)}
        occurs = self._root.prob(by_label)
        return occurs, self._root.prob(by_label, [False]) if occurs > 0.9 else 1 - occurs


def _as_lists(root: BddNode | ZddNode) -> Nodes:
    level, low, high = [-1, -1], [0, 1], [0, 1]
    places = {0: 0, 1: 1}

    # It recurses once a level, for which the child process of a large tree has room.
    def place_of(node: BddNode | ZddNode) -> int:
        place = places.get(identity := node.get_id())
        if place is None:
            without, within = node.get_children()
            without, within = place_of(without), place_of(within)
            place = places[identity] = len(level)
            level.append(int(node.get_label()))
            low.append(without)
            high.append(within)
        return place

    return Nodes(place_of(root), level, low, high)
