"""Lives from ages that run on within each asset: at each of its events, or at each of its cycles."""

import numpy as np

from formulations.core.errors import quote
from formulations.numerics.arrays import Floats, Indices, Mask
from formulations.reliability.fitting.lives import Lives
from optim.reading.records.clock import Clock
from optim.reading.records.codes import tally
from optim.reading.records.entries import entries_of, warn_of_idle_rows
from optim.reading.records.events import glance_at_outcomes, outcomes
from optim.reading.records.history import Entries, Names
from optim.reading.records.lives import LifeRecords, checked
from optim.reading.records.logs import from_log
from optim.reading.records.places import find_places
from optim.reading.records.table import PLACE_ROLES, Events, Records
from optim.reading.vocabulary.events import Event, word_key


def from_cumulative(records: Records) -> LifeRecords:
    """A log on a meter, with every part installed at 0."""
    columns = records.columns
    clock = Clock(
        records, columns.require("meter" if columns.has("meter") and not columns.given("time") else "time"), False
    )
    age = records.ages(clock.column, required=True)
    at_end = _is_last(records.identities("asset", "position"), age)
    _recognise_ends(records, at_end)
    events, number = _events_and_counts(records, at_end)
    events = np.where((number == 0) | (at_end & (events == Event.RETIRED)), np.int8(Event.RUNNING), events)
    find_places(clock, age, events, new_at_zero=True)
    entries = entries_of(clock, events, age, number)
    warn_of_idle_rows(records, (events == Event.RUNNING) & ~at_end)
    return from_log(clock, entries.joined(_installations(entries)), "cumulative")


def _is_last(place: Indices, moment: Floats) -> Mask:
    highest = np.full(place.max() + 1, -np.inf)
    np.maximum.at(highest, place, moment)
    return np.equal(moment, highest[place])


def _recognise_ends(records: Records, at_end: Mask, counts: bool = True) -> None:
    """With no column of events, one that has an entry only in each asset's last row says how its rows ended."""
    columns, giving = records.columns, records.advice.column
    if columns.has("event", "censored", "count") or "event" in columns.chosen or at_end.all():
        return
    for column in columns.spare("text", "number"):
        names, index = records.grid.labels(column)
        closing = np.setdiff1d(index[at_end], index[~at_end])
        if len(closing) != 1 or np.mean(index[at_end] == closing[0]) < 0.3 or (index == closing[0]).sum() < 2:
            continue
        header = columns.header(column)
        if counts and names[closing[0]] == "0":
            columns.assign("count", column)
            records.note(f"The column {header} was taken to count the failures at each age, with 0 for the end.")
            return
        if len(names) <= 4:
            raise records.grid.error(
                f"sorts the rows like a status: {tally(names, index)}. If it says what happened, use "
                f"{giving('event', header)} and {records.advice.event('MEANING')}; if not, {giving('event', '')}",
                None,
                column,
            )


def _installations(entries: Entries) -> Entries:
    """Of each part on each asset: an asset has a part even if its rows never name it."""
    names = entries.names
    assets = entries._replace(names={role: names[role] for role in names if role != "component"}).places()
    rows = np.unique(assets, return_index=True)[1]
    parts = np.flatnonzero(names["component"].labels) if "component" in names else np.zeros(1, dtype=np.intp)
    new = {
        role: Names(labels, np.tile(parts, len(rows)) if role == "component" else np.repeat(index[rows], len(parts)))
        for role, (labels, index) in names.items()
    }
    size = len(rows) * len(parts)
    events = np.full(size, Event.INSTALLATION, dtype=np.int8)
    return Entries(new, np.zeros(size), events, np.ones(size), np.full(size, -1), np.full(size, np.nan))


