"""Telling the layouts of life records apart: ages, dates of installation and removal, or a log of events."""

import numpy as np

from formulations.core.errors import InputError
from optim.reading.records.ages import from_ages, from_lists, is_life_table
from optim.reading.records.clock import Clock, name_unreadable_dates
from optim.reading.records.codes import no_events, note_lack_of_failures
from optim.reading.records.cumulative import from_cumulative, from_cycles
from optim.reading.records.doubts import question_two_way_header, settle_doubts, warn_of_idle_roles
from optim.reading.records.entries import entries_of, log_events, warn_of_idle_rows
from optim.reading.records.events import glance_at_outcomes
from optim.reading.records.failures import open_failures, recognise_shared_names, with_failures
from optim.reading.records.leftovers import weigh_leftovers
from optim.reading.records.lives import LifeRecords
from optim.reading.records.logs import from_log
from optim.reading.records.opening import open_grid, read_good_rows, records_of
from optim.reading.records.places import drop_job_numbers, drop_part_serials, find_places
from optim.reading.records.recognition import recognise_columns
from optim.reading.records.request import Request
from optim.reading.records.roles import RECORD_ROLES
from optim.reading.records.sequences import name_the_asset, question_daily_rows, question_running_ages, runs_on
from optim.reading.records.spans import from_spans
from optim.reading.records.table import Records
from optim.reading.tables import Grid
from optim.reading.vocabulary.events import Event
from optim.reading.vocabulary.headers import name_of
from optim.reading.vocabulary.roles import SURELY_AGES
from optim.reading.vocabulary.units import unit_in


def read_lives(table: object, request: Request) -> LifeRecords:
    whole = open_grid(table, RECORD_ROLES, request)
    read = read_good_rows(whole, request, lambda grid: _read(grid, request))
    records = read.records
    if read.log is not None and len(records.grid) < len(whole):
        records.note("If a row that was left out renewed a part, the lives before and after it were taken as one.")
    weigh_leftovers(read)
    question_two_way_header(records)
    warn_of_idle_roles(records)
    settle_doubts(read, lambda other: _read(records.grid, other))
    return read


def _read(grid: Grid, request: Request) -> LifeRecords:
    records = records_of(grid, RECORD_ROLES, request)
    recognise_columns(records)
    given = request.choice("layout")
    if given is not None and request.failures is not None:
        raise InputError(f"applies to a log, and not to the layout {given}", ("failures",))
    layout = given or _layout(records)
    if layout == "ages" and given is None and request.minimal_repair and runs_on(records):
        layout = "cumulative"
    if layout in ("date", "meter"):
        return _from_log(records, layout)
    if layout in ("cumulative", "cycles"):
        name_the_asset(records)
    if layout == "cumulative":
        return from_cumulative(records)
    if request.minimal_repair:
        raise InputError(
            "needs the history of each asset: a log, or ages that run on within each asset, which "
            f"{request.advice.option('layout', 'cumulative')} reads",
            ("repair",),
        )
    if layout == "spans":
        return from_spans(records)
    read = from_cycles(records) if layout == "cycles" else _from_ages(records)
    for key in ("as_of", "since"):
        if getattr(request, key) is not None:
            name_unreadable_dates(records, getattr(request, key))
            raise InputError("applies to dates and logs, and these records hold ages", (key,))
    return read


def _from_ages(records: Records) -> LifeRecords:
    columns = records.columns
    if columns.has("failure_ages", "running_ages"):
        return from_lists(records)
    if not columns.has("time"):
        columns.assign("time", columns.find("meter"))
    plain = not columns.has("lower", "upper", "entry", "inspected", "installed") and not is_life_table(records)
    if plain and records.request.choice("layout") is None:
        question_running_ages(records)
    return from_ages(records)


