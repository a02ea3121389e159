"""Orders for a diagram's variables, from the root down. Its size depends on the order, and no one rule always wins."""

from collections import Counter
from collections.abc import Callable

from formulations.reliability.fault_tree.modules import Circuit, depth_first

Order = Callable[[Circuit], list[int]]

# The adaptive rules take about variables × inputs steps.
_MOST_STEPS = 10**7


def orders_for(circuit: Circuit) -> list[Order]:
    if circuit.size * sum(len(formula.inputs) for formula in circuit.formulas) > _MOST_STEPS:
        return [shallowest_first]
    return [fewest_new_first, heaviest_first]


def shallowest_first(circuit: Circuit) -> list[int]:
    """Depth first, taking each gate's events before the gates below it."""
    inputs_of, height = _inputs_of(circuit), Counter[int]()
    for gate, inputs in inputs_of.items():
        inputs_of[gate] = tuple(sorted(inputs, key=height.__getitem__))
        height[gate] = 1 + height[inputs_of[gate][-1]]
    return list(dict.fromkeys(node for node, _ in depth_first(inputs_of, max(inputs_of)) if node <= circuit.size))


def fewest_new_first(circuit: Circuit) -> list[int]:
    """Depth first, always into the input that brings the fewest variables not yet placed, and then the most shared."""
    inputs_of = _inputs_of(circuit)
    uses = Counter(node for inputs in inputs_of.values() for node in inputs)
    support = {variable: 1 << variable for variable in range(1, circuit.size + 1)}
    for gate, inputs in inputs_of.items():
        support[gate] = 0
        for node in inputs:
            support[gate] |= support[node]
    order, unplaced, path = [], -1, [max(inputs_of)]
    while path:
        if not support[path[-1]] & unplaced:
            path.pop()
        elif path[-1] in inputs_of:
            choices = [node for node in inputs_of[path[-1]] if support[node] & unplaced]
            path.append(min(choices, key=lambda node: ((support[node] & unplaced).bit_count(), -uses[node])))
        else:
            order.append(path[-1])
            unplaced ^= support[path[-1]]
    return order


def heaviest_first(circuit: Circuit) -> list[int]:
    """Minato's rule: share a weight down from the top, place the variable that gets most, remove it, and repeat."""
    inputs_of, order = _inputs_of(circuit), []
    top = max(inputs_of)
    while inputs_of:
        weight = [0.0] * top + [1.0]
        for gate, inputs in reversed(inputs_of.items()):
            share = weight[gate] / len(inputs)
            for node in inputs:
                weight[node] += share
        left = {node for inputs in inputs_of.values() for node in inputs if node <= circuit.size}
        order.append(max(sorted(left), key=weight.__getitem__))
        gone = {order[-1]}
        for gate, inputs in list(inputs_of.items()):
            if not gone.isdisjoint(inputs):
                inputs_of[gate] = tuple(node for node in inputs if node not in gone)
                if not inputs_of[gate]:
                    del inputs_of[gate]
                    gone.add(gate)
    return order


def _inputs_of(circuit: Circuit) -> dict[int, tuple[int, ...]]:
    return {gate: tuple(map(abs, formula.inputs)) for gate, formula in enumerate(circuit.formulas, circuit.size + 1)}
