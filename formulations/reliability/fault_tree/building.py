"""Building a module's binary decision diagram with relibmss, under whichever order of variables gets there first."""

import operator
from collections import Counter
from collections.abc import Callable, Generator, Iterator

from relibmss import BDD, BddNode

from formulations.reliability.fault_tree.logic import Formula
from formulations.reliability.fault_tree.modules import Circuit
from formulations.reliability.fault_tree.ordering import Order, orders_for

# Most diagrams are finished within this many nodes, before a second order is worth working out.
_HEAD_START = 30_000
_OPERATORS = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}


def build(circuit: Circuit, count_nodes: Callable[[int], None]) -> tuple[BddNode, list[int]]:
    """The diagram's root, and its variables from the bottom level up. `count_nodes` hears of each step's new nodes.

    The orders race: the one that has made the fewest nodes takes the next step. So the work is a small multiple of
    the best order's, which can be a thousandth of the worst's.
    """
    racers = [_Attempt(circuit).steps(order) for order in orders_for(circuit)]
    nodes_made = [place * _HEAD_START for place in range(len(racers))]
    while True:
        behind = nodes_made.index(min(nodes_made))
        try:
            made = next(racers[behind])
        except StopIteration as finished:
            return finished.value
        nodes_made[behind] += made
        count_nodes(made)


class _Attempt:
    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._manager = BDD()
        self._built: dict[int, BddNode] = {}

    def steps(self, order: Order) -> Generator[int, None, tuple[BddNode, list[int]]]:
        """Yields how many nodes each operation made."""
        circuit, built, held = self._circuit, self._built, 0
        variables = order(circuit)[::-1]  # the last variable declared is the root
        built.update((variable, self._manager.defvar(str(level))) for level, variable in enumerate(variables))
        uses = Counter(abs(literal) for formula in circuit.formulas for literal in formula.inputs)
        for gate, formula in enumerate(circuit.formulas, circuit.size + 1):
            for result in self._partial_results(formula):
                built[gate] = result
                before, held = held, self._manager.info()["nodes"]
                yield max(held - before, 0)
            for node in map(abs, formula.inputs):
                uses[node] -= 1
                if not uses[node]:  # let relibmss reclaim it
                    del built[node]
                    built.pop(-node, None)
        return built[gate], variables

    def _partial_results(self, formula: Formula) -> Iterator[BddNode]:
        """The result of each operation, of which the last is the formula's diagram."""
        for literal in formula.inputs:
            if literal not in self._built:
                self._built[literal] = self._manager.Not(self._built[-literal])
        # From the bottom up, so that each step adds nodes above those that exist, and does not copy them.
        inputs = sorted((self._built[literal] for literal in formula.inputs), key=lambda node: node.get_level() or 0)
        if formula.operator == "atleast":
            yield from self._at_least(formula.least, inputs)
            return
        yield (result := inputs[0])
        for node in inputs[1:]:
            yield (result := _OPERATORS[formula.operator](result, node))

    def _at_least(self, least: int, inputs: list[BddNode]) -> Iterator[BddNode]:
        """`reached[k]` is "at least k of the inputs so far", for each k from which `least` can still be reached."""
        reached = [self._manager.const(True)] + [self._manager.const(False)] * least
        for seen, node in enumerate(inputs, 1):
            for count in range(min(seen, least), max(least - (len(inputs) - seen), 1) - 1, -1):
                yield (with_this := node & reached[count - 1])
                reached[count] |= with_this
                yield reached[count]