def _word_for_the_end(records: Records, column: int, seen: Events, at_end: Mask) -> str | None:
    """An unknown word beside known failures that closes the rows of several assets, and comes nowhere else."""
    unknown = seen == Event.UNKNOWN
    if unknown.sum() < max(2, 0.7 * at_end.sum()) or (unknown & ~at_end).any() or not (seen == Event.FAILURE).any():
        return None
    words = records.grid.take(unknown).labels(column)[0]
    return words[0] if len(words) == 1 else None


def _events_and_counts(records: Records, at_end: Mask) -> tuple[Events, Floats]:
    """Such tables record one kind of event, under any word, and the end of observation."""
    columns, column = records.columns, records.columns.find("event")
    number, seen = records.counts(columns.use("count")), glance_at_outcomes(records)
    failures = np.full(len(number), Event.FAILURE, dtype=np.int8)
    if seen is None:
        if "event" not in columns.chosen and number.all():
            records.note("No column says what happened, so every row was taken as a failure.")
        return failures, number
    vague = np.isin(seen, (Event.UNKNOWN, Event.REPLACEMENT)) & (number > 0)
    if column is not None and (word := _word_for_the_end(records, column, seen, at_end)):
        records.note(f"{quote(word)} was taken as the end of observation, since it stands only in each last row.")
        records.meanings = {**records.meanings, word_key(word): Event.RUNNING}
        return _events_and_counts(records, at_end)
    if column is not None and vague.any():
        words = records.grid.take(vague).labels(column)[0]
        if columns.content[column] == "number" and not columns.has("count") and (seen == Event.RUNNING).any():
            records.note(f"The column {columns.header(column)} was taken to count the failures at each age.")
            return failures, records.counts(columns.use("event"))
        if len(set(map(word_key, words))) == 1 and not (seen == Event.FAILURE).any():
            records.note(
                f"Each {quote(words[0])} was taken as a failure, since nothing else is; if it was not, say so with "
                f"{records.advice.event('MEANING', words[0])}."
            )
            records.meanings = {**records.meanings, word_key(words[0]): Event.FAILURE}
    events = outcomes(records)
    assert events is not None
    return events, number


def from_cycles(records: Records) -> LifeRecords:
    """A unit's last row gives its life: its age there or, with dates, the time since its first row."""
    columns = records.columns
    role = next((role for role in ("time", "meter", "date") if columns.given(role)), None)
    role = role or next((role for role in ("time", "meter", "date") if columns.has(role)), "time")
    clock = Clock(records, columns.require(role), role == "date")
    moment = clock.moments(required=True) if clock.dated else records.ages(clock.column, required=True)
    if "asset" not in columns.chosen:
        columns.require("asset")
    place = records.identities(*PLACE_ROLES)
    _recognise_ends(records, _is_last(place, moment), counts=False)
    events, conversion = outcomes(records), clock.conversion()
    failed = np.ones(len(place), dtype=bool) if events is None else np.isin(events, (Event.FAILURE, Event.BLANK))
    order = np.lexsort((failed, moment, place))
    joined = np.diff(place[order]) == 0
    if (again := order[1:][joined & (np.diff(moment[order]) == 0)]).size > 0.1 * len(order):
        raise records.grid.error(
            "comes again for the same unit, as it does in many rows, so the names do not tell the units apart; "
            f"name the column that does with {records.advice.column('component')}",
            int(again.min()),
            clock.column,
        )
    first, last = order[np.append(True, ~joined)], order[np.append(~joined, True)]
    if events is not None:
        earlier = np.setdiff1d(np.flatnonzero(events == Event.FAILURE), last)
        records.warn(earlier, "marked as failed, but the unit has later rows, and only its last was counted")
    elif "event" not in columns.chosen:
        records.note(
            "Each unit's last row was taken as its failure. If some units were still running, "
            "add a column 'event' that says which: without it lives are underestimated."
        )
    age = (moment[last] - (moment[first] if clock.dated else 0)) * conversion.factor
    lives = Lives(age, np.where(failed[last], age, np.inf), np.zeros(len(age)), np.ones(len(age)))
    return checked(records, "cycles", lives, last, conversion.unit)
