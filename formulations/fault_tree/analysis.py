"""From a tree to its exact probability, minimal cut sets and importance measures."""

import importlib.util
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.errors import InputError, listed
from formulations.fault_tree.chances import basic_chances
from formulations.fault_tree.limits import DEFAULT_CUT_SETS, DEFAULT_MEGABYTES
from formulations.fault_tree.logic import TRUE, Logic
from formulations.fault_tree.modules import split_into_modules
from formulations.fault_tree.tree import Chance, Tree

if TYPE_CHECKING:
    from formulations.fault_tree.engine import Findings, Job
    from formulations.fault_tree.importance import Influence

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


def analyse(
    trees: Sequence[Tree],
    times: Sequence[float],
    most_cut_sets: int | None = DEFAULT_CUT_SETS,
    seconds: float = math.inf,
    megabytes: float = DEFAULT_MEGABYTES,
) -> Analysis:
    """Analyse trees that differ only in their events' lives, within limits that raise InputError.

    Cut sets and importance are for the last tree at the last time. With `most_cut_sets` None, both are skipped.
    """
    if importlib.util.find_spec("relibmss") is None:
        raise InputError("fault trees need the package relibmss, which is not installed")
    from formulations.fault_tree.engine import Findings, Job

    deadline = time.perf_counter() + seconds
    logic, ages = Logic(trees[-1]), np.array(times, dtype=float)
    cases: list[dict[int, Chance]] = [{} for _ in range(len(trees) * len(times))]
    for node, name in logic.events.items():
        if time.perf_counter() > deadline:
            raise _past_limit(f"time limit of {seconds:g} s")
        for case, chance in zip(cases, (c for tree in trees for c in basic_chances(tree, name, ages)), strict=True):
            case[node] = chance
    negation, in_full = logic.has_negation, most_cut_sets is not None
    if modules := split_into_modules(logic):
        plain = [{node: (chance.occurs, chance.absent) for node, chance in case.items()} for case in cases]
        found = _within_limits(
            Job(modules, plain, in_full, None if negation else most_cut_sets), deadline, seconds, megabytes
        )
    else:
        certain = logic.top == TRUE
        found = Findings([float(certain)] * len(cases), {}, int(certain), [[]] if certain and most_cut_sets else [])
    probabilities = np.reshape(found.probabilities, (len(trees), len(times))).tolist()
    if not in_full:
        return Analysis(probabilities)
    top, chances = found.probabilities[-1], {name: cases[-1][node].occurs for node, name in logic.events.items()}
    importance = {
        name: _importance(top, chances[name], found.influences.get(node)) for node, name in logic.events.items()
    }
    cut_sets = [sorted(logic.events[node] for node in cut_set) for cut_set in found.cut_sets]
    rows = [{"events": events, "probability": math.prod(map(chances.__getitem__, events))} for events in cut_sets]
    return Analysis(
        probabilities,
        found.cut_set_count,
        None if negation else sorted(rows, key=lambda row: (-row["probability"], row["events"])),  # type: ignore[operator]
        dict(sorted(importance.items(), key=lambda item: -(item[1]["fussell_vesely"] or 0))),
        [*([_NEGATION] if negation else []), *_about_ratios(top, importance)],
    )


def _within_limits(job: "Job", deadline: float, seconds: float, megabytes: float) -> "Findings":
    from formulations.fault_tree.supervision import work_out_within

    try:
        return work_out_within(job, min(deadline - time.perf_counter(), 1e6), megabytes)
    except TimeoutError:
        raise _past_limit(f"time limit of {seconds:g} s") from None
    except MemoryError:
        raise _past_limit(f"memory limit of {megabytes:g} MB") from None
    except ChildProcessError as error:
        raise InputError(f"the process that analyses the tree failed: {error}") from None


def _past_limit(limit: str) -> InputError:
    return InputError(f"the tree is too large to analyse within the {limit}")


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
        return [f"The risk reduction worth is unbounded for {listed(needed)}: the top event cannot occur without it."]
    return []
