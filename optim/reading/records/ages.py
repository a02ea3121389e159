"""Lives from a table that gives their ages."""

import re

import numpy as np

from formulations.numerics.arrays import Floats
from formulations.reliability.fitting.lives import Lives
from optim.reading.records.events import outcomes, warn_of_bare_replacements
from optim.reading.records.lives import LifeRecords, checked
from optim.reading.records.roles import INSPECTED_WORDS, is_cumulative
from optim.reading.records.shapes import grows_with_age
from optim.reading.records.table import Doubt, Events, Layout, Records
from optim.reading.vocabulary.events import FAILED, Event

_MARKED_AGE = re.compile(r"[>≥(-] ?\d[\d., ]*\)?|\d[\d., ]*[+*]")


def from_ages(records: Records) -> LifeRecords:
    columns = records.columns
    bounded = columns.has("upper") or (columns.has("lower") and not columns.has("time"))
    clock = columns.require("lower" if bounded and columns.has("lower") else "time")
    conversion = records.conversion(clock)

    def ages(role: str, required: bool = False) -> Floats:
        column = columns.use(role)
        if column is None:
            return np.full(len(records.grid), np.nan)
        own_unit = column != clock and columns.unit_label(column) and columns.unit_label(clock)
        factor = records.conversion(column, unit=conversion.unit).factor if own_unit else conversion.factor
        values = records.ages(column, required, endless=role in ("lower", "upper"))
        return values if factor == 1 else values * factor

    layout: Layout = "ages"
    rows, count = np.arange(len(records.grid)), _new_in_each_row(records, columns.use("count"))
    if bounded:
        columns.require("upper")
        lower, upper = _between(records, ages("time"), ages("lower"), ages("upper"))
    elif _follows_one_batch(records):
        layout, (lower, upper, count) = "inspections", _one_batch(records, ages("time", required=True))
        rows = np.tile(rows, 2)
    elif columns.has("inspected") or records.request.choice("layout") == "inspections":
        layout, time = "inspections", ages("time", required=True)
        lower, upper = np.concatenate([0 * time, time]), np.concatenate([time, np.full(len(time), np.inf)])
        rows, count = np.tile(rows, 2), np.concatenate(_found_failed_and_sound(records)) * np.tile(count, 2)
    elif is_life_table(records):
        tallies = np.concatenate(
            [_new_in_each_row(records, columns.use(role), False) for role in ("event", "censored")]
        )
        time = ages("time", required=True)
        tallies = _weigh_life_table(records, time, tallies)
        lower, upper = np.tile(time, 2), np.concatenate([time, np.full(len(time), np.inf)])
        rows, count = np.tile(rows, 2), tallies * np.tile(count, 2)
    else:
        _refuse_marked_ages(records, clock)
        lower, upper = _at(records, ages("time", required=True))
    entry = np.nan_to_num(ages("entry"))[rows] if columns.has("entry") else np.zeros(len(rows))
    return checked(records, layout, Lives(lower, upper, entry, count), rows, conversion.unit)


def from_lists(records: Records) -> LifeRecords:
    """The ages of the failures stand in one column and those of the survivors in another. Rows mean nothing."""
    failed_column, running_column = map(records.columns.require, ("failure_ages", "running_ages"))
    first = records.conversion(failed_column)
    failed = records.ages(failed_column) * first.factor
    own_unit = records.columns.unit_label(running_column) and records.columns.unit_label(failed_column)
    factor = records.conversion(running_column, unit=first.unit).factor if own_unit else first.factor
    age = np.concatenate([failed, records.ages(running_column) * factor])
    filled = np.flatnonzero(~np.isnan(age))
    upper = np.where(filled < len(failed), age[filled], np.inf)
    lives = Lives(age[filled], upper, np.zeros(len(filled)), np.ones(len(filled)))
    return checked(records, "lists", lives, filled % len(failed), first.unit)


def _found_failed_and_sound(records: Records) -> tuple[Floats, Floats]:
    columns = records.columns
    if not columns.has("inspected"):
        failed, sound = (records.counts(columns.require(role), required=False) for role in ("event", "censored"))
        return failed, sound
    role = "event" if columns.has("event") or not columns.has("censored") else "censored"
    column = columns.require(role)
    inspected, some = records.counts(columns.require("inspected")), records.counts(column, required=False)
    records.refuse(some > inspected, lambda row: f"counts {some[row]:g} of only {inspected[row]:g} inspected", column)
    failed = some if role == "event" else inspected - some
    if len(failed) > 2 and (inspected == inspected[0]).all() and (np.diff(failed) >= 0).all():
        records.note(
            "Each row was taken as other units, inspected once. If the same units were inspected at every age, give "
            "the new failures in each period instead, with the columns lower, upper and count."
        )
    return failed, inspected - failed


def _new_in_each_row(records: Records, column: int | None, required: bool = True) -> Floats:
    """A column's counts, or their steps if it is a running total."""
    counts = records.counts(column, required)
    if column is None or not is_cumulative(records.grid.keys[column]) or (np.diff(counts) < 0).any():
        return counts
    records.note(f"The column {records.columns.header(column)} was taken as a running total.")
    return np.diff(counts, prepend=0)


def _dwindles(left: Floats, lost: Floats) -> bool:
    """Whether a number of units falls from row to row by those `lost`: mostly by just so many, and never by fewer."""
    withdrawn = -np.diff(left) - lost
    return len(lost) >= 3 and bool((withdrawn >= 0).all() and np.mean(withdrawn == 0) >= 0.5 and lost.any())


