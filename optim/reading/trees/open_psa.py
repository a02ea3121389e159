"""The Open-PSA Model Exchange Format. Whatever is not understood, and could change the answer, is refused by name."""

import math
from pathlib import Path

from formulations.core.errors import InputError, quote, suggest
from formulations.reliability.fault_tree.tree import Chance, Event, Gate, GateKind, Tree, checked_tree
from optim.reading.documents.limits import MAX_DOCUMENT_BYTES
from optim.reading.text.decoding import read_bytes
from optim.reading.trees.xml_elements import MAX_XML_NESTING, Element, parse_xml

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event", "define-parameter")
_REFERENCES = ("gate", "basic-event", "house-event", "event")
_PLAIN_GATES: dict[str, GateKind] = {"and": "and", "or": "or", "not": "not", "xor": "xor"}
_NEGATED_GATES: dict[str, GateKind] = {"nand": "and", "nor": "or", "iff": "xor"}
_LAWS = {"exponential": ("failure rate", "time"), "Weibull": ("scale", "shape", "time shift", "time")}
_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_TIME_UNITS = {"hours": "hours", "hours-1": "hours", "years": "years", "years-1": "years", "fit": "10⁹ hours"}


def read_open_psa(path: Path, top: str | None, time: float | None) -> Tree:
    content = read_bytes(path, MAX_DOCUMENT_BYTES)
    model = _Model(time)
    try:
        model.read(parse_xml(content, passed_over=("label", "attributes")))
        return checked_tree(top, model.gates, model.events)
    except InputError as error:
        line = model.lines.get(str(error.path[-1])) if len(error.path) > 1 else None
        place = error.place or (line and f"line {line}")
        raise InputError(error.cause, error.path, f"{path}, {place}" if place else str(path)) from None


