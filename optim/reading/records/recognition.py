"""Giving roles to the columns of life records by what they hold, where their headers do not settle it."""

from itertools import permutations

import numpy as np

from optim.reading.records.clock import Clock, recognise_years
from optim.reading.records.events import holds_events, is_mark, mentions_survivors
from optim.reading.records.legends import legend_of
from optim.reading.records.shapes import numbers_rows, recognise_shapes
from optim.reading.records.table import Doubt, Records
from optim.reading.vocabulary.events import Event, meaning_of
from optim.reading.vocabulary.headers import name_of
from optim.reading.vocabulary.phrases import sorts_in
from optim.reading.vocabulary.roles import END_WORDS, ROW_NUMBERS, UNRELATED
from optim.reading.vocabulary.words import truth_of

_SHORTEST_LIFE = 60  # days; two dates that are closer may be those of one job


def recognise_columns(records: Records) -> None:
    columns, grid = records.columns, records.grid
    recognise_years(records)
    _drop_row_numbers(records)
    _recognise_headers_of_marks(records)
    if records.request.choice("layout") in (None, "ages", "inspections") and records.request.failures is None:
        recognise_shapes(records)
        _recognise_running_total(records)
    if columns.has("failure_ages", "running_ages", "inspected"):
        return
    _recognise_two_dates(records)
    if columns.has("installed"):
        _recognise_ends(records)
    named = columns.find("event")
    vague = named is not None and columns.content[named] == "text" and not holds_events(grid, named, records.meanings)
    if vague or not columns.has("event", "censored"):
        texts = [column for column in columns.candidates("event") if columns.content[column] == "text"]
        found = [column for column in texts + columns.spare("text") if holds_events(grid, column, records.meanings)]
        if not found and records.meanings:  # codes that are numbers
            found = [column for column in columns.spare("number") if holds_events(grid, column, records.meanings)]
        if not found and named is None and not columns.has("failed", "upper"):
            found = [column for column in columns.spare("text") if mentions_survivors(grid, column)]
        if found:
            columns.assign("event", found[0])
        elif named is not None and columns.words(named) == ["type"]:  # the type of part
            columns.assign("event", None)
    _recognise_lone_date(records)
    if not columns.has("time", "lower", "upper", "meter", "date", "installed"):
        numeric = [column for column in columns.spare_numbers() if not is_mark(records, column)]
        numeric = [column for column in numeric if not numbers_rows(records, column)]
        if len(numeric) == 1:
            columns.assign("time", numeric[0])
        elif not numeric and named is not None and columns.content[named] == "number" and not is_mark(records, named):
            columns.assign("time", named)  # a list of ages under the header `failures`
    settled = "event" in columns.chosen or records.request.failures is not None
    if not columns.has("event", "censored", "upper", "failed") and not settled:
        for column in columns.spare("number", "text"):
            if is_mark(records, column) and not _is_setting(records, column):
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
                fits = holds == "number" and not is_mark(records, column)
            if fits:
                columns.assign(role, column)


def _drop_row_numbers(records: Records) -> None:
    """A column `n` or `number` that holds 1, 2, 3, … counts rows, not units."""
    column = records.columns.likeliest("count")
    if column is not None and name_of(records.grid.headers[column], ROW_NUMBERS, "filler"):
        values = records.grid.numbers(column, lenient=True)
        if len(values) > 3 and (np.diff(np.sort(values)) == 1).all() and not 1 < values.min() < 20:
            records.columns.dismiss(column)


def _recognise_headers_of_marks(records: Records) -> None:
    """A header may explain its marks, or turn round the word that gave it a role, as `not failed` does."""
    columns, grid = records.columns, records.grid
    for column in columns.candidates("event") + columns.candidates("censored"):
        phrase = grid.keys[column].replace("_", " ")
        if "not" not in sorts_in(phrase) or any(map(truth_of, phrase.split())):  # as in `failed yes/no`
            continue
        role = {Event.RUNNING: "censored", Event.FAILURE: "event"}.get(meaning_of(phrase))
        if role is not None and columns.likeliest(role) in (None, column):
            columns.assign(role, column)
        elif is_mark(records, column) and not legend_of(grid.headers[column]):
            columns.dismiss(column)  # and so it is asked about
    if not columns.has("event", "censored"):
        for column in columns.spare("number", "text"):
            if Event.FAILURE in legend_of(grid.headers[column]).values():
                columns.assign("event", column)


def _recognise_running_total(records: Records) -> None:
    """`Cumulative hours` is a meter, but `cumulative failures` counts units."""
    columns = records.columns
    for column in columns.candidates("meter"):
        if columns.has("time") and not columns.unit_label(column) and "failures" in columns.words(column):
            columns.assign("event" if columns.has("censored") else "count", column)


def _recognise_two_dates(records: Records) -> None:
    """Where the only two dates of each row are far apart and in order, they may be the start and end of a life."""
    columns = records.columns
    dated = [column for column, holds in enumerate(columns.content) if holds == "date"]
    if len(dated) != 2 or columns.has("installed", "time", "meter") or columns.given("date"):
        return
    if records.request.failures is not None or UNRELATED.intersection(
        columns.words(dated[0]) + columns.words(dated[1])
    ):
        return
    days = {column: Clock(records, column, True).rough_days() for column in dated}
    for start, end in permutations(dated):
        spans = (days[end] - days[start])[~np.isnan(days[end] + days[start])]
        if (
            start in columns.chosen.values()
            or not len(spans)
            or (spans < 0).any()
            or np.median(spans) <= _SHORTEST_LIFE
        ):
            continue
        giving = records.advice.column
        if end in (columns.likeliest("failed"), columns.likeliest("removed")):
            columns.assign("installed", start)
            records.note(
                f"The column {columns.header(start)} was taken as when each part went in. If it is not, name that "
                f"column with {giving('installed')}."
            )
            return
        text = (
            f"columns {columns.names([start, end])} may say when each part went in and came out. If so, use "
            f"{giving('installed', columns.header(start))} and {giving('removed', columns.header(end))}"
        )
        if columns.is_tied("date") or not (columns.has("event", "censored") or columns.spare("text")):
            raise records.grid.error(f"the {text}; if the rows are a log of jobs, name its date with {giving('date')}")
        records.doubts.append(Doubt(f"The {text}.", {"installed": start, "removed": end}))


def _recognise_lone_date(records: Records) -> None:
    """The only date of a list of jobs says when each was done, though its header may be `start` or `replaced on`."""
    columns = records.columns
    dated = [column for column, holds in enumerate(columns.content) if holds == "date"]
    if len(dated) != 1 or columns.has("date") or dated[0] in columns.chosen.values():
        return
    if records.request.failures is None:
        ends = {columns.likeliest(role) for role in ("failed", "removed", "time", "meter")} - {None, dated[0]}
        if ends or dated[0] == columns.likeliest("failed"):
            return
        asset = columns.likeliest("asset")
        repeats = asset is not None and len(records.grid.labels(asset)[0]) < len(records.grid) / 2
        if columns.has("installed") and not repeats and "start" not in columns.words(dated[0]):
            return
    columns.assign("date", dated[0])


def _is_setting(records: Records, column: int) -> bool:
    """In a row for each cycle, a column of marks that never changes is no status."""
    return records.request.choice("layout") == "cycles" and len(records.grid.labels(column)[0]) == 1
