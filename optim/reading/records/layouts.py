"""Telling the layouts of life records apart: ages, dates of installation and removal, or a log of events."""

import numpy as np

from formulations.core.errors import InputError
from optim.reading.records.ages import from_ages, is_life_table
from optim.reading.records.events import holds_events, mentions_survivors, outcomes
from optim.reading.records.lives import LifeRecords
from optim.reading.records.logs import from_log
from optim.reading.records.opening import open_records
from optim.reading.records.request import Request
from optim.reading.records.spans import from_spans
from optim.reading.records.table import Records
from optim.reading.vocabulary.events import Event, mark_of
from optim.reading.vocabulary.headers import name_of
from optim.reading.vocabulary.roles import END_WORDS, LIFE_ROLES, ROW_NUMBERS, SURELY_AGES
from optim.reading.vocabulary.units import unit_in

# A meter rises at every event. Ages rise this many times in a row once in about thirty files.
_TELLING_RISES = 4


def read_lives(table: object, request: Request) -> LifeRecords:
    records = open_records(table, LIFE_ROLES, request)
    _recognise_by_content(records)
    layout = _layout(records)
    if layout != "ages":
        return from_spans(records) if layout == "spans" else from_log(records, layout)
    if records.as_of is not None:
        raise InputError("applies to dates and logs, and these records hold ages", ("as_of",))
    return from_ages(records)


def _layout(records: Records) -> str:
    """`ages`, `spans` or, for a log, the role of the column that times it: `date` or `meter`."""
    columns, advice = records.columns, records.advice
    has, chosen = columns.has, {role for role, column in columns.chosen.items() if column is not None}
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
    may_be_log = has_outcome and not has("installed", "entry") and not is_life_table(records)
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
        raise records.grid.error(
            "dates give lives only with a column of installation dates, or as a log with a column of events; "
            f"name the column with {advice.column('installed')} or {advice.column('event')}"
        )
    return "ages"


def _in_wanted_unit(records: Records, role: str) -> bool:
    column, wanted = records.columns.find(role), unit_in(records.unit)
    unit = None if column is None else unit_in(records.columns.unit_label(column))
    return unit is None or wanted is None or unit.measures == wanted.measures


def _clock_of_log(records: Records) -> str | None:
    """The role of the column that times the events, or None if the table is no log."""
    columns, events = records.columns, outcomes(records)
    assert events is not None
    time, installs = columns.find("time"), bool((events == Event.INSTALLATION).any())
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
        advice = f"for meter readings use {as_meter}, and for the ages of parts {as_ages}"
        _refuse_if_it_may_be_a_meter(records, counter, advice)
        return None
    columns.assign("meter", counter)
    return "meter"


def _refuse_if_it_may_be_a_meter(records: Records, column: int, advice: str) -> None:
    used = dict(records.columns.used)
    place, values = records.identities("asset", "component"), records.grid.numbers(column)
    records.columns.used = used
    order = np.argsort(place, kind="stable")
    steps = np.diff(values[order])[np.diff(place[order]) == 0]
    if len(steps) and not records.columns.has("count") and (steps > 0).all():
        if len(steps) >= _TELLING_RISES and (np.diff(values) < 0).any():
            raise records.grid.error(
                f"rises from row to row for each asset, so it may be a meter; {advice}", None, column
            )
        header = records.columns.header(column)
        records.note(f"The column {header} was taken as ages, though it rises for each asset: {advice}.")


def _recognise_by_content(records: Records) -> None:
    columns, grid = records.columns, records.grid
    _drop_row_numbers(records)
    if columns.has("installed"):
        _recognise_ends(records)
    named = columns.find("event")
    vague = named is not None and columns.content[named] == "text" and not holds_events(grid, named, records.meanings)
    if vague or not columns.has("event", "censored"):
        texts = [column for column in columns.candidates("event") if columns.content[column] == "text"]
        found = [column for column in texts + columns.spare("text") if holds_events(grid, column, records.meanings)]
        if not found and named is None and not columns.has("failed", "upper"):
            found = [column for column in columns.spare("text") if mentions_survivors(grid, column)]
        if found:
            columns.assign("event", found[0])
        elif named is not None and columns.words(named) == ["type"]:  # the type of part
            columns.assign("event", None)
    if not columns.has("time", "lower", "upper", "meter", "date", "installed"):
        numeric = [column for column in columns.spare_numbers() if not _is_mark(records, column)]
        if len(numeric) == 1:
            columns.assign("time", numeric[0])
        elif not numeric and named is not None and columns.content[named] == "number" and not _is_mark(records, named):
            columns.assign("time", named)  # a list of ages under the header `failures`
    if not columns.has("event", "censored", "upper", "failed") and "event" not in columns.chosen:
        for column in columns.spare("number", "text"):
            if _is_mark(records, column):
                header, giving = columns.header(column), records.advice.column
                raise grid.error(
                    f"may say which units failed. If 1 or yes means failed, use {giving('event', header)}; if it means "
                    f"still running, {giving('censored', header)}; if every unit failed, {giving('event', '')}",
                    None,
                    column,
                )


def _recognise_ends(records: Records) -> None:
    """A column of ends may be mostly empty, or mostly words such as `running`, or hold readings of a meter."""
    columns, start = records.columns, records.columns.find("installed")
    assert start is not None
    for role, words in END_WORDS.items():
        for column, holds in enumerate(columns.content):
            if columns.has(role) or column in columns.chosen.values() or not words.intersection(columns.words(column)):
                continue
            if columns.content[start] == "date":
                fits = holds == "empty" or (
                    holds == "text" and not np.isnat(records.grid.dates(column, lenient=True)).all()
                )
            else:
                fits = holds == "number" and not _is_mark(records, column)
            if fits:
                columns.assign(role, column)


def _drop_row_numbers(records: Records) -> None:
    """A column `n` or `number` that holds 1, 2, 3, … counts rows, not units."""
    column = records.columns.find("count")
    if column is not None and name_of(records.grid.headers[column], ROW_NUMBERS, "filler"):
        values = records.grid.numbers(column, lenient=True)
        if len(values) > 3 and (np.diff(np.sort(values)) == 1).all():
            records.columns.assign("count", None)


def _is_mark(records: Records, column: int) -> bool:
    labels = records.grid.take(np.arange(min(len(records.grid), 2000))).labels(column)[0]
    return len(labels) <= 6 and all(mark_of(label) is not None for label in labels if label)