class _Model:
    def __init__(self, time: float | None) -> None:
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, Event] = {}
        self.lines: dict[str, int] = {}
        self._time = time
        self._definitions: dict[str, Element] = {}
        self._parameters: dict[str, Element] = {}
        self._values: dict[str, float | None] = {}  # None while a parameter is being worked out
        self._time_unit: str | None = None

    def read(self, root: Element) -> None:
        if root.tag != "opsa-mef":
            raise root.error("is not <opsa-mef>, which an Open-PSA file starts with")
        self._collect(root)
        for name, definition in self._definitions.items():
            self.lines[name] = definition.line
            if definition.tag == "define-gate":
                self.gates[name] = self._gate(_only_child(definition, "formula"), name)
            elif definition.tag == "define-house-event":
                self.events[name] = bool(definition.children) and _constant(_only_child(definition, "constant"))
            else:
                self.events[name] = self._chance(_only_child(definition, "probability"), name)

    def _collect(self, container: Element) -> None:
        for element in container.children:
            if element.tag in _CONTAINERS:
                self._collect(element)
                continue
            if element.tag not in _DEFINITIONS:
                raise _unsupported(element)
            name = element.attribute("name")
            known = self._parameters if element.tag == "define-parameter" else self._definitions
            if known.setdefault(name, element) is not element:
                raise element.error(f"{quote(name)} is defined twice, first on line {known[name].line}")

    def _gate(self, formula: Element, owner: str) -> Gate:
        if formula.tag in _REFERENCES or formula.tag == "constant":
            return Gate("or", (self._input(formula, owner),))
        if formula.tag not in (*_PLAIN_GATES, *_NEGATED_GATES, "atleast"):
            raise _unsupported(formula)
        inputs = tuple(self._input(child, owner) for child in formula.children)
        if formula.tag in _PLAIN_GATES:
            return Gate(_PLAIN_GATES[formula.tag], inputs)
        if formula.tag in _NEGATED_GATES:
            name = self._new_name(formula, owner)
            self.gates[name] = Gate(_NEGATED_GATES[formula.tag], inputs)
            return Gate("not", (name,))
        least = formula.attribute("min")
        if not least.isdecimal() or len(least) > 9:
            raise formula.error(f"needs a whole number for `min`, not {quote(least)}")
        return Gate("atleast", inputs, int(least))

    def _input(self, element: Element, owner: str) -> str:
        if element.tag in _REFERENCES:
            _require_empty(element)
            return element.attribute("name")
        name = self._new_name(element, owner)
        if element.tag == "constant":
            self.events[name] = _constant(element)
        else:
            self.gates[name] = self._gate(element, owner)
        return name

    def _new_name(self, formula: Element, owner: str) -> str:
        """A name for a nested formula."""
        name = f"{owner} ({formula.tag} {len(self.lines)})"
        while name in self._definitions:
            name += "′"
        self.lines[name] = formula.line
        return name

    def _chance(self, expression: Element, event: str) -> Chance:
        if expression.tag in _LAWS:
            hazard = self._cumulative_hazard(expression, 0)
            return Chance(-math.expm1(-hazard), math.exp(-hazard))
        value = self._value(expression, 0)
        if not 0 <= value <= 1:
            raise expression.error(f"gives {quote(event)} the probability {value:.12g}, which is outside 0 to 1")
        return Chance(value, 1 - value)

    def _value(self, expression: Element, depth: int) -> float:
        if depth > MAX_XML_NESTING:
            raise expression.error(f"is nested deeper than the limit of {MAX_XML_NESTING}")
        if expression.tag in _LAWS:
            return -math.expm1(-self._cumulative_hazard(expression, depth))
        if expression.tag not in ("float", "int", "bool", "parameter", "system-mission-time"):
            raise _unsupported(expression)
        _require_empty(expression)
        self._note_unit(expression)
        if expression.tag == "parameter":
            return self._parameter(expression, depth)
        if expression.tag == "system-mission-time":
            if self._time is None:
                raise expression.error("is used, so the tree needs a time: give --time")
            return self._time
        return float(_truth(expression)) if expression.tag == "bool" else _number(expression)

    def _parameter(self, reference: Element, depth: int) -> float:
        name = reference.attribute("name")
        if name not in self._parameters:
            raise reference.error(f"{quote(name)} is not defined; {suggest(name, self._parameters)}")
        if name not in self._values:
            self._values[name] = None
            self._note_unit(self._parameters[name])
            self._values[name] = self._value(_only_child(self._parameters[name], "value"), depth + 1)
        if (value := self._values[name]) is None:
            raise reference.error(f"{quote(name)} is defined by a cycle of parameters")
        return value

    def _cumulative_hazard(self, law: Element, depth: int) -> float:
        names = _LAWS[law.tag]
        if len(law.children) != len(names):
            raise law.error(f"takes {len(names)} values ({', '.join(names)}), not {len(law.children)}")
        values = [self._value(child, depth + 1) for child in law.children]
        for name, value in zip(names, values, strict=True):
            if value < 0 or (value == 0 and name in ("scale", "shape")):
                raise law.error(f"cannot have a {name} of {value:g}")
        if law.tag == "exponential":
            return values[0] * values[1]
        scale, shape, shift, time = values
        try:
            return (max(time - shift, 0.0) / scale) ** shape
        except OverflowError:
            return math.inf

    def _note_unit(self, element: Element) -> None:
        """Units are labels as long as they agree. Programs differ on whether to convert those that do not."""
        if (unit := _TIME_UNITS.get(element.attributes.get("unit", ""))) is not None:
            if unit != (self._time_unit or unit) or element.attributes["unit"] == "fit":
                other = self._time_unit or "hours"
                raise element.error(
                    f"has the unit {element.attributes['unit']}, and units are not converted: use {other}"
                )
            self._time_unit = unit


def _unsupported(element: Element) -> InputError:
    return element.error("is not supported here, and leaving it out could change the answer")


def _require_empty(element: Element) -> None:
    if element.children:
        raise _unsupported(element.children[0])


def _only_child(definition: Element, what: str) -> Element:
    if len(definition.children) != 1:
        tags = ", ".join(f"<{child.tag}>" for child in definition.children[:5]) or "none"
        raise definition.error(f"{quote(definition.attribute('name'))} needs one {what}, but has {tags}")
    return definition.children[0]


def _constant(element: Element) -> bool:
    if element.tag not in ("constant", "bool"):
        raise _unsupported(element)
    return _truth(element)


def _truth(element: Element) -> bool:
    if (text := element.attribute("value")).lower() not in _TRUTH:
        raise element.error(f"must be true or false, not {quote(text)}")
    return _TRUTH[text.lower()]


def _number(element: Element) -> float:
    text = element.attribute("value")
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise element.error(f"must be a finite number, not {quote(text)}")
    return value
