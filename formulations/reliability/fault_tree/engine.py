"""All that is worked out from the diagrams of a tree's modules, as one request that a child process can take."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from formulations.reliability.fault_tree.cut_sets import CutSets
from formulations.reliability.fault_tree.diagram import Diagram, Pair, TooTangled
from formulations.reliability.fault_tree.importance import ITSELF, Influence, influences
from formulations.reliability.fault_tree.modules import Module


class Request(NamedTuple):
    """`cases` are sets of chances for the basic events. Importance and cut sets are those of the last."""

    modules: Sequence[Module]
    cases: Sequence[Mapping[int, Pair]]
    importance: bool
    most_cut_sets: int | None


class Findings(NamedTuple):
    probabilities: list[float]
    influences: dict[int, Influence]
    cut_set_count: int | None
    cut_sets: list[list[int]]


class TooManyNodes(Exception):
    pass


def work_out(request: Request, most_nodes: float = math.inf) -> Findings:
    def count_nodes(made: int) -> None:
        nonlocal most_nodes
        if (most_nodes := most_nodes - made) < 0:
            raise TooManyNodes

    diagram_of = cache(Diagram)  # the many small modules of a tree have few shapes between them
    parts = []
    for module in request.modules:
        diagram = diagram_of(module.circuit, count_nodes)
        parts.append((module.node, diagram, [module.variables[place] for place in diagram.variables]))
    top = request.modules[-1].node
    probabilities = []
    for case in request.cases:
        chances = dict(case)
        for node, diagram, variables in parts:
            chances[node] = diagram.chance([chances[variable] for variable in variables])
        probabilities.append(min(chances[top][0], 1.0))
    on_top = {top: ITSELF}
    for node, diagram, variables in reversed(parts) if request.importance else ():
        on_module = influences(diagram.nodes, [chances[variable] for variable in variables])
        on_top.update(zip(variables, map(on_top.pop(node).through, on_module), strict=True))
    if request.most_cut_sets is None:
        return Findings(probabilities, on_top, None, [])
    cut_sets = CutSets({event: chance[0] for event, chance in request.cases[-1].items()})
    try:
        for node, diagram, variables in parts:
            cut_sets.add(node, diagram.cut_sets, variables)
    except TooTangled:
        return Findings(probabilities, on_top, None, [])
    listed = list(cut_sets.most_probable(top, request.most_cut_sets))
    return Findings(probabilities, on_top, cut_sets.count(top), listed)
