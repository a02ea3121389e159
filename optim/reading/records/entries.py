"""The rows of a log as its entries: what happened, when, and to which part of which asset."""

import numpy as np

from formulations.numerics.arrays import Floats, Mask
from optim.reading.records.clock import YEAR, Clock
from optim.reading.records.events import outcomes
from optim.reading.records.history import Entries, Names
from optim.reading.records.table import PLACE_ROLES, Events, Records
from optim.reading.vocabulary.events import FAILED, Event, mark_of, meaning_of

# A date is stray if it lies this many times the span of the middle 80% of dates beyond them.
_STRAY_SPANS, _FEWEST_DATES = 3, 12


def entries_of(clock: Clock, events: Events, moment: Floats, number: Floats) -> Entries:
    """`number` says how many times each row's event happened. A row with 0 only shows that the asset was running."""
    records, columns = clock.records, clock.records.columns
    events = np.where(number == 0, Event.RUNNING, events).astype(np.int8)
    column = columns.used.get("event")
    records.refuse(np.isin(events, FAILED[1:]), "a log cannot hold left- or interval-censored failures", column)
    renewal = ~np.isin(events, (Event.BLANK, Event.RUNNING))
    records.refuse(renewal & np.isnan(moment), "is empty, so it is not known when this happened", clock.column)
    if clock.dated:
        _warn_of_stray_dates(clock, events, moment)
    records.warn(events == Event.BLANK, "no event is given, so this was taken to renew nothing")
    names = {
        # A reading or an inspection may be of the whole asset.
        role: Names(*records.names(role, found, renewal if role == "component" else True))
        for role in PLACE_ROLES
        if (found := columns.use(role)) is not None
    }
    dates = None if clock.dated else columns.use("date")
    day = np.full(len(moment), np.nan) if dates is None else Clock(records, dates, True).moments()
    entries = Entries(names, moment, events, number, np.arange(len(moment)), day)
    if dates is not None:
        _require_rising_meter(clock, entries)
    return entries


def log_events(records: Records) -> Events:
    """With a table of failures beside it, a log needs no events: each row is a replacement, preventive by default."""
    columns, listed_apart = records.columns, records.request.failures is not None
    if listed_apart:
        _drop_status_of_jobs(records)
    if listed_apart and not columns.has("event", "censored"):
        return np.full(len(records.grid), Event.PREVENTIVE, dtype=np.int8)
    if not columns.has("censored"):
        columns.require("event")
    events = outcomes(records)
    assert events is not None
    return np.where(events == Event.REPLACEMENT, np.int8(Event.PREVENTIVE), events) if listed_apart else events


def _drop_status_of_jobs(records: Records) -> None:
    """In a list of replacements, a column with one entry throughout, such as `closed`, holds no events."""
    for column in records.columns.candidates("event"):
        labels = records.grid.labels(column)[0]
        if len(labels) == 1 and meaning_of(labels[0]) in (Event.UNKNOWN, Event.RUNNING) and not records.meanings:
            records.columns.dismiss(column)


def warn_of_idle_rows(records: Records, idle: Mask) -> None:
    if (column := records.columns.used.get("event")) is not None and idle.any():
        labels = records.grid.take(idle).labels(column)[0]
        advice = ""
        if len(labels) == 1 and mark_of(labels[0]) is False:
            advice = f"; if a part was replaced in these rows, use {records.advice.event('preventive', labels[0])}"
        records.warn(idle, f"taken to renew nothing ({', '.join(repr(label[:40]) for label in labels[:8])}){advice}")


def _warn_of_stray_dates(clock: Clock, events: Events, moment: Floats) -> None:
    """One mistyped year makes a very long life or, as the latest date, lengthens that of every part in service."""
    if np.count_nonzero(~np.isnan(moment)) < _FEWEST_DATES:
        return
    first, last = np.nanquantile(moment, [0.1, 0.9])
    reach = max(_STRAY_SPANS * (last - first), YEAR)
    early = (moment < first - reach) & (events == Event.FAILURE)
    late = (moment > last + reach) & (clock.records.request.as_of is None)
    clock.records.warn(early | late, "the date is far from all the others, and bends the fit; check its year")


def _require_rising_meter(clock: Clock, entries: Entries) -> None:
    """Where the log has dates too, they show a meter that was reset or mistyped."""
    meter, date, place = entries.moment, entries.day, entries.places()
    known = np.flatnonzero(~np.isnan(date + meter))
    order = known[np.lexsort((meter[known], date[known], place[known]))]
    falls = (np.diff(place[order]) == 0) & (np.diff(meter[order]) < 0)
    if falls.any():
        # Not a row to skip: after a reset, every later reading is wrong too.
        raise clock.records.grid.error(
            "is below an earlier reading of the same asset; correct it or, "
            f"if these are the ages of parts, use {clock.records.advice.column('time')}",
            int(order[1:][falls].min()),
            clock.column,
        )
