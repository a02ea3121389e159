"""`fault_tree`: the exact probability, cut sets and importance measures of a tree in a file or an instance."""

import math
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from formulations.core.errors import InputError, listed, quote
from formulations.core.fields import Name, NonNegative, Positive
from formulations.core.model import Model
from formulations.reliability.fault_tree.analysis import TreeTooLarge, analyse
from formulations.reliability.fault_tree.limits import DEFAULT_CUT_SETS, DEFAULT_MEGABYTES, MAX_CUT_SETS
from formulations.reliability.fault_tree.tree import has_lifetime
from optim.api.fault_trees.result import FaultTreeResult
from optim.embedding.warning_filters import restores_warning_filters
from optim.reading.instances.trees import read_tree

if TYPE_CHECKING:
    from optim.reading.instances.loading import Instance

__all__ = ["FaultTreeResult", "fault_tree"]


class _Settings(Model):
    time: NonNegative | None
    top: Name | None
    max_cut_sets: Annotated[int, Field(ge=0, le=MAX_CUT_SETS)]
    time_limit: Positive | None
    memory_limit: Annotated[Positive, Field(ge=50)]


@restores_warning_filters
def fault_tree(
    tree: "Instance | Sequence[str | os.PathLike[str]]",
    time: float | None = None,
    *,
    top: str | None = None,
    max_cut_sets: int = DEFAULT_CUT_SETS,
    probability_only: bool = False,
    time_limit: float | None = None,
    memory_limit: float = DEFAULT_MEGABYTES,
) -> FaultTreeResult:
    """Analyse a tree file, an Open-PSA file or a risk-schedule instance, or a dict with a tree's or an instance's keys.

    A list of Open-PSA files is one model. Events with lifetimes need a `time`. A tree too large for `time_limit`
    seconds or `memory_limit` megabytes raises InputError.
    """
    given = _Settings(time=time, top=top, max_cut_sets=max_cut_sets, time_limit=time_limit, memory_limit=memory_limit)
    source = read_tree(tree, given.top, given.time)
    checked = source.tree
    try:
        timed = next((name for name, event in checked.events.items() if has_lifetime(event)), None)
        if timed is not None and given.time is None:
            raise InputError(f"the event {quote(timed)} has a lifetime, so the tree needs a time: give --time")
        most = None if probability_only else given.max_cut_sets
        found = analyse([checked], [given.time or 0.0], most, given.time_limit or math.inf, given.memory_limit)
    except TreeTooLarge as error:
        advice = "raise the limit" + ("" if probability_only else ", or try --probability-only")
        raise InputError(f"{error}; {advice}", place=source.place) from None
    except InputError as error:
        raise error.at(source.place) from None
    unused = [f"The top event does not depend on these gates: {listed(checked.unused)}."]
    return FaultTreeResult(
        name=source.name,
        top=checked.top,
        time=given.time,
        probability=found.probabilities[0][0] if found.probabilities else None,
        cut_set_count=found.cut_set_count,
        cut_sets=found.cut_sets,
        conservative=found.conservative,
        importance=found.importance,
        warnings=[*source.warnings, *(unused if checked.unused and given.top is None else []), *found.warnings],
        tree=checked,
        units=source.units,
        repairs=source.repairs,
    )
