"""From a tree to its exact probability, minimal cut sets and importance measures."""

import importlib.util
import math
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from formulations.core.errors import InputError, listed
from formulations.reliability.fault_tree.limits import DEFAULT_CUT_SETS, DEFAULT_MEGABYTES
from formulations.reliability.fault_tree.logic import TRUE, Logic
from formulations.reliability.fault_tree.modules import split_into_modules
from formulations.reliability.fault_tree.tree import Chance, Tree

if TYPE_CHECKING:
    from formulations.reliability.fault_tree.diagram import Pair
    from formulations.reliability.fault_tree.engine import Findings
    from formulations.reliability.fault_tree.importance import Influence

_MOST_COUNTED = 10**300  # readers of JSON refuse longer numbers, or turn them into infinity
_LONGEST_WAIT = 1e6  # seconds; more overflows the system's timers
_EVEN = (0.5, 0.5)  # for every event, if some have no probability: the shortest cut sets then come first
_CONSERVATIVE = (
    "The cut sets are conservative, because the tree has negation: each causes the top event if nothing else has "
    "failed, but a further failure may undo it."
)
_TOO_TANGLED = "No minimal cut sets are listed: the tree has negation, and is too large to find them despite it."


class Analysis(NamedTuple):
    """`probabilities` has a row for each tree and a column for each time, or no rows if an event has no probability.

    The rest is None if it was not asked for, or cannot be known.
    """

    probabilities: list[list[float]]
    warnings: list[str]
    importance: dict[str, dict[str, float | None]] | None = None
    cut_set_count: int | None = None
    cut_sets: list[dict[str, Any]] | None = None
    conservative: bool = False


class TreeTooLarge(InputError):
    """The analysis reached its limit on time or memory."""


def analyse(
    trees: Sequence[Tree],
    times: Sequence[float],
    most_cut_sets: int | None = DEFAULT_CUT_SETS,
    seconds: float = math.inf,
    megabytes: float = DEFAULT_MEGABYTES,
) -> Analysis:
    """Analyse trees that differ only in their events' lives.

    Cut sets and importance are for the last tree at the last time. With `most_cut_sets` None, both are skipped.
    """
    if importlib.util.find_spec("relibmss") is None:
        raise InputError("fault trees need the package relibmss, which is not installed")
    deadline = time.perf_counter() + seconds
    logic = Logic(trees[-1], _settled(trees) if most_cut_sets is None else {})
    negated, warnings = logic.has_negation, _about_repeats(trees[-1])
    unknown = [name for name in logic.events.values() if trees[-1].events.get(name, True) is None]
    if unknown and most_cut_sets is None:
        raise InputError(f"no probability is given for {listed(unknown)}, so only cut sets can be found")
    try:
        cases = [dict.fromkeys(logic.events, _EVEN)] if unknown else _cases(logic, trees, times, deadline)
        found = _findings(logic, cases, not unknown, most_cut_sets, deadline, megabytes)
    except TimeoutError:
        raise TreeTooLarge(f"the tree is too large to analyse within the time limit of {seconds:g} s") from None
    except MemoryError:
        raise TreeTooLarge(f"the tree is too large to analyse within the memory limit of {megabytes:g} MB") from None
    except ChildProcessError as error:
        raise InputError(f"the process that analyses the tree failed: {error}") from None
    probabilities = [found.probabilities[row * len(times) :][: len(times)] for row in range(len(trees)) if not unknown]
    if most_cut_sets is None:
        return Analysis(probabilities, warnings)
    chances = importance = None
    if unknown:
        warnings.append(f"No probability is given for {listed(unknown)}, so there are only cut sets, shortest first.")
    else:
        top, chances = found.probabilities[-1], {node: occurs for node, (occurs, _) in cases[-1].items()}
        measures = [(name, _importance(top, chances[n], found.influences.get(n))) for n, name in logic.events.items()]
        importance = dict(sorted(measures, key=lambda pair: -(pair[1]["fussell_vesely"] or 0)))
        warnings += _about_ratios(top, importance)
    if (count := found.cut_set_count) is None:
        return Analysis(probabilities, [_TOO_TANGLED, *warnings], importance)
    if negated:
        warnings.insert(0, _CONSERVATIVE)
    if count > _MOST_COUNTED:
        warnings.insert(0, f"There are about 10^{math.log10(count):.0f} minimal cut sets.")
        count = None
    return Analysis(probabilities, warnings, importance, count, _named(found.cut_sets, logic.events, chances), negated)


