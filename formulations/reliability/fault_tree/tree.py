"""A fault tree, checked so that it can be analysed: every name defined, no cycle, and one top event."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

from formulations.core.errors import InputError, listed, quote, suggest
from formulations.reliability.fault_tree.limits import MAX_EVENTS, MAX_GATES, MAX_PRIORITY_INPUTS

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from formulations.numerics.arrays import Floats

GateKind = Literal["and", "or", "not", "xor", "atleast", "inhibit", "priority-and"]


class Gate(NamedTuple):
    """`least` is the k of an `atleast` gate. The second input of an `inhibit` gate is its condition."""

    kind: GateKind
    inputs: tuple[str, ...]
    least: int = 0


class Chance(NamedTuple):
    """A probability and its complement, kept apart so that neither loses digits when the other is near 1."""

    occurs: float
    absent: float


class TimeToFailure(Protocol):
    def cumulative_hazard(self, age: "ArrayLike") -> "Floats": ...

    def age_at_hazard(self, cumulative_hazard: "ArrayLike") -> "Floats": ...


# A truth value is a house event: a switch that is part of the logic, and so of no cut set. None is an event whose
# probability is not known.
Event = bool | Chance | TimeToFailure | None


@dataclass(frozen=True)
class Tree:
    """What the top event depends on. Each gate comes after its inputs; `unused` names the gates that were left out."""

    top: str
    gates: Mapping[str, Gate]
    events: Mapping[str, Event]
    unused: tuple[str, ...] = ()


def checked_tree(top: str | None, gates: Mapping[str, Gate], events: Mapping[str, Event]) -> Tree:
    """The tree under `top`, or under the only gate that feeds no other."""
    for key, size, most in (("gates", len(gates), MAX_GATES), ("events", len(events), MAX_EVENTS)):
        if size > most:
            raise InputError(f"there are {size:,}, more than the limit of {most:,}", (key,))
    for name, gate in gates.items():
        if (fault := _fault_of(name, gate, gates, events)) is not None:
            raise InputError(fault, ("gates", name))
    in_order = list(_inputs_first(gates))
    top = _only_top(gates) if top is None else top
    if top not in gates and top not in events:
        raise InputError(f"no gate is named {quote(top)}; {suggest(top, gates)}", ("top",))
    needed = {top}
    for name in reversed(in_order):
        if name in needed:
            needed.update(gates[name].inputs)
    tree = Tree(
        top,
        {name: gates[name] for name in in_order if name in needed},
        {name: event for name, event in events.items() if name in needed},
        tuple(name for name in gates if name not in needed),
    )
    _require_private_sequences(tree)
    return tree


def has_lifetime(event: Event) -> bool:
    return not isinstance(event, bool | Chance | None)


def _fault_of(name: str, gate: Gate, gates: Mapping[str, Gate], events: Mapping[str, Event]) -> str | None:
    if name in events:
        return "is the name of both a gate and an event"
    for source in gate.inputs:
        if source not in gates and source not in events:
            return f"{quote(source)} is not defined as an event or a gate; {suggest(source, [*events, *gates])}"
    size = len(gate.inputs)
    if size != (wanted := {"not": 1, "xor": 2}.get(gate.kind, size)):
        return f"`{gate.kind}` takes {'one input' if wanted == 1 else 'two inputs'}, not {size}"
    if not size:
        return "has no inputs"
    if gate.kind == "atleast" and not 1 <= gate.least <= size:
        return f"asks for at least {gate.least} of {size} inputs; the number must be from 1 to {size}"
    if gate.kind in ("atleast", "priority-and") and len(set(gate.inputs)) < size:
        return f"has the input {quote(Counter(gate.inputs).most_common(1)[0][0])} more than once"
    if gate.kind == "priority-and" and size > MAX_PRIORITY_INPUTS:
        return f"has more inputs than the limit of {MAX_PRIORITY_INPUTS} for `priority-and`"
    return None


def _inputs_first(gates: Mapping[str, Gate]) -> Iterator[str]:
    """Depth first without recursion, since a chain of gates may be thousands long."""
    done: set[str] = set()
    for start in gates:
        path = {} if start in done else {start: iter(gates[start].inputs)}
        while path:
            name = next(reversed(path))
            source = next((source for source in path[name] if source in gates and source not in done), None)
            if source is None:
                done.add(path.popitem()[0])
                yield name
            elif source in path:
                loop = list(path)[list(path).index(source) :]
                shown = loop if len(loop) <= 10 else [*loop[:5], "…", *loop[-4:]]
                raise InputError(f"the gates form a cycle: {' → '.join([*shown, source])}", ("gates", source))
            else:
                path[source] = iter(gates[source].inputs)


def _only_top(gates: Mapping[str, Gate]) -> str:
    if not gates:
        raise InputError("no gate is defined", ("gates",))
    used = {source for gate in gates.values() for source in gate.inputs}
    tops = [name for name in gates if name not in used]
    if len(tops) > 1:
        raise InputError(f"several gates could be the top event: {listed(tops)}; name one with `top` or --top")
    return tops[0]


def _require_private_sequences(tree: Tree) -> None:
    """A priority-and gate can be reduced to one event only if nothing else depends on its inputs."""
    uses = Counter(source for gate in tree.gates.values() for source in gate.inputs)
    for name, gate in tree.gates.items():
        for source in gate.inputs if gate.kind == "priority-and" else ():
            if source in tree.gates or not has_lifetime(tree.events[source]):
                cause = f"the inputs of `priority-and` must be events with lifetimes, and {quote(source)} is not"
                raise InputError(cause, ("gates", name))
            if uses[source] > 1:
                cause = f"{quote(source)} is an input of `priority-and`, so no other gate may use it"
                raise InputError(cause, ("gates", name))
