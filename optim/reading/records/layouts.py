"""Telling the layouts of life records apart: ages, dates of installation and removal, or a log of events."""

import numpy as np

from optim.reading.records.ages import is_life_table, outcomes
from optim.reading.records.events import holds_events, mentions_survivors
from optim.reading.records.table import Records
from optim.reading.vocabulary.events import Event, truth_of
from optim.reading.vocabulary.roles import SURELY_AGES, UNRELATED
from optim.reading.vocabulary.units import unit_in

# A meter rises at every event. Ages rise this many times in a row once in about thirty files.
_TELLING_RISES = 4


def layout_of(records: Records) -> str:
    """`ages`, `spans` or, for a log, the role of the column that times it: `date` or `meter`."""
    _recognise_by_content(records)
    columns, advice = records.columns, records.advice
    has, chosen = columns.has, {role for role, column in columns.chosen.items() if column is not None}
    for layout, roles in (("ages", "time lower upper"), ("meter", "meter"), ("spans", "installed"), ("date", "date")):
        if chosen.intersection(roles.split()):
            if layout == "date" and has("installed"):
                break
            return layout
    has_outcome = has("event") or has("censored")
    if has("lower") and has("upper"):
        return "ages"
    if has("installed") and not (has("time") and has_outcome and _in_wanted_unit(records, "time")):
        if not has("failed") and not has("removed"):
            columns.assign("removed", columns.find("date") if has("date") else columns.find("time"))
        return "spans"
    may_be_log = has_outcome and not has("installed") and not has("entry") and not is_life_table(records)
    if may_be_log and (clock := _clock_of_log(records)):
        return clock
    if not has("time") and (meter := columns.find("meter")) is not None:
        columns.assign("time", meter)
        if has_outcome and not has("asset") and not has("count") and columns.words(meter) != ["mileage"]:
            header = columns.header(meter)
            records.note(
                f"The column {header} was taken as ages. For one asset's log, use {advice.column('meter', header)}."
            )
    if not has("time") and (has("date") or has("failed")):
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
    if time is not None and not installs and "_".join(columns.words(time)) in SURELY_AGES.split():
        return None
    if not columns.has("date") and not columns.has("time") and not columns.has("meter"):
        columns.assign("date", columns.find("failed"))
    asset = columns.find("asset") if columns.has("asset") else columns.find("component")
    repeats = asset is not None and len(records.grid.labels(asset)[0]) < len(records.grid)
    counter = columns.find("meter") if columns.has("meter") else time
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
    if vague or not (columns.has("event") or columns.has("censored")):
        found = [column for column in columns.others("event", "text") if holds_events(grid, column, records.meanings)]
        if not found and named is None and not columns.has("failed") and not columns.has("upper"):
            found = [column for column in columns.spare("text") if mentions_survivors(grid, column)]
        if found:
            columns.assign("event", found[0])
        elif named is not None and columns.words(named) == ["type"]:  # the type of part
            columns.assign("event", None)
    if not any(map(columns.has, ("time", "lower", "upper", "meter", "date", "installed"))):
        numeric = [
            column
            for column in columns.spare("number")
            if not _is_mark(records, column) and not UNRELATED.intersection(columns.words(column))
        ]
        if len(numeric) == 1:
            columns.assign("time", numeric[0])
        elif not numeric and named is not None and columns.content[named] == "number" and not _is_mark(records, named):
            columns.assign("time", named)  # a list of ages under the header `failures`
    if not any(map(columns.has, ("event", "censored", "upper", "failed"))) and "event" not in columns.chosen:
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
    for role, words in (("failed", {"failed", "failure"}), ("removed", {"removed", "removal", "replaced", "end"})):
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
    if column is not None and records.columns.words(column) in (["n"], ["num"], ["number"], ["units"]):
        values = records.grid.numbers(column, lenient=True)
        if len(values) > 3 and (np.diff(np.sort(values)) == 1).all():
            records.columns.assign("count", None)


def _is_mark(records: Records, column: int) -> bool:
    labels = records.grid.take(np.arange(min(len(records.grid), 2000))).labels(column)[0]
    return len(labels) <= 6 and all(truth_of(label) is not None for label in labels if label)
