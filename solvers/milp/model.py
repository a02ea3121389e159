"""The Pyomo model: one unit of flow through the network, carrying u = 1/base along with it.

An arc's flow is split between the two ends of its window, so that the u it carries is their weighted mean. That is the
convex hull of "unused, or used with u in the window", which needs no big M.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import numpy as np
from pyomo.core import Binary, ConcreteModel, ConstraintList, NonNegativeReals, Objective, VarList

from formulations.numerics.arrays import Floats
from solvers.milp.highs import compile_matrix, using_pyomo
from solvers.milp.network import END, Arcs
from solvers.milp.terms import Terms, total

# The greedy plan's cost in the model, which keeps HiGHS's absolute tolerances far below the gaps that matter.
COST_SCALE = 1e3
_Item = TypeVar("_Item")


class FlowModel:
    def __init__(self, arcs: Arcs, max_levels: int | None, check: Callable[[], None]) -> None:
        with using_pyomo(check):
            model, arc_of = _formulate(arcs, max_levels, check)
            check()
            self.matrix, variables = compile_matrix(model)
        self._arcs, self._max_levels = arcs, max_levels
        self._arc_of_column = np.array([arc_of.get(id(variable), -1) for variable in variables])

    def levels(self, values: Floats) -> list[float]:
        """The intervals, in shortest lives, from the binary variables alone, so that no tolerance reaches the plan.

        A relaxed solution gives a plan too: two windows that each take most of the flow must lie on one path.
        """
        chosen = self._arc_of_column[(self._arc_of_column >= 0) & (values > 0.5 + 1e-6)]
        multiples = [1, *sorted(self._arcs.target[chosen].tolist())][: self._max_levels]
        frequency = float(self._arcs.low[chosen].max(initial=self._arcs.low.min()))
        return [multiple / frequency for multiple in multiples]


def _formulate(arcs: Arcs, max_levels: int | None, check: Callable[[], None]) -> tuple[Any, dict[int, int]]:
    """The model and, by the id of each window's binary variable, one of that window's arcs."""
    model = ConcreteModel()
    model.flow, model.chosen = VarList(domain=NonNegativeReals), VarList(domain=Binary)
    cost: Terms = []
    net_flow: dict[int, Terms] = defaultdict(list)
    net_frequency: dict[int, Terms] = defaultdict(list)
    in_window: dict[int, Terms] = defaultdict(list)
    columns = (arcs.source, arcs.target, arcs.window, arcs.low, arcs.high, arcs.rate)
    rows = zip(*(column.tolist() for column in columns), strict=True)
    for source, target, window, low, high, rate in _checking(rows, check):
        for frequency in dict.fromkeys((low, high)):
            flow = model.flow.add()
            cost.append((COST_SCALE * rate * frequency, flow))
            net_flow[source].append((1.0, flow))
            net_frequency[source].append((frequency, flow))
            if target != END:
                net_flow[target].append((-1.0, flow))
                net_frequency[target].append((-frequency, flow))
                in_window[window].append((1.0, flow))

    model.cost, model.rules = Objective(expr=total(cost)), ConstraintList()
    for node, flows in _checking(net_flow.items(), check):
        model.rules.add(total(flows) == int(node == 1))
        if node != 1:
            model.rules.add(total(net_frequency[node]) == 0)
    chosen = {window: model.chosen.add() for window in in_window}
    for window, flows in _checking(in_window.items(), check):
        model.rules.add(total([*flows, (-1.0, chosen[window])]) == 0)
    if max_levels is not None and chosen:
        model.rules.add(total([(1.0, binary) for binary in chosen.values()]) <= max_levels - 1)
    return model, {id(chosen[window]): arc for arc, window in enumerate(arcs.window.tolist()) if window in chosen}


def _checking(items: Iterable[_Item], check: Callable[[], None]) -> Iterator[_Item]:
    """The time limit covers building the model."""
    for count, item in enumerate(items, 1):
        if count % 2000 == 0:
            check()
        yield item
