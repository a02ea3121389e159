"""Lives from a maintenance log, with a row for each event: each span between renewals is a life."""

from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats, Indices, Mask
from formulations.reliability.fitting.lives import Lives
from optim.reading.records.events import outcomes, warn_of_bare_replacements
from optim.reading.records.lives import LifeRecords, checked
from optim.reading.records.table import Events, Records
from optim.reading.vocabulary.events import FAILED, Event

# An installation that follows a removal within this share of a typical life completes the same job.
_LONGEST_WAIT = 0.1


class _Stops(NamedTuple):
    """The moments at which a part came out or went in, in order. Events at one moment and place are one stop."""

    place: Indices
    moment: Floats
    row: Indices
    failed: Mask
    removed: Mask
    installed: Mask
    replaced: Mask
    retired: Mask


def from_log(records: Records, clock_role: str) -> LifeRecords:
    columns, dated = records.columns, clock_role == "date"
    clock = columns.require(clock_role)
    if not columns.has("censored"):
        columns.require("event")
    events = outcomes(records)
    assert events is not None
    conversion = records.conversion(clock, dated)
    place, moment = records.identities("asset", "component"), records.moments(clock, dated)
    if not columns.has("asset", "component"):
        records.note("No column names the asset, so the log was taken as that of a single one.")
    renewal = _renewals(records, events, moment, clock)
    if not dated:
        _require_rising_meter(records, place, moment, clock)
    end = records.end_of_records(clock, dated)
    if end is not None:
        records.warn(renewal & (moment > end), f"after {records.advice.as_of}, so left out", left_out=True)
        renewal &= moment <= end
    if not renewal.any():
        raise records.grid.error("the log has no failure, replacement or installation, so it holds no lives")
    stops = _stops(np.flatnonzero(renewal), place, moment, events)
    again = np.setdiff1d(np.flatnonzero(renewal & (events == Event.FAILURE)), stops.row)
    records.warn(again, "the same failure is recorded again, and was counted once")
    first = np.diff(stops.place, prepend=-1) != 0
    records.warn(
        stops.row[first & (stops.failed | stops.removed | stops.replaced)],
        "no installation comes before this, so the life that it ends has no known length and was left out"
        + ("" if dated else " (if the part was new at 0, add an installation there)"),
        left_out=True,
    )
    is_life, goes_on = _lives_between(records, stops, first)
    last = np.flatnonzero(np.roll(first, -1) & goes_on)
    running = (
        _ends_of_observation(records, place, moment, end, dated, len(last) > 0)[stops.place[last]] - stops.moment[last]
    )
    if not dated and end is None:
        records.warn(
            stops.row[last[running <= 0]],
            "no later reading shows how long the new part has run, so it was left out and lives are underestimated; "
            "add a row with each asset's present reading and the event 'running'",
            left_out=True,
        )
    ended, last, running = np.flatnonzero(is_life), last[running > 0], running[running > 0]
    age = np.concatenate([stops.moment[ended] - stops.moment[ended - 1], running]) * conversion.factor
    failed = np.concatenate([stops.failed[ended], np.zeros(len(last), dtype=bool)])
    rows = np.concatenate([stops.row[ended], stops.row[last]])
    if failed.any():
        records.warn(
            rows[failed & (age < 0.01 * np.median(age[failed]))],
            "this failure came very soon after a renewal; check that it is not one job recorded twice",
        )
    lives = Lives(age, np.where(failed, age, np.inf), np.zeros(len(age)), np.ones(len(age)))
    return checked(records, "log", lives, rows, conversion.unit)


def _renewals(records: Records, events: Events, moment: Floats, clock: int) -> Mask:
    column = records.columns.used.get("event")
    records.refuse(np.isin(events, FAILED[1:]), "a log cannot hold left- or interval-censored failures", column)
    renewal = ~np.isin(events, (Event.BLANK, Event.RUNNING))
    records.refuse(renewal & np.isnan(moment), "is empty, so it is not known when this happened", clock)
    records.warn(events == Event.BLANK, "no event is given, so this was taken to renew nothing")
    if column is not None and (others := np.flatnonzero(events == Event.RUNNING)).size:
        labels, places = records.grid.labels(column)
        words = ", ".join(repr(labels[index][:40]) for index in np.unique(places[others])[:8])
        records.warn(others, f"taken to renew nothing ({words})")
    return renewal


