"""Splitting a tree into modules: parts that share no event with the rest, and so count there as one variable."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from formulations.reliability.fault_tree.logic import Formula, Logic

# Independent inputs are joined a few at a time, so that a gate of any width makes only small diagrams.
_GROUP_SIZE = 8


class Circuit(NamedTuple):
    """A module's logic, renumbered: variables from 1 to `size`, then formulas, each after its inputs."""

    size: int
    formulas: tuple[Formula, ...]


class Module(NamedTuple):
    """`variables` are the nodes, basic events or lower modules, that the circuit's variables stand for."""

    node: int
    variables: tuple[int, ...]
    circuit: Circuit


def split_into_modules(logic: Logic) -> list[Module]:
    """Each module comes after those below it, and the last is the top event, which must not be a constant."""
    root = logic.add(Formula("or", (logic.top,)))
    _group_twins(logic, _independent_gates(logic.formulas, root))
    roots = _independent_gates(logic.formulas, root)
    if logic.has_negation:
        _make_dormant(logic, roots, root)
    return [_module(logic.formulas, node, roots) for node in roots]


def depth_first(inputs_of: dict[int, tuple[int, ...]], root: int) -> Iterator[tuple[int, bool]]:
    """Each arrival at a node as (node, False), and (node, True) on leaving one that has inputs for the first time."""
    entered, path = {root}, [(root, iter(inputs_of[root]))]
    yield root, False
    while path:
        for literal in path[-1][1]:
            yield (node := abs(literal)), False
            if node in inputs_of and node not in entered:
                entered.add(node)
                path.append((node, iter(inputs_of[node])))
                break
        else:
            yield path.pop()[0], True


def _independent_gates(formulas: dict[int, Formula], root: int) -> dict[int, None]:
    """Dutuit and Rauzy's test: all visits to the nodes under a module fall between entering it and leaving it."""
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    left: dict[int, int] = {}
    for date, (node, leaving) in enumerate(depth_first({node: f.inputs for node, f in formulas.items()}, root)):
        first.setdefault(node, date)
        last[node] = date
        if leaving:
            left[node] = date
    independent: dict[int, None] = {}
    for node, date in left.items():
        earliest = min(first[abs(literal)] for literal in formulas[node].inputs)
        latest = max(last[abs(literal)] for literal in formulas[node].inputs)
        if first[node] < earliest and latest < date:
            independent[node] = None
        first[node], last[node] = min(first[node], earliest), max(last[node], latest)
    return independent


def _group_twins(logic: Logic, independent: dict[int, None]) -> None:
    """Make a module of the events and modules that only ever occur together, all under ors or all under ands."""
    formulas = logic.formulas
    parents = defaultdict(list)
    for node, formula in formulas.items():
        for literal in formula.inputs:
            parents[literal].append(node)
    twins = defaultdict(list)
    for literal, above in parents.items():
        if -literal not in parents and (abs(literal) in independent or abs(literal) in logic.events):
            twins[tuple(above)].append(literal)
    replaced: dict[int, int] = {}
    to_rewrite: set[int] = set()
    for gates, group in twins.items():
        operator, *others = {formulas[node].operator for node in gates}
        alone = len(gates) == 1 and len(group) == len(formulas[gates[0]].inputs) <= _GROUP_SIZE
        if len(group) > 1 and operator in ("and", "or") and not others and not alone:
            replaced |= dict.fromkeys(group, _joined(logic, operator, group))
            to_rewrite.update(gates)
    for node in to_rewrite:
        inputs = dict.fromkeys(replaced.get(literal, literal) for literal in formulas[node].inputs)
        formulas[node] = formulas[node]._replace(inputs=tuple(inputs))


def _make_dormant(logic: Logic, roots: dict[int, None], top: int) -> None:
    """Turn round each module that occurs when no event does, so that its cut sets can stand for it in those above."""
    formulas, turned = logic.formulas, set()
    occurs: dict[int, bool] = {}
    for node, leaving in list(depth_first({node: formula.inputs for node, formula in formulas.items()}, top)):
        if not leaving:
            continue
        operator, inputs, least = formulas[node]
        inputs = tuple(-literal if abs(literal) in turned else literal for literal in inputs)
        count = sum(occurs.get(abs(literal), False) == (literal > 0) for literal in inputs)
        occurs[node] = count == 1 if operator == "xor" else count >= {"or": 1, "and": len(inputs)}.get(operator, least)
        formulas[node] = Formula(operator, inputs, least)
        if occurs[node] and node in roots and node != top:
            formulas[node], occurs[node] = _opposite(formulas[node]), False
            turned.add(node)


def _opposite(formula: Formula) -> Formula:
    operator, inputs, least = formula
    negated = tuple(-literal for literal in inputs)
    if operator == "xor":
        return Formula("xor", (negated[0], inputs[1]))
    if operator == "atleast":
        return Formula("atleast", negated, len(inputs) - least + 1)
    return Formula("and" if operator == "or" else "or", negated)


def _joined(logic: Logic, operator: str, literals: list[int]) -> int:
    while len(literals) > 1:
        starts = range(0, len(literals), _GROUP_SIZE)
        literals = [logic.add(Formula(operator, tuple(literals[start : start + _GROUP_SIZE]))) for start in starts]
    return literals[0]


def _module(formulas: dict[int, Formula], root: int, roots: dict[int, None]) -> Module:
    inside: dict[int, tuple[int, ...]] = {}
    pending = [root]
    while pending:
        if (node := pending.pop()) not in inside:
            inside[node] = formulas[node].inputs
            pending += (below for below in map(abs, inside[node]) if below in formulas and below not in roots)
    visits = list(depth_first(inside, root))
    variables = tuple(dict.fromkeys(node for node, _ in visits if node not in inside))
    gates = [node for node, leaving in visits if leaving]
    numbers = {sign * node: sign * number for number, node in enumerate((*variables, *gates), 1) for sign in (1, -1)}
    renumbered = (formulas[node]._replace(inputs=tuple(numbers[literal] for literal in inside[node])) for node in gates)
    return Module(root, variables, Circuit(len(variables), tuple(renumbered)))