def _follows_one_batch(records: Records) -> bool:
    """Whether the units inspected at each age are those that were sound at the age before."""
    columns = records.columns
    if not (columns.has("inspected") and columns.has("event")) or columns.has("count"):
        return False
    inspected, failed = (records.counts(columns.require(role), required=False) for role in ("inspected", "event"))
    return bool((failed <= inspected).all()) and _dwindles(inspected, failed[:-1])


def _one_batch(records: Records, time: Floats) -> tuple[Floats, Floats, Floats]:
    inspected, failed = (records.counts(records.columns.find(role), required=False) for role in ("inspected", "event"))
    before = np.append(0, time[:-1])
    records.refuse(time <= before, "is not above the age in the row before", records.columns.used["time"])
    records.note(
        "The number inspected falls by the number failed, so the rows were taken to follow the same units, and each "
        "failure to lie between two inspections."
    )
    last_seen = inspected - failed - np.append(inspected[1:], 0)
    return np.append(before, time), np.append(time, np.full(len(time), np.inf)), np.append(failed, last_seen)


def _weigh_life_table(records: Records, time: Floats, tallies: Floats) -> Floats:
    """The failures, then the units that left unfailed. A column of survivors may count other things than those."""
    (failed, sound), header = tallies.reshape(2, -1), records.columns.header(records.columns.used["censored"])
    if not (np.diff(time) > 0).all():
        return tallies
    for left in (sound, sound - failed):  # counted after the row's failures, or before them
        if left[-1] >= 0 and _dwindles(left, failed[1:]):
            records.note(f"The column {header} falls by the failures, so it was taken as the units still in service.")
            return np.append(failed, left - np.append(left[1:] + failed[1:], 0))
    named = any(word.startswith(INSPECTED_WORDS) for word in records.columns.words(records.columns.used["time"]))
    if records.request.choice("layout") is None and (
        named or (sound.all() and grows_with_age(time, failed, failed + sound))
    ):
        text = (
            "Units were taken to fail at the age in their row. If they were only inspected at that age, and had failed "
            f"at some time before, use {records.advice.option('layout', 'inspections')}."
        )
        records.doubts.append(Doubt(text, {}, "inspections"))
    return tallies


def _refuse_marked_ages(records: Records, column: int) -> None:
    """Some lists mark their survivors, as in `460+`. To skip those as bad rows would make the lives too short."""
    if records.columns.has("event", "censored") or "event" in records.columns.chosen:
        return
    unread = ~(records.grid.numbers(column, lenient=True) >= 0)
    marked = records.saying(column, unread, _MARKED_AGE.fullmatch)
    if marked.sum() > 1:
        raise records.grid.error(
            f"has a sign beside its number, as {marked.sum():,} ages do. If the sign marks the units still running, "
            "take it off, and add a column 'event' that says 'failed' or 'running'",
            int(np.argmax(marked)),
            column,
        )


def _stated_outcomes(records: Records) -> Events | None:
    events = outcomes(records)
    if events is not None:
        column = records.columns.first("event", "censored")
        records.refuse(events == Event.BLANK, "is empty, so it is not known whether this unit failed", column)
        records.refuse(
            events == Event.INSTALLATION,
            "an installation belongs in a log, which needs a date or a meter reading; "
            f"see {records.advice.column('meter')}",
            column,
        )
        warn_of_bare_replacements(records, events == Event.REPLACEMENT)
    return events


def _at(records: Records, time: Floats) -> tuple[Floats, Floats]:
    events = _stated_outcomes(records)
    if events is None:
        if "event" not in records.columns.chosen:
            records.note(
                "No column says which units failed, so all were taken as failures. "
                "Units that are still running belong in the records too: without them lives are underestimated."
            )
        return time, time
    records.refuse(events == Event.INTERVAL, "a failure between two ages needs the columns 'lower' and 'upper'")
    left = events == Event.LEFT
    return np.where(left, 0.0, time), np.where(left | (events == Event.FAILURE), time, np.inf)


def _between(records: Records, time: Floats, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    events, timed = _stated_outcomes(records), np.isnan(lower) & np.isnan(upper)
    lower = np.where(np.isnan(lower) & (timed | ("lower" not in records.columns.used)), time, lower)
    ended = np.isfinite(upper)
    records.refuse(np.isnan(lower) & ~ended, "has no age, neither a lower nor an upper one")
    records.refuse(lower > upper, lambda row: f"the lower age {lower[row]:g} is above the upper age {upper[row]:g}")
    if events is None:
        return np.nan_to_num(lower), np.where(ended, upper, np.where(timed, time, np.inf))
    failed, left, wide = np.isin(events, FAILED), events == Event.LEFT, ended & (lower < upper)
    records.refuse(~failed & wide & (lower > 0), "is marked as not failed, but has two ages between which it failed")
    records.refuse(left & wide & (lower > 0), "is marked as left-censored, but has a lower age; mark it as interval")
    records.refuse((events == Event.INTERVAL) & ~ended, "is marked as a failure in an interval, but has no upper age")
    last = np.where(ended, upper, lower)
    return np.where(failed, np.where(left, 0.0, np.nan_to_num(lower)), last), np.where(failed, last, np.inf)


def is_life_table(records: Records) -> bool:
    """Whether the columns of failed and censored hold numbers of units, and not marks that must agree."""
    columns = records.columns
    pair = columns.each("event", "censored")
    if len(pair) < 2 or any(columns.content[column] != "number" for column in pair):
        return False
    return any((records.grid.numbers(column, lenient=True) > 1).any() for column in pair)
