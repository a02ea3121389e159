"""One fault tree of an Open-PSA model. Whatever is not understood, and could change its answer, is refused by name."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from formulations.core.errors import InputError, listed, quote, suggest
from formulations.reliability.fault_tree.limits import MAX_EVENTS
from formulations.reliability.fault_tree.tree import Chance, Event, Gate, GateKind, Tree, checked_tree
from optim.reading.trees.expressions import Expressions, truth
from optim.reading.trees.groups import causes_of
from optim.reading.trees.model import REFERENCES, PsaModel
from optim.reading.trees.names import Definition, Scope
from optim.reading.trees.xml_elements import Element

_PLAIN_GATES: dict[str, GateKind] = {"and": "and", "or": "or", "not": "not"}
_NEGATED_GATES: dict[str, GateKind] = {"nand": "and", "nor": "or"}
_FORMULAS = (*_PLAIN_GATES, *_NEGATED_GATES, "xor", "iff", "imply", "atleast", "cardinality")
_MOST_TOPS = 50  # that a message lists


class PsaTree(NamedTuple):
    """With `repairs`, some probabilities are those of being down at the time, not of having failed by it."""

    tree: Tree
    warnings: list[str]
    repairs: bool


def read_open_psa(files: Sequence[Path], top: str | None, time: float | None) -> PsaTree:
    model = PsaModel(files)
    builder = _Builder(model, time)
    try:
        chosen = _only_top(model) if top is None else _named_top(model, top)
        builder.build([chosen] if top and chosen else [each for each in model.events if each.sort == "gate"])
        tree = checked_tree(model.events.label(chosen) if chosen else None, builder.gates, builder.events)
    except InputError as error:
        place = builder.places.get(str(error.path[-1])) if len(error.path) > 1 else None
        raise error.at(place or str(files[0])) from None
    return PsaTree(tree, list(builder.warnings()), not builder.expressions.tags.isdisjoint(("GLM", "periodic-test")))


def _tops(model: PsaModel, prefix: str = "") -> list[Definition]:
    """The gates under a path that feed no other there."""
    events, fed = model.events, set()
    gates = [each for each in events if each.sort == "gate" and each.path.startswith(prefix)]
    for gate in gates:
        for element in gate.element.descendants():
            if element.tag in REFERENCES:
                name = element.attribute("name")
                meant = events.visible(name, gate.scope) or events.named(name)
                fed.update([each for each in meant if each.sort == element.tag][:1] or meant[:1])
    return [gate for gate in gates if gate not in fed]


def _only_top(model: PsaModel) -> Definition | None:
    """None where there is no gate, or a cycle, of which the check of the tree will speak."""
    if len(tops := _tops(model)) > 1:
        names = listed(map(model.events.label, tops), _MOST_TOPS)
        raise InputError(f"several gates could be the top event: {names}; name one with `top` or --top")
    return tops[0] if tops else None


def _named_top(model: PsaModel, top: str) -> Definition:
    """By its name, its path, or the name of the fault tree that it heads."""
    events = model.events
    meant = events.visible(top, Scope())[:1] or events.named(top) or _tops(model, f"{top}.")
    if not meant:
        gates = (events.label(each) for each in events if each.sort == "gate")
        raise InputError(f"no gate is named {quote(top)}; {suggest(top, gates)}", ("top",))
    if len(meant) > 1:
        raise InputError(f"{quote(top)} could be {listed(map(events.label, meant), _MOST_TOPS)}; name one", ("top",))
    return meant[0]


class _Builder:
    """Makes the gates and events that some gates need, and no others."""

    def __init__(self, model: PsaModel, time: float | None) -> None:
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, Event] = {}
        self.places: dict[str, str] = {}
        self.expressions = Expressions(model.parameters, time)
        self._model, self._names = model, model.events
        self._declares_events = any(each.sort == "basic-event" for each in model.events)
        self._labels: dict[Definition, str] = {}
        self._waiting: list[Definition] = []
        self._causes: dict[Definition, dict[str, Chance]] = {}
        self._wrong_sorts: dict[str, None] = {}
        self._long_parities: dict[str, None] = {}

    def build(self, gates: list[Definition]) -> None:
        for gate in gates:
            self._needed(gate)
        for definition in self._waiting:  # which grows meanwhile
            name, element = self._labels[definition], definition.element
            if definition.sort == "gate":
                self.gates[name] = self._gate(element.only_child("formula"), definition)
            elif definition.sort == "house-event":
                self.events[name] = bool(element.children) and truth(element.only_child("constant"))
            elif definition.groups:
                self.gates[name] = self._member(definition)
            elif element.children:
                self.events[name] = self.expressions.chance(element.only_child("probability"), definition.scope, name)
            else:
                self.events[name] = None
        # In the order of the files, by which events of equal importance are listed.
        written = (self._labels[each] for each in self._names if each in self._labels)
        self.events = {name: self.events[name] for name in written if name in self.events} | self.events

    def warnings(self) -> Iterator[str]:
        beside, tags = self._model.passed_over({*self._labels, *self.expressions.values}), self.expressions.tags
        if self._wrong_sorts:
            yield f"References of the wrong sort were read by name: {listed(self._wrong_sorts)}."
        if borrowed := [*self._names.borrowed, *self._model.parameters.borrowed]:
            yield f"Private names are used outside their own tree or component, without their path: {listed(borrowed)}."
        if self._long_parities:
            yield (
                f"In {listed(self._long_parities)}, xor or iff has more than two inputs, and is applied to them in "
                "turn: such an xor occurs if any odd number of its inputs do."
            )
        if any(tag.endswith("-deviate") or tag == "histogram" for tag in tags):
            yield "Random deviates count at their mean, so the answer does not show their spread."
        if "histogram" in tags:
            yield "A histogram's bins hold values, as the specification says. SCRAM takes them for weights."
        if any(tag.startswith("test-") for tag in tags):
            yield "Tests of initiating and functional events count as false, as the tree stands alone."
        if beside:
            parts = ", ".join(f"{count:,} {sort}{'s' * (count > 1)}" for sort, count in beside.items())
            yield f"Passed over, as the fault tree does not use them: {parts.replace('librarys', 'libraries')}."

    def _needed(self, definition: Definition) -> str:
        if definition not in self._labels:
            definition.require_single()
            self._labels[definition] = self._names.label(definition)
            self.places[self._labels[definition]] = definition.element.place
            self._waiting.append(definition)
        return self._labels[definition]

    def _member(self, member: Definition) -> Gate:
        if member not in self._causes:
            self._causes |= causes_of(member.groups[0], self.expressions, self._names.label)
        causes = self._causes[member]
        self.events |= causes
        if len(self.events) > MAX_EVENTS:
            raise member.groups[0].element.error(f"makes more events than the limit of {MAX_EVENTS:,}")
        if taken := next((name for name in causes if self._names.named(name)), None):
            raise member.groups[0].element.error(f"makes the event {quote(taken)}, whose name is taken")
        return Gate("or", tuple(causes))

    def _gate(self, formula: Element, owner: Definition) -> Gate:
        tag = formula.tag
        if tag in REFERENCES or tag == "constant":
            return Gate("or", (self._input(formula, owner),))
        if tag not in _FORMULAS:
            raise formula.unsupported()
        inputs = tuple(self._input(child, owner) for child in formula.children)
        if tag in _PLAIN_GATES:
            return Gate(_PLAIN_GATES[tag], inputs)
        if tag in _NEGATED_GATES:
            return self._negated(Gate(_NEGATED_GATES[tag], inputs), formula, owner)
        if tag == "atleast":
            return Gate("atleast", inputs, formula.whole_number("min"))
        if tag == "cardinality":
            return self._cardinality(inputs, formula, owner)
        if tag != "imply":
            return self._parity(inputs, formula, owner)
        if len(inputs) != 2:
            raise formula.error(f"takes two inputs, not {len(inputs)}")
        return Gate("or", (self._nested(Gate("not", inputs[:1]), formula, owner), inputs[1]))

    def _parity(self, inputs: tuple[str, ...], formula: Element, owner: Definition) -> Gate:
        """Both xor and iff are associative, and a chain of iffs is that of xors, negated once for each link."""
        if len(inputs) > 2:
            self._long_parities[self._labels[owner]] = None
        gate = Gate("xor" if len(inputs) > 1 else "or", inputs[:2])
        for source in inputs[2:]:
            gate = Gate("xor", (self._nested(gate, formula, owner), source))
        return self._negated(gate, formula, owner) if formula.tag == "iff" and len(inputs) % 2 == 0 else gate

    def _cardinality(self, inputs: tuple[str, ...], formula: Element, owner: Definition) -> Gate:
        least, most = formula.whole_number("min"), formula.whole_number("max")
        if least > min(most, len(inputs)):
            raise formula.error(f"asks for from {least} to {most} of {len(inputs)} inputs, which cannot be")
        limits = [Gate("atleast", inputs, least)] if least else []
        if most < len(inputs):
            limits.append(self._negated(Gate("atleast", inputs, most + 1), formula, owner))
        if not limits:
            self.events[always := self._new_name(formula, owner)] = True
            return Gate("or", (always, *inputs))
        return limits[0] if len(limits) == 1 else Gate("and", tuple(self._nested(g, formula, owner) for g in limits))

    def _negated(self, gate: Gate, formula: Element, owner: Definition) -> Gate:
        return Gate("not", (self._nested(gate, formula, owner),))

    def _nested(self, gate: Gate, formula: Element, owner: Definition) -> str:
        self.gates[name := self._new_name(formula, owner)] = gate
        return name

    def _new_name(self, formula: Element, owner: Definition) -> str:
        name = f"{self._labels[owner]} ({formula.tag} {len(self.places)})"
        while self._names.named(name):
            name += "′"
        self.places[name] = formula.place
        return name

    def _input(self, element: Element, owner: Definition) -> str:
        if element.tag == "constant":
            self.events[name := self._new_name(element, owner)] = truth(element)
            return name
        if element.tag not in REFERENCES:
            return self._nested(self._gate(element, owner), element, owner)
        element.require_empty()
        sort = element.attributes.get("type", "").strip() or element.tag
        found = self._names.find(element, owner.scope, sort) or self._undeclared(element, sort, owner)
        if sort not in ("event", found.sort):
            self._wrong_sorts[f"{found.name} is a {found.sort}, not a {sort}".replace("-event", " event")] = None
        return self._needed(found)

    def _undeclared(self, reference: Element, sort: str, owner: Definition) -> Definition:
        """A model need not declare its basic events. But where it declares some, one more is likelier a slip."""
        if self._declares_events or sort not in ("basic-event", "event"):
            name = reference.attribute("name")
            advice = suggest(name, map(self._names.label, self._names))
            cause = f"{quote(name)} is not defined as an event or a gate in the files given; {advice}"
            raise InputError(cause, ("gates", self._labels[owner]), reference.place)
        return self._names.define("basic-event", reference, Scope())
