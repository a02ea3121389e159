"""The order of a diagram's variables, on which its size depends."""

from formulations.fault_tree.modules import Circuit


def variable_order(circuit: Circuit) -> list[int]:
    """The variables from the root down."""
    return list(range(1, circuit.size + 1))
