"""Lives from a maintenance log, with a row for each event: each span between renewals is a life."""

from dataclasses import replace

import numpy as np

from formulations.numerics.arrays import Floats, Indices, Mask
from formulations.reliability.fitting.lives import Lives
from optim.reading.records.clock import Clock, day_text
from optim.reading.records.exposure import chance_of_no_early_failure
from optim.reading.records.history import Entries, Log, Names
from optim.reading.records.lives import LifeRecords
from optim.reading.records.observation import Window, observe
from optim.reading.records.request import Request
from optim.reading.records.stops import Stops, lives_between, stops_of
from optim.reading.records.table import Layout, name_key
from optim.reading.vocabulary.events import Event

_UNLIKELY = 0.002


def from_log(clock: Clock, entries: Entries, layout: Layout = "log") -> LifeRecords:
    records, conversion, place = clock.records, clock.conversion(), entries.places()
    window = observe(clock, entries, place)
    an_entry = np.empty(len(window.end), dtype=np.intp)
    an_entry[place] = np.arange(len(place))
    names = {role: Names(labels, index[an_entry]) for role, (labels, index) in entries.names.items()}
    renewal = ~np.isin(entries.event, (Event.BLANK, Event.RUNNING))
    records.warn(entries.row[renewal & window.later], f"after {records.advice.as_of}, so left out", left_out=True)
    if not (renewal := renewal & ~window.later).any():
        raise records.grid.error("the log has no failure, replacement or installation, so it holds no lives")
    stops = stops_of(entries, place, np.flatnonzero(renewal))
    patched = _minimally_repaired(records.request, names.get("component"), len(window.end))
    minimal = patched[stops.place]
    _warn_of_stops(clock, stops, layout, patched)
    is_life, goes_on = lives_between(records, stops)
    # For each stop, when the part that is in service after it was new.
    renews = stops.first | stops.installed | ~stops.failed | ~minimal
    born = stops.moment[np.maximum.accumulate(np.where(renews, np.arange(len(renews)), 0))]
    is_last = np.roll(stops.first, -1)
    in_service = is_last & goes_on
    end = np.where(is_last, window.end[stops.place], np.roll(stops.moment, -1))
    _warn_of_ends(clock, stops, window, in_service, end)
    # Each life is known by the stop that it follows.
    spans = np.flatnonzero(np.where(is_last, in_service & (end > stops.moment), np.roll(is_life, -1)))
    failures = np.where(is_last, 0, np.roll(stops.failures, -1))
    start = stops.moment
    if window.since is not None:
        spans = spans[~clock.before_recording(window.since[stops.place[spans]], end[spans], failures[spans] > 0)]
        start = np.maximum(start, window.since[stops.place])
    age, entry = ((moment - born)[spans] * conversion.factor for moment in (end, start))
    failed, rows = failures[spans] > 0, np.where(is_last, stops.row, np.roll(stops.row, -1))[spans]
    lives = Lives(age, np.where(failed, age, np.inf), entry, np.ones(len(age)), stops.place[spans], bool(minimal.all()))
    if failed.any():
        records.warn(
            rows[failed & ~minimal[spans] & (age < 0.01 * np.median(age[failed]))],
            "this failure came very soon after a renewal; check that it is not one job recorded twice",
        )
        if clock.dated and window.since is None:
            _warn_of_late_failures(clock, start[spans], end[spans], born[spans], failed)
    if minimal.any():
        lives, rows = _with_tied_failures(lives, rows, np.where(minimal, failures, 0)[spans])
    last_renewal, first_event = np.full((2, len(window.end)), np.nan)
    last_renewal[stops.place[in_service]] = born[in_service]
    first_event[stops.place[stops.first]] = start[stops.first]
    log = Log(
        dated=clock.dated,
        factor=conversion.factor,
        place_of_row=place[: len(records.grid)],
        place=stops.place,
        moment=stops.moment,
        failures=np.where(minimal, stops.failures, stops.failed),
        planned=~stops.failed & (stops.removed | (~stops.retired & (is_life | stops.replaced))),
        names=names,
        last_renewal=last_renewal,
        start=first_event,
        end=window.end,
        usage_a_day=window.usage_a_day,
        last_day=window.last_day,
    )
    return LifeRecords(records, layout, lives, rows, conversion.unit, log)


