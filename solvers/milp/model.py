"""The Pyomo model: one unit of flow through the network, carrying u = 1/base along with it.

An arc's flow is split between the two ends of its window, so that the u it carries is their weighted mean. That is the
convex hull of "unused, or used with u in the window", which needs no big M and is nearly integral as it stands.
"""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from pyomo.core import Binary, ConcreteModel, ConstraintList, NonNegativeReals, Objective, VarList
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from formulations.lifetimes import Floats
from solvers.milp.highs import compile_matrix, using_pyomo
from solvers.milp.network import END, Network

# The greedy plan's cost in the model, which keeps HiGHS's absolute tolerances far below the gaps that matter.
_GREEDY_COST = 1e3
Terms = list[tuple[float, object]]


def _total(terms: Terms) -> LinearExpression:
    return LinearExpression([MonomialTermExpression(term) for term in terms])


class FlowModel:
    def __init__(self, network: Network, check: Callable[[], None]) -> None:
        self._network = network
        self.cost_unit = network.greedy_cost / _GREEDY_COST
        with using_pyomo(check):
            model, window_of = _formulate(network, check)
            check()
            self.matrix, variables = compile_matrix(model)
        self._windows = np.array([window_of.get(id(variable), -1) for variable in variables])

    def levels(self, values: Floats) -> list[float]:
        """The intervals, from the binary variables alone, so that no solver's tolerance reaches the plan."""
        network, chosen = self._network, self._windows[(self._windows >= 0) & (values > 0.5)]
        base = network.shortest_life / network.low[chosen].max(initial=1.0)
        return [base, *(base * network.target[chosen]).tolist()]


def _formulate(network: Network, check: Callable[[], None]) -> tuple[ConcreteModel, dict[int, int]]:
    """The model, and the window of each binary variable by its id."""
    model = ConcreteModel()
    model.flow, model.chosen = VarList(domain=NonNegativeReals), VarList(domain=Binary)
    cost: Terms = []
    net_flow: dict[int, Terms] = defaultdict(list)
    net_frequency: dict[int, Terms] = defaultdict(list)
    in_window: dict[int, Terms] = defaultdict(list)
    targets, lows, highs = network.target.tolist(), network.low.tolist(), network.high.tolist()
    arcs = zip(network.source.tolist(), network.window.tolist(), network.rate.tolist(), strict=True)
    for count, (source, window, rate) in enumerate(arcs):
        if count % 2000 == 0:
            check()
        for frequency in dict.fromkeys((lows[window], highs[window])):
            flow = model.flow.add()
            cost.append((_GREEDY_COST * rate * frequency, flow))
            net_flow[source].append((1.0, flow))
            net_frequency[source].append((frequency, flow))
            if targets[window] != END:
                net_flow[targets[window]].append((-1.0, flow))
                net_frequency[targets[window]].append((-frequency, flow))
                in_window[window].append((1.0, flow))

    model.cost = Objective(expr=_total(cost))
    model.rows = rows = ConstraintList()
    for node in net_flow:
        check() if len(rows) % 2000 < 2 else None
        rows.add(_total(net_flow[node]) == int(node == 1))
        if node != 1:
            rows.add(_total(net_frequency[node]) == 0)
    chosen = {}
    for window, flows in in_window.items():
        check() if len(rows) % 2000 == 0 else None
        chosen[window] = model.chosen.add()
        rows.add(_total([*flows, (-1.0, chosen[window])]) == 0)
    if network.max_levels is not None and chosen:
        rows.add(_total([(1.0, binary) for binary in chosen.values()]) <= network.max_levels - 1)
    return model, {id(binary): window for window, binary in chosen.items()}
