"""The values of Open-PSA's expressions. A random deviate counts at its mean."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from itertools import pairwise

from formulations.core.errors import quote, suggest
from formulations.reliability.fault_tree import unavailability
from formulations.reliability.fault_tree.tree import Chance
from optim.reading.trees.names import Definition, Names, Scope
from optim.reading.trees.xml_elements import MAX_XML_NESTING, Element

_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_TIME_UNITS = {"hours": "hours", "hours-1": "hours", "years": "years", "years-1": "years", "fit": "10⁹ hours"}
_FROM_MATH = ("acos", "asin", "atan", "cos", "cosh", "exp", "log", "log10", "sin", "sinh", "tan", "tanh", "sqrt")

# By tag and number of values.
_FUNCTIONS: dict[tuple[str, int], Callable[..., float]] = {
    ("pi", 0): lambda: math.pi,
    **{(name, 1): getattr(math, name) for name in (*_FROM_MATH, "ceil", "floor")},
    **{(name, 1): function for name, function in (("neg", operator.neg), ("abs", abs), ("not", operator.not_))},
    ("mod", 2): math.fmod,
    ("pow", 2): math.pow,
    **{(name, 2): getattr(operator, name) for name in ("eq", "lt", "gt")},
    **{(name, 2): function for name, function in (("df", operator.ne), ("leq", operator.le), ("geq", operator.ge))},
    ("uniform-deviate", 2): lambda low, high: (low + high) / 2,
    ("normal-deviate", 2): lambda mean, deviation: mean,
    ("lognormal-deviate", 2): lambda mu, sigma: math.exp(mu + sigma**2 / 2),
    ("lognormal-deviate", 3): lambda mean, error_factor, level: mean,
    ("gamma-deviate", 2): lambda shape, scale: shape * scale,
    ("beta-deviate", 2): lambda alpha, beta: alpha / (alpha + beta),
}
_OF_ANY_NUMBER: dict[str, Callable[[list[float]], float]] = {
    "add": math.fsum,
    "sub": lambda values: reduce(operator.sub, values),
    "mul": math.prod,
    "div": lambda values: reduce(operator.truediv, values),
    "min": min,
    "max": max,
    "mean": lambda values: math.fsum(values) / len(values),
    "and": all,
    "or": any,
}
_TESTS = "test interval, time to the first test"
_TEST_ITSELF = "chance of failing by a test, test duration, availability in a test, coverage, chance of a bad restart"
# By tag and the names of the values.
_LAWS: dict[str, dict[str, Callable[..., Chance]]] = {
    "exponential": {"failure rate, time": unavailability.exponential},
    "Weibull": {"scale, shape, time shift, time": unavailability.weibull},
    "GLM": {"chance of failing on demand, failure rate, repair rate, time": unavailability.repairable},
    "periodic-test": {
        f"failure rate, {_TESTS}, time": unavailability.tested_and_renewed,
        f"failure rate, repair rate, {_TESTS}, time": unavailability.tested_and_repaired,
        f"failure rate, failure rate in a test, repair rate, {_TESTS}, {_TEST_ITSELF}, time": unavailability.tested,
    },
}
_ABOVE_ZERO = ("scale", "shape", "test interval")
_UP_TO_ONE = ("chance", "availability", "coverage")
_KNOWN = {tag for tag, _ in _FUNCTIONS} | {*_OF_ANY_NUMBER, *_LAWS}


class Expressions:
    """`values` has the parameters that were needed, and `tags` every sort of expression that was met."""

    def __init__(self, parameters: Names, time: float | None) -> None:
        self.values: dict[Definition, float | None] = {}  # None while it is being worked out
        self.tags: set[str] = set()
        self._parameters, self._time = parameters, time
        self._time_unit: str | None = None

    def chance(self, expression: Element, scope: Scope, whose: str) -> Chance:
        if expression.tag in _LAWS:
            self.tags.add(expression.tag)
            return _by_law(expression, [self._value(child, scope, 1) for child in expression.children])
        value = self._value(expression, scope, 0)
        if not 0 <= value <= 1:
            raise expression.error(f"gives {quote(whose)} the probability {value:.12g}, which is outside 0 to 1")
        return Chance(value, 1 - value)

    def _value(self, expression: Element, scope: Scope, depth: int) -> float:
        if depth > MAX_XML_NESTING:
            raise expression.error(f"is nested deeper than the limit of {MAX_XML_NESTING}")
        self.tags.add(tag := expression.tag)
        if tag in ("ite", "switch"):
            *cases, otherwise = _cases(expression)
            for condition, value in zip(cases[::2], cases[1::2], strict=True):
                if self._value(condition, scope, depth + 1):
                    return self._value(value, scope, depth + 1)
            return self._value(otherwise, scope, depth + 1)
        if tag not in _KNOWN and tag != "histogram":
            return self._leaf(expression, scope, depth)
        children = _bins(expression) if tag == "histogram" else expression.children
        return _applied(expression, [self._value(child, scope, depth + 1) for child in children])

    def _leaf(self, expression: Element, scope: Scope, depth: int) -> float:
        if expression.tag in ("test-initiating-event", "test-functional-event"):
            return 0.0
        if expression.tag not in ("float", "int", "bool", "parameter", "system-mission-time"):
            raise expression.unsupported()
        expression.require_empty()
        self._note_unit(expression)
        if expression.tag == "parameter":
            return self._parameter(expression, scope, depth)
        if expression.tag == "system-mission-time":
            if self._time is None:
                raise expression.error("is used, so the tree needs a time: give --time")
            return self._time
        return float(truth(expression)) if expression.tag == "bool" else _number(expression)

    def _parameter(self, reference: Element, scope: Scope, depth: int) -> float:
        name = reference.attribute("name")
        if (found := self._parameters.find(reference, scope, "parameter")) is None:
            known = map(self._parameters.label, self._parameters)
            raise reference.error(f"{quote(name)} is not defined; {suggest(name, known)}")
        if found not in self.values:
            found.require_single()
            self.values[found] = None
            self._note_unit(found.element)
            self.values[found] = self._value(found.element.only_child("value"), found.scope, depth + 1)
        if (value := self.values[found]) is None:
            raise reference.error(f"{quote(name)} is defined by a cycle of parameters")
        return value

    def _note_unit(self, element: Element) -> None:
        """Units are labels as long as they agree. Programs differ on whether to convert those that do not."""
        written = element.attributes.get("unit", "")
        if (unit := _TIME_UNITS.get(written)) is not None:
            if unit != (self._time_unit or unit) or written == "fit":
                other = self._time_unit or "hours"
                raise element.error(f"has the unit {written}, and units are not converted: use {other}")
            self._time_unit = unit


def truth(element: Element) -> bool:
    if element.tag not in ("constant", "bool"):
        raise element.unsupported()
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


def _cases(choice: Element) -> list[Element]:
    """Conditions and their values in turn, and then the value if none holds."""
    if choice.tag == "ite":
        if len(choice.children) != 3:
            raise choice.error(f"takes 3 values (if, then, else), not {len(choice.children)}")
        return choice.children
    if not choice.children:
        raise choice.error("needs a value for when no case holds")
    return [*_unpaired(choice.children[:-1], "case"), choice.children[-1]]


def _bins(histogram: Element) -> list[Element]:
    if len(histogram.children) < 2:
        raise histogram.error("needs a lower bound and a <bin>")
    return [histogram.children[0], *_unpaired(histogram.children[1:], "bin")]


def _unpaired(pairs: list[Element], tag: str) -> list[Element]:
    for pair in pairs:
        if pair.tag != tag or len(pair.children) != 2:
            raise pair.error(f"stands where a <{tag}> of two values is needed")
    return [value for pair in pairs for value in pair.children]


def _applied(expression: Element, values: list[float]) -> float:
    tag = expression.tag
    if tag in _LAWS:
        return _by_law(expression, values).occurs
    if tag == "histogram":
        return _histogram_mean(expression, values[:1] + values[1::2], values[2::2])
    if (tag, len(values)) not in _FUNCTIONS and not (tag in _OF_ANY_NUMBER and values):
        counts = " or ".join(str(count) for name, count in _FUNCTIONS if name == tag) or "1 or more"
        raise expression.error(f"takes {counts} value{'s' * (counts != '1')}, not {len(values)}")
    try:
        value = float(_OF_ANY_NUMBER[tag](values) if tag in _OF_ANY_NUMBER else _FUNCTIONS[tag, len(values)](*values))
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise expression.error(f"has no finite value for {', '.join(f'{each:g}' for each in values[:5])}")
    return value


def _histogram_mean(histogram: Element, bounds: list[float], values: list[float]) -> float:
    """As the specification has it: each bin's value counts by the bin's width."""
    widths = [high - low for low, high in pairwise(bounds)]
    if min(widths) <= 0:
        raise histogram.error("needs bounds that rise")
    return sum(width / sum(widths) * value for width, value in zip(widths, values, strict=True))


def _by_law(law: Element, values: list[float]) -> Chance:
    forms = {names.count(",") + 1: names for names in _LAWS[law.tag]}
    if len(values) not in forms:
        wanted = " or ".join(map(str, forms)) + " values" + (f" ({forms[min(forms)]})" if len(forms) == 1 else "")
        raise law.error(f"takes {wanted}, not {len(values)}")
    given = dict(zip(forms[len(values)].split(", "), values, strict=True))
    for name, value in given.items():
        if value < 0 or (value == 0 and name in _ABOVE_ZERO) or (value > 1 and name.startswith(_UP_TO_ONE)):
            raise law.error(f"cannot have {'an' if name[0] == 'a' else 'a'} {name} of {value:g}")
    if given.get("test duration", 0) > given.get("test interval", 0):
        raise law.error("has tests that last longer than the interval between them")
    try:
        chance = _LAWS[law.tag][forms[len(values)]](*values)
    except (ArithmeticError, ValueError):
        chance = Chance(math.nan, math.nan)
    if not math.isfinite(chance.occurs):
        raise law.error("has values too large to work with")
    return chance
