"""The constraints that a given plan breaks, in words."""

from collections.abc import Callable

import numpy as np

from formulations.core.errors import quote
from formulations.numerics.arrays import Floats, Mask
from formulations.problem import FEASIBILITY_TOLERANCE, is_multiple
from formulations.repair_cycle.lineup import Lineup

_MOST_NAMED = 50


def distinct_intervals(intervals: Floats) -> Floats:
    """The repair levels, shortest first. Intervals that differ by less than the tolerance are one level."""
    rising = np.unique(intervals)
    return rising[np.concatenate(([True], rising[1:] > rising[:-1] * (1 + FEASIBILITY_TOLERANCE)))]


def violations(lineup: Lineup, intervals: Floats) -> list[str]:
    found = [*_past_life(lineup, intervals), *_not_nested(lineup, intervals)]
    base = intervals.min()
    if lineup.step is not None and not is_multiple(base, lineup.step):
        found.append(f"The shortest interval, {base:.10g}, is not a whole multiple of the step, {lineup.step:.10g}.")
    if lineup.max_levels is not None and (count := len(distinct_intervals(intervals))) > lineup.max_levels:
        found.append(f"The plan has {count:,} different intervals, and max_levels allows {lineup.max_levels:,}.")
    return found


def _past_life(lineup: Lineup, intervals: Floats) -> list[str]:
    def sentence(part: int) -> str:
        return (
            f"The interval of {quote(lineup.name(part))}, {intervals[part]:.10g}, "
            f"is longer than its life, {lineup.lives[part]:.10g}."
        )

    return _each(intervals > lineup.lives * (1 + FEASIBILITY_TOLERANCE), sentence, "are longer than the part's life")


def _not_nested(lineup: Lineup, intervals: Floats) -> list[str]:
    # Equal lives may stand in any order, so they take the only one that can work: shortest interval first.
    order = np.lexsort((intervals, lineup.lives))

    def sentence(pair: int) -> str:
        before, part = order[pair], order[pair + 1]
        fault = "is shorter than" if intervals[part] < intervals[before] else "is not a whole multiple of"
        return (
            f"The interval of {quote(lineup.name(part))}, {intervals[part]:.10g}, {fault} that of "
            f"{quote(lineup.name(before))}, {intervals[before]:.10g}, which comes before it in order of life."
        )

    broken = ~is_multiple(intervals[order[1:]], intervals[order[:-1]])
    return _each(broken, sentence, "are not whole multiples of the one before")


def _each(broken: Mask, sentence: Callable[[int], str], fault: str) -> list[str]:
    places = np.flatnonzero(broken)
    named = places if len(places) <= _MOST_NAMED + 1 else places[:_MOST_NAMED]
    rest = [f"Another {len(places) - len(named):,} intervals {fault}."] if len(places) > len(named) else []
    return [*map(sentence, named.tolist()), *rest]