def _settled(trees: Sequence[Tree]) -> dict[str, bool]:
    """The events of probability 0 or 1. Exported models have many, and only cut sets and importance need them."""
    return {
        name: not event.absent
        for name, event in trees[-1].events.items()
        if isinstance(event, Chance) and 0 in event and all(tree.events.get(name) == event for tree in trees)
    }


def _about_repeats(tree: Tree) -> list[str]:
    repeats = [
        f"{Counter(gate.inputs).most_common(1)[0][0]} in {name}"
        for name, gate in tree.gates.items()
        if len(set(gate.inputs)) < len(gate.inputs)
    ]
    return [f"An input is repeated, though it is one event; was another meant? {listed(repeats)}."] if repeats else []


def _cases(logic: Logic, trees: Sequence[Tree], times: Sequence[float], deadline: float) -> list[dict[int, "Pair"]]:
    """The basic events' chances, for each tree at each time."""
    cases: list[dict[int, Pair]] = [{} for _ in range(len(trees) * len(times))]
    for node, name in logic.events.items():
        if time.perf_counter() > deadline:
            raise TimeoutError
        chances = (chance for tree in trees for chance in _chances(tree, name, times))
        for case, chance in zip(cases, chances, strict=True):
            case[node] = chance
    return cases


def _chances(tree: Tree, name: str, times: Sequence[float]) -> list["Pair"]:
    if isinstance(event := tree.events.get(name), Chance):
        return [(event.occurs, event.absent)] * len(times)
    from formulations.reliability.fault_tree.chances import timed_chances

    return timed_chances(tree, name, times)


def _findings(
    logic: Logic,
    cases: Sequence[Mapping[int, "Pair"]],
    importance: bool,
    most_cut_sets: int | None,
    deadline: float,
    megabytes: float,
) -> "Findings":
    from formulations.reliability.fault_tree.engine import Findings, Request
    from formulations.reliability.fault_tree.supervision import work_out_within

    def answer(request: Request) -> Findings:
        return work_out_within(request, min(deadline - time.perf_counter(), _LONGEST_WAIT), megabytes)

    if abs(logic.top) == TRUE:
        certain = logic.top == TRUE
        return Findings([float(certain)] * len(cases), {}, int(certain), [[]] if certain and most_cut_sets else [])
    request = Request(split_into_modules(logic), cases, importance and most_cut_sets is not None, most_cut_sets)
    try:
        return answer(request)
    except MemoryError:
        if not (request.importance and logic.has_negation):
            raise
    return answer(request._replace(most_cut_sets=None))


def _named(cut_sets: list[list[int]], names: dict[int, str], chances: dict[int, float] | None) -> list[dict[str, Any]]:
    if chances is None:
        named = sorted((len(nodes), sorted(names[n] for n in nodes)) for nodes in cut_sets)
        return [{"events": events, "probability": None} for _, events in named]
    # Multiplied in order of size, so that cut sets of equal probability tie exactly and fall into order of name.
    rows = [(math.prod(sorted(chances[n] for n in nodes)), sorted(names[n] for n in nodes)) for nodes in cut_sets]
    rows.sort(key=lambda row: (-row[0], row[1]))
    return [{"events": events, "probability": float(probability)} for probability, events in rows]


def _importance(top: float, own: float, influence: "Influence | None") -> dict[str, float | None]:
    """With Q the top event's probability, and Q₁ and Q₀ the same if the event is certain and impossible."""
    certain, impossible = (influence.if_occurs[0], influence.if_absent[0]) if influence else (top, top)
    birnbaum = influence.birnbaum if influence else 0.0
    return {
        "probability": own,
        "birnbaum": birnbaum,  # Q₁ − Q₀
        "fussell_vesely": _ratio(own * birnbaum, top) if impossible or not top else 1.0,  # 1 − Q₀/Q, as p·(Q₁ − Q₀)/Q
        "risk_achievement_worth": _ratio(certain, top),
        "risk_reduction_worth": _ratio(top, impossible),
    }


def _ratio(above: float, below: float) -> float | None:
    return above / below if below and math.isfinite(above / below) else None


def _about_ratios(top: float, importance: dict[str, dict[str, float | None]]) -> list[str]:
    if not top:
        return ["The top event has probability 0, so the importance measures that divide by it are undefined."]
    if needed := [name for name, measures in importance.items() if measures["risk_reduction_worth"] is None]:
        each = "it" if len(needed) == 1 else "each of them"
        return [f"The risk reduction worth is unbounded for {listed(needed)}, as the top event needs {each}."]
    return []