def _require_rising_meter(records: Records, place: Indices, meter: Floats, clock: int) -> None:
    """Where the log has dates too, they show a meter that was reset or mistyped."""
    if (column := records.columns.use("date")) is None:
        return
    date = records.moments(column, dated=True)
    known = np.flatnonzero(~np.isnan(date + meter))
    order = known[np.lexsort((meter[known], date[known], place[known]))]
    falls = np.zeros(len(meter), dtype=bool)
    falls[order[1:]] = (np.diff(place[order]) == 0) & (np.diff(meter[order]) < 0)
    records.refuse(
        falls,
        "is below an earlier reading of the same asset; correct it or, "
        f"if these are the ages of parts, use {records.advice.column('time')}",
        clock,
    )


def _stops(rows: Indices, place: Indices, moment: Floats, events: Events) -> _Stops:
    rows = rows[np.lexsort((events[rows], moment[rows], place[rows]))]
    starts = np.flatnonzero((np.diff(place[rows], prepend=-1) != 0) | (np.diff(moment[rows], prepend=np.nan) != 0))
    kinds = (Event.FAILURE, Event.PREVENTIVE, Event.INSTALLATION, Event.REPLACEMENT, Event.RETIRED)
    happened = [np.logical_or.reduceat(events[rows] == kind, starts) for kind in kinds]
    return _Stops(place[rows[starts]], moment[rows[starts]], rows[starts], *happened)


def _lives_between(records: Records, stops: _Stops, first: Mask) -> tuple[Mask, Mask]:
    """Whether a part was in service up to each stop, and whether one was in service after it.

    Some logs record a failure and leave the new part to be understood; others give its installation a row, days later.
    """
    came_out, went_in = stops.failed | stops.removed | stops.retired, stops.installed | stops.replaced
    gap = np.diff(stops.moment, prepend=np.nan)
    after_removal = ~first & np.roll(came_out & ~went_in, 1)
    after_retirement = after_removal & np.roll(stops.retired, 1)
    refilled = after_removal & went_in & ~came_out
    refills = refilled & stops.installed
    # Only a log that never goes from one failure to the next without an installation is sure to record them all.
    explicit = (
        not (~first & np.roll(stops.failed & ~went_in, 1) & ~refilled).any()
        and (refills & np.roll(stops.failed, 1)).any()
    )
    spans = gap[~first & ~refilled]
    brief = gap <= _LONGEST_WAIT * (np.median(spans) if len(spans) else np.inf)
    waiting = refilled & (brief | after_retirement | (explicit & refills))
    records.warn(
        stops.row[waiting & ~after_retirement], "the time since the old part came out was taken as a wait, not a life"
    )
    records.warn(
        stops.row[after_retirement & ~waiting], "follows a removal, so a new part was taken to have gone in then"
    )
    is_life = ~first & ~waiting
    warn_of_bare_replacements(records, stops.row[is_life & stops.replaced & ~stops.failed & ~stops.removed])
    records.warn(
        stops.row[is_life & stops.installed & ~came_out & ~stops.replaced],
        "an installation with no failure just before it was taken to end a life that had not failed",
    )
    empty = np.roll(first, -1) & ~went_in & (stops.retired | (explicit & stops.failed))
    records.warn(stops.row[empty], "no installation follows, so no part was taken to be in service after this")
    return is_life, ~empty


def _ends_of_observation(
    records: Records, place: Indices, moment: Floats, end: float | None, dated: bool, needed: bool
) -> Floats:
    """For each place. A meter belongs to the asset, so a reading for one of its components serves the others."""
    if end is None and dated:
        end = float(np.nanmax(moment))
        if needed:
            records.assume_end(end)
    if end is not None:
        return np.full(place.max() + 1, end)
    asset = records.identities("asset") if records.columns.has("asset") else place
    latest, ends = np.full(asset.max() + 1, -np.inf), np.empty(place.max() + 1)
    np.fmax.at(latest, asset, moment)
    ends[place] = latest[asset]
    return ends