def _from_log(records: Records, clock_role: str) -> LifeRecords:
    columns = records.columns
    clock = Clock(records, columns.require(clock_role), clock_role == "date")
    drop_job_numbers(records)
    if clock.dated and records.request.failures is None and not columns.has("event", "censored"):
        raise no_events(records)
    events, moment = log_events(records), clock.moments()
    if clock.dated and records.request.failures is None and records.request.since is None:
        drop_part_serials(records, moment, events)
    if (failures := None if records.request.failures is None else open_failures(records)) is not None:
        recognise_shared_names(records, failures)
    elif not (events == Event.FAILURE).any():
        note_lack_of_failures(records)
    find_places(clock, moment, events)
    if failures is None:
        question_daily_rows(clock, events)
    # In a log, a column named like a count is more often the quantity of spares than a number of events.
    number = records.counts(columns.use("count")) if columns.given("count") else np.ones(len(events))
    entries = entries_of(clock, events, moment, number)
    warn_of_idle_rows(records, events == Event.RUNNING)
    return from_log(clock, entries if failures is None else with_failures(clock, entries, failures))


def _layout(records: Records) -> str:
    """`ages`, `spans` or, for a log, the role of the column that times it: `date` or `meter`."""
    columns, advice = records.columns, records.advice
    has, chosen = columns.has, {role for role, column in columns.chosen.items() if column is not None}
    if records.request.failures is not None:
        return _clock_of_log(records) or "date"
    if has("failure_ages", "running_ages", "inspected"):
        return "ages"
    for layout, roles in (("ages", "time lower upper"), ("meter", "meter"), ("spans", "installed"), ("date", "date")):
        if chosen.intersection(roles.split()):
            if layout == "date" and has("installed"):
                break
            return layout
    has_outcome = has("event", "censored")
    if has("lower") and has("upper"):
        return "ages"
    if has("installed") and not (has("time") and has_outcome and _in_wanted_unit(records, "time")):
        if not has("failed", "removed"):
            columns.assign("removed", columns.first("date", "time"))
        return "spans"
    may_be_log = (
        has_outcome
        and not has("installed")
        and not (has("entry") and has("time", "meter"))
        and not is_life_table(records)
    )
    if may_be_log and (clock := _clock_of_log(records)):
        return clock
    if not has("time") and (meter := columns.find("meter")) is not None:
        columns.assign("time", meter)
        if has_outcome and not has("asset", "count") and columns.words(meter) != ["mileage"]:
            header = columns.header(meter)
            records.note(
                f"The column {header} was taken as ages. For one asset's log, use {advice.column('meter', header)}."
            )
    if not has("time") and has("date", "failed"):
        raise no_events(records)
    return "ages"


def _in_wanted_unit(records: Records, role: str) -> bool:
    column, wanted = records.columns.find(role), unit_in(records.unit)
    unit = None if column is None else unit_in(records.columns.unit_label(column))
    return unit is None or wanted is None or unit.measures == wanted.measures


def _clock_of_log(records: Records) -> str | None:
    """The role of the column that times the events, or None if the table is no log."""
    columns, events = records.columns, glance_at_outcomes(records)
    if columns.given("date", "meter"):
        return "meter" if columns.given("meter") else "date"
    time = columns.find("time")
    installs = records.request.failures is not None or (events is not None and (events == Event.INSTALLATION).any())
    if time is not None and not installs and name_of(records.grid.headers[time], SURELY_AGES.split(), "filler"):
        return None
    if not columns.has("date", "time", "meter"):
        columns.assign("date", columns.find("failed"))
    asset = columns.first("asset", "component")
    repeats = asset is not None and len(records.grid.labels(asset)[0]) < len(records.grid)
    counter = columns.first("meter", "time")
    if counter is None:
        return "date" if columns.has("date") else None
    if not installs and not repeats:
        return None
    header = columns.header(counter)
    as_meter, as_ages = records.advice.column("meter", header), records.advice.column("time", header)
    if columns.has("date"):
        wanted, unit = unit_in(records.unit), unit_in(columns.unit_label(counter))
        if wanted is None or (wanted != unit and wanted.measures == "time"):
            records.note(
                f"Lives were measured between the dates. To measure them on the meter use {as_meter}; "
                f"if that column holds the ages of parts, use {as_ages}."
            )
            return "date"
    elif not installs and not columns.has("meter"):
        return None
    columns.assign("meter", counter)
    return "meter"
