"""A tree's Boolean logic, with numbers for names and without what makes no difference to it.

A literal is a node's number, negative for its negation. Node 1 is the constant true.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from formulations.reliability.fault_tree.tree import Tree

TRUE, FALSE = 1, -1


class Formula(NamedTuple):
    """`operator` is and, or, xor or atleast."""

    operator: str
    inputs: tuple[int, ...]
    least: int = 0


class Logic:
    """`events` names the basic events by number. Equal formulas share one node.

    The events in `settled` count as house events.
    """

    def __init__(self, tree: "Tree", settled: Mapping[str, bool]) -> None:
        self.events: dict[int, str] = {}
        self.formulas: dict[int, Formula] = {}
        self._known: dict[Formula, int] = {}
        self._last = TRUE
        ordered = {source for gate in tree.gates.values() if gate.kind == "priority-and" for source in gate.inputs}
        literals = {}
        for name, event in {**tree.events, **settled}.items():
            if name not in ordered:
                literals[name] = (TRUE if event else FALSE) if isinstance(event, bool) else self._event(name)
        for name, (kind, sources, least) in tree.gates.items():
            if kind == "priority-and":
                literals[name] = self._event(name)
                continue
            inputs = [literals[source] for source in sources]
            if kind == "not":
                literals[name] = -inputs[0]
            elif kind == "xor":
                literals[name] = self._xor(*inputs)
            elif kind == "atleast":
                literals[name] = self._at_least(least, inputs)
            else:
                literals[name] = self._join("or" if kind == "or" else "and", inputs)
        self.top = literals[tree.top]
        self._flatten()

    @property
    def has_negation(self) -> bool:
        formulas = self.formulas.values()
        return self.top < FALSE or any(formula.operator == "xor" or min(formula.inputs) < 0 for formula in formulas)

    def add(self, formula: Formula) -> int:
        self._last += 1
        self.formulas[self._last] = formula
        return self._last

    def _event(self, name: str) -> int:
        self._last += 1
        self.events[self._last] = name
        return self._last

    def _shared(self, formula: Formula) -> int:
        key = formula._replace(inputs=tuple(sorted(formula.inputs)))
        if key not in self._known:
            self._known[key] = self.add(formula)
        return self._known[key]

    def _join(self, operator: str, inputs: Iterable[int]) -> int:
        decisive = TRUE if operator == "or" else FALSE
        distinct = tuple(dict.fromkeys(literal for literal in inputs if literal != -decisive))
        if decisive in distinct:
            return decisive
        if len(distinct) < 2:
            return distinct[0] if distinct else -decisive
        return self._shared(Formula(operator, distinct))

    def _xor(self, first: int, second: int) -> int:
        if TRUE in (abs(first), abs(second)):
            return -first * second
        return self._shared(Formula("xor", (first, second)))

    def _at_least(self, least: int, inputs: list[int]) -> int:
        least -= inputs.count(TRUE)
        open_inputs = tuple(literal for literal in inputs if abs(literal) != TRUE)
        if not 1 <= least <= len(open_inputs):
            return TRUE if least < 1 else FALSE
        if least in (1, len(open_inputs)):
            return self._join("or" if least == 1 else "and", open_inputs)
        return self._shared(Formula("atleast", open_inputs, least))

    def _flatten(self) -> None:
        """Drop the formulas that the top no longer needs, and merge each and or or into a sole parent of its kind."""
        uses = Counter([abs(self.top)])
        for node, formula in reversed(self.formulas.items()):
            if uses[node]:
                uses.update(map(abs, formula.inputs))
        flat = {}
        for node, formula in reversed(self.formulas.items()):
            if not uses[node]:
                continue
            if formula.operator in ("and", "or"):
                inputs: dict[int, None] = {}
                pending = list(reversed(formula.inputs))
                while pending:
                    below = self.formulas.get(literal := pending.pop())
                    if below and below.operator == formula.operator and uses[literal] == 1:
                        uses[literal] = 0
                        pending += reversed(below.inputs)
                    else:
                        inputs[literal] = None
                formula = formula._replace(inputs=tuple(inputs))
            flat[node] = formula
        self.formulas = flat
