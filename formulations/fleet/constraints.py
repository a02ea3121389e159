"""The constraints that a plan breaks, and the parts that no plan can keep within their ages, in words."""

from collections.abc import Callable, Sequence

import numpy as np

from formulations.core.errors import quote
from formulations.fleet.layout import Layout, last_jobs
from formulations.numerics.arrays import Indices, Mask

_MOST_NAMED = 50


def violations(layout: Layout, jobs: Mask) -> list[str]:
    return [*_past_max_age(layout, jobs), *_while_unavailable(layout, jobs), *overloads(layout, jobs)]


def overloads(layout: Layout, jobs: Mask) -> list[str]:
    (hours, visits), (extra_hours, extra_visits) = layout.load(jobs), layout.overload(jobs)

    def too_long(period: int) -> str:
        return f"Period {period} takes {hours[period]:.10g} hours, and its limit is {layout.hours_limit[period]:.10g}."

    def too_many(period: int) -> str:
        count = f"{visits[period]:,} visit{'' if visits[period] == 1 else 's'}"
        return f"Period {period} has {count}, and its limit is {layout.visits_limit[period]:,.0f}."

    return [
        *_each(np.flatnonzero(extra_hours), too_long, "periods take too many hours"),
        *_each(np.flatnonzero(extra_visits), too_many, "periods have too many visits"),
    ]


def latest_jobs(layout: Layout, allowed: Mask) -> tuple[Mask, Indices]:
    """The fewest jobs that keep every `max_age`, each as late as is `allowed` by item and period.

    With them, for each item that this cannot save, the period in which it passes its age, and −1 for the others.
    """
    jobs, latest, (from_now, from_new) = layout.no_jobs(), last_jobs(allowed), layout.reach
    due, last, lost = from_now.copy(), np.full(len(jobs), -1), np.full(len(jobs), -1)
    while len(items := np.flatnonzero((due < layout.horizon) & (lost < 0))):
        periods = latest[items, due[items]]
        stuck = periods <= last[items]
        lost[items[stuck]] = due[items[stuck]]
        items, periods = items[~stuck], periods[~stuck]
        jobs[items, periods], last[items], due[items] = True, periods, periods + from_new[items]
    jobs[lost >= 0] = False
    return jobs, lost


def impossible_items(layout: Layout) -> dict[int, str]:
    """The items that pass their `max_age` whatever the limits, each with a sentence that says why."""
    lost, reasons = latest_jobs(layout, layout.available[layout.asset_of])[1], {}
    for item in np.flatnonzero(lost >= 0).tolist():
        if layout.reach[1][item] == 0:
            why = f"it ages by {layout.steps[item]:.10g} in one period. Give a shorter `period`"
        else:
            why = f"it passes that in period {lost[item]}, as the asset is unavailable when it must be renewed"
        age = f"its max_age of {layout.max_ages[item]:.10g}"
        reasons[item] = f"{named(layout, item)} cannot keep {age}, whatever the limits: {why}."
    return reasons


def named(layout: Layout, item: int) -> str:
    asset, part = layout.names(item)
    return f"{quote(part)} on {quote(asset)}"


def some_of(sentences: Sequence[str], fault: str) -> list[str]:
    return _each(np.arange(len(sentences)), sentences.__getitem__, fault)


def _past_max_age(layout: Layout, jobs: Mask) -> list[str]:
    items = np.flatnonzero(np.isfinite(layout.max_ages))
    last, (from_now, from_new) = last_jobs(jobs[items]), layout.reach
    past = np.arange(layout.horizon) >= np.where(last < 0, from_now[items, None], last + from_new[items, None])

    def sentence(row: int) -> str:
        item, period = items[row], past[row].argmax()
        return f"{named(layout, item)} passes its max_age of {layout.max_ages[item]:.10g} in period {period}."

    return _each(np.flatnonzero(past.any(axis=1)), sentence, "parts pass their max_age")


def _while_unavailable(layout: Layout, jobs: Mask) -> list[str]:
    def sentence(cell: int) -> str:
        asset, period = divmod(cell, layout.horizon)
        return f"{quote(layout.assets[asset].name)} has a visit in period {period}, when it is unavailable."

    return _each(np.flatnonzero(layout.visits(jobs) & ~layout.available), sentence, "visits find the asset unavailable")


def _each(places: Indices, sentence: Callable[[int], str], fault: str) -> list[str]:
    shown = places if len(places) <= _MOST_NAMED + 1 else places[:_MOST_NAMED]
    rest = [f"Another {len(places) - len(shown):,} {fault}."] if len(places) > len(shown) else []
    return [*map(sentence, shown.tolist()), *rest]
