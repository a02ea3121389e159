"""From a tree to its exact probability, minimal cut sets and importance measures."""

import importlib.util
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.core.errors import InputError, listed
from formulations.numerics.arrays import Floats
from formulations.reliability.fault_tree.chances import basic_chances
from formulations.reliability.fault_tree.limits import DEFAULT_CUT_SETS, DEFAULT_MEGABYTES
from formulations.reliability.fault_tree.logic import TRUE, Logic
from formulations.reliability.fault_tree.modules import split_into_modules
from formulations.reliability.fault_tree.tree import Tree

if TYPE_CHECKING:
    from formulations.reliability.fault_tree.diagram import Pair
    from formulations.reliability.fault_tree.engine import Findings
    from formulations.reliability.fault_tree.importance import Influence

_MOST_COUNTED = 10**300  # readers of JSON refuse longer numbers, or turn them into infinity
_LONGEST_WAIT = 1e6  # seconds; more overflows the system's timers
_NEGATION = (
    "No minimal cut sets are listed, because the tree has negation (not, xor): it is not coherent, so a further "
    "failure can undo the top event, and no set of failures is sure to cause it."
)


@dataclass(frozen=True)
class Analysis:
    """`probabilities` has a row for each tree and a column for each time; the rest is None if it was not asked for."""

    probabilities: list[list[float]]
    cut_set_count: int | None = None
    cut_sets: list[dict[str, Any]] | None = None
    importance: dict[str, dict[str, float | None]] | None = None
    warnings: Sequence[str] = ()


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
    logic = Logic(trees[-1])
    try:
        cases = _cases(logic, trees, np.array(times, dtype=float), deadline)
        found = _findings(logic, cases, most_cut_sets, deadline, megabytes)
    except TimeoutError:
        raise TreeTooLarge(f"the tree is too large to analyse within the time limit of {seconds:g} s") from None
    except MemoryError:
        raise TreeTooLarge(f"the tree is too large to analyse within the memory limit of {megabytes:g} MB") from None
    except ChildProcessError as error:
        raise InputError(f"the process that analyses the tree failed: {error}") from None
    probabilities = np.reshape(found.probabilities, (len(trees), len(times))).tolist()
    if most_cut_sets is None:
        return Analysis(probabilities)
    top, chances = found.probabilities[-1], {node: occurs for node, (occurs, _) in cases[-1].items()}
    measures = [(name, _importance(top, chances[n], found.influences.get(n))) for n, name in logic.events.items()]
    importance = dict(sorted(measures, key=lambda pair: -(pair[1]["fussell_vesely"] or 0)))
    warnings = _about_ratios(top, importance)
    if (count := found.cut_set_count) is None:
        return Analysis(probabilities, importance=importance, warnings=[_NEGATION, *warnings])
    if count > _MOST_COUNTED:
        warnings.insert(0, f"There are about 10^{math.log10(count):.0f} minimal cut sets.")
        count = None
    return Analysis(probabilities, count, _named(found.cut_sets, logic.events, chances), importance, warnings)


def _cases(logic: Logic, trees: Sequence[Tree], times: Floats, deadline: float) -> list[dict[int, "Pair"]]:
    """The basic events' chances, for each tree at each time."""
    cases: list[dict[int, Pair]] = [{} for _ in range(len(trees) * len(times))]
    for node, name in logic.events.items():
        if time.perf_counter() > deadline:
            raise TimeoutError
        chances = (chance for tree in trees for chance in basic_chances(tree, name, times))
        for case, chance in zip(cases, chances, strict=True):
            case[node] = chance
    return cases


def _findings(
    logic: Logic, cases: list[dict[int, "Pair"]], most_cut_sets: int | None, deadline: float, megabytes: float
) -> "Findings":
    from formulations.reliability.fault_tree.engine import Findings, Request
    from formulations.reliability.fault_tree.supervision import work_out_within

    if abs(logic.top) == TRUE:
        certain = logic.top == TRUE
        return Findings([float(certain)] * len(cases), {}, int(certain), [[]] if certain and most_cut_sets else [])
    most_listed = None if logic.has_negation else most_cut_sets
    request = Request(split_into_modules(logic), cases, most_cut_sets is not None, most_listed)
    return work_out_within(request, min(deadline - time.perf_counter(), _LONGEST_WAIT), megabytes)


def _named(cut_sets: list[list[int]], names: dict[int, str], chances: dict[int, float]) -> list[dict[str, Any]]:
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