def _minimally_repaired(request: Request, parts: Names | None, places: int) -> Mask:
    if parts is None:
        return np.full(places, request.minimal_repair)
    own = {name_key(part): replace(request, repair=repair).minimal_repair for part, repair in request.repairs.items()}
    return np.array([own.get(name_key(label), request.minimal_repair) for label in parts.labels])[parts.index]


def _with_tied_failures(lives: Lives, rows: Indices, failures: Floats) -> tuple[Lives, Indices]:
    """Under minimal repair, further failures at one age follow the first with no time between."""
    source = np.repeat(np.arange(len(lives)), 1 + (failures > 1))
    further, spread = np.diff(source, prepend=-1) == 0, lives.take(source)
    entry, count = np.where(further, spread.lower, spread.entry), np.where(further, failures[source] - 1, 1.0)
    return replace(spread, entry=entry, count=count), rows[source]


def _warn_of_stops(clock: Clock, stops: Stops, layout: Layout, patched: Mask) -> None:
    records, advice = clock.records, clock.records.advice
    counted, tied = (stops.repeated[patched[stops.repeated_place] == kind] for kind in (True, False))
    records.warn(counted, "several failures at one time were each counted; check that none is recorded twice")
    if layout == "cumulative":
        records.warn(
            tied,
            "several failures of one asset at one age were counted as one renewal. If the asset has several such "
            "parts, the gaps between failures are not the life of any one of them, and this fit should not be used "
            f"for a plan; {advice.option('repair', 'minimal')} fits the asset's rate of failures",
        )
    else:
        records.warn(tied, "the same failure is recorded again, and was counted once")
    # A list of replacements has no installations, so its first rows are worth a word only if they were failures.
    ends_a_life = (
        stops.failed if records.request.failures is not None else stops.failed | stops.removed | stops.replaced
    )
    new_at_zero = f" (if every asset was new at 0, use {advice.option('layout', 'cumulative')})"
    records.warn(
        stops.row[stops.first & ends_a_life],
        "no installation comes before this, so the life that it ends has no known length and was left out"
        + ("" if clock.dated or layout == "cumulative" else new_at_zero),
        left_out=True,
    )
    records.warn(
        stops.row[stops.first & stops.failed & ~stops.installed & patched[stops.place]],
        "the age was counted from this failure, since no row says when the asset was new; under minimal repair "
        "that bends the fit, so add its installation",
    )


def _warn_of_ends(clock: Clock, stops: Stops, window: Window, in_service: Mask, end: Floats) -> None:
    if clock.records.request.as_of is not None:
        return
    if not clock.dated:
        clock.records.warn(
            stops.row[in_service & (end <= stops.moment)],
            "no later reading shows how long the new part has run, so it was left out and lives are underestimated; "
            "add a row with each asset's present reading and the event 'running'",
            left_out=True,
        )
    elif in_service.any():
        clock.assume_end(float(window.end[0]))


def _warn_of_late_failures(clock: Clock, start: Floats, end: Floats, born: Floats, failed: Mask) -> None:
    # Only the first failures count: recording starts at once, unlike a rate of failures that creeps up.
    times = np.sort(end[failed])
    first, last = float(times[0]), times[: max(10, len(times) // 4)][-1]
    early = start < last
    ages = [(moment - born)[early] for moment in (start, np.minimum(end, last), first)]
    if chance_of_no_early_failure(ages[0], ages[1], ages[2], (failed & (end <= last))[early]) < _UNLIKELY:
        clock.records.note(
            f"The log begins on {day_text(start.min())}, but its first failure is on {day_text(first)}, though later "
            "on many parts fail at the ages that the early ones passed. If failures were not recorded at first, the "
            f"lives are overestimated: give the day when recording began with {clock.records.advice.option('since')}."
        )
