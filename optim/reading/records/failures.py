"""A second table that lists the failures, beside a log of replacements."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from formulations.core.errors import InputError, listed, quote
from formulations.numerics.arrays import Floats, Indices
from optim.reading.records.clock import Clock, recognise_years
from optim.reading.records.history import Entries, Names
from optim.reading.records.opening import open_grid, read_good_rows, records_of
from optim.reading.records.roles import RECORD_ROLES
from optim.reading.records.table import PLACE_ROLES, Records, name_key
from optim.reading.tables import Grid
from optim.reading.vocabulary.events import Event

_SAMPLE = 5000


def open_failures(log: Records) -> Grid:
    try:
        return open_grid(log.request.failures, RECORD_ROLES, replace(log.request, sheet=None))
    except InputError as error:
        raise (error if error.place else error.under("failures")) from None


def recognise_shared_names(log: Records, failures: Grid) -> None:
    """A column of the log whose names the failures repeat says which asset or part failed, whatever its header."""
    columns = log.columns
    missing = [role for role in ("asset", "component") if not columns.has(role) and role not in columns.chosen]
    if not missing:
        return
    known = columns.each(*PLACE_ROLES)
    taken = {_holding_names(log, column, failures, set()) for column in known}
    by = [columns.used["by"]] if "by" in columns.used and columns.used["by"] not in known else []
    shared = [
        column
        for column in [*by, *columns.spare("text"), *columns.spare_numbers()]
        if _splits(log, known, column) and _holding_names(log, column, failures, taken) is not None
    ]
    if by and by[0] in shared and missing == ["component"]:
        shared = by
    if len(shared) > len(missing):
        raise log.grid.error(
            f"the table of failures also has the names in the columns {columns.names(shared)}; say which gives the "
            f"{' and the '.join(missing)}, as in {log.advice.column(missing[-1])}"
        )
    shared.sort(key=lambda column: (column in by, -len(log.groups(column)[0])))  # more assets than kinds of part
    for role, column in zip(missing, shared, strict=False):
        columns.assign(role, column)


def with_failures(clock: Clock, entries: Entries, failures: Grid) -> Entries:
    """A failure on the day of a renewal of the same part is that renewal. Any other renews the part on its own."""
    log = clock.records
    try:
        table, more = read_good_rows(failures, log.request, lambda grid: _read(clock, entries, grid))
    except InputError as error:
        raise (error if error.place else error.under("failures")) from None
    joined, rows = entries.joined(more), len(entries.row)
    by_reading = not clock.dated and np.isnan(more.day).all()
    day = joined.moment if by_reading else np.floor(joined.moment if clock.dated else joined.day)
    match = _matches(joined.places(), day, np.flatnonzero(~np.isin(entries.event, (Event.BLANK, Event.RUNNING))), rows)
    alone = match < 0
    if (unplaced := alone & np.isnan(more.moment)).any():
        cause = "matches no replacement in the log, and has no meter reading of its own"
        raise table.grid.error(cause, int(np.argmax(unplaced)))
    table.warn(alone, "no replacement in the log matches this failure, which was taken to renew the part itself")
    joined.row[rows:], joined.moment[rows:] = match, np.where(alone, more.moment, entries.moment[match])
    # A failure that both tables give is one failure.
    joined.number[match[~alone]] = 0
    for warning in table.warnings(naming_file=True):
        log.note(warning if table.grid.source else f"In the failures: {warning}")
    return joined


def _matches(place: Indices, day: Floats, renewals: Indices, rows: int) -> Indices:
    """For each entry from `rows` on, the first of the `renewals` with its place and day, or -1."""
    days, index = np.unique(day, return_inverse=True)
    key = place * len(days) + index
    known, first = np.unique(key[renewals], return_index=True)
    if not len(known):
        return np.full(len(key) - rows, -1)
    at = np.minimum(np.searchsorted(known, key[rows:]), len(known) - 1)
    return np.where((known[at] == key[rows:]) & ~np.isnan(day[rows:]), renewals[first[at]], -1)


def _read(clock: Clock, entries: Entries, grid: Grid) -> tuple[Records, Entries]:
    log, size = clock.records, len(grid)
    given = log.request.columns if isinstance(log.request.columns, Mapping) else {}
    shared = {role: header for role, header in given.items() if header and header in grid.headers}
    table = records_of(grid, RECORD_ROLES, replace(log.request, columns=shared, by=None))
    recognise_years(table)
    columns, names = table.columns, {}
    for role, (labels, _) in entries.names.items():
        columns.used[role] = _counterpart(log, role, table)
        names[role] = _in_terms_of(labels, table, role)
    day, meter = np.full((2, size), np.nan)
    if clock.dated or "date" in log.columns.used:
        dates = [column for column, holds in enumerate(columns.content) if holds == "date"]
        # Dates that a spreadsheet left as numbers are known by the log's header.
        dates = dates or [
            column for column, key in enumerate(grid.keys) if key == log.grid.keys[log.columns.used["date"]]
        ]
        if len(dates) > 1 and not columns.given("date") and not columns.has("failed"):
            dates = [_date_of_replacement(clock, entries, table, names, dates)]
        columns.assign("date", dates[0] if len(dates) == 1 else columns.first("failed", "date"))
        if clock.dated or columns.has("date"):
            day = Clock(table, columns.require("date"), True).moments(required=True)
    if not clock.dated:
        columns.assign("meter", columns.first("meter", "time"))
        if columns.has("meter") or np.isnan(day).all():
            column = columns.require("meter")
            meter = table.numbers(column) * table.conversion(column, unit=log.columns.unit_label(clock.column)).factor
    events = np.full(size, Event.FAILURE, dtype=np.int8)
    return table, Entries(names, day if clock.dated else meter, events, np.ones(size), np.full(size, -1), day)


def _date_of_replacement(
    clock: Clock, entries: Entries, table: Records, names: dict[str, Names], dates: list[int]
) -> int:
    """Of dates such as `reported` and `closed`, the one on which the log has the most replacements."""
    own, rows = np.floor(entries.moment if clock.dated else entries.day), len(entries.row)
    place = entries.joined(entries._replace(names=names, row=np.full(len(table.grid), -1))).places()

    def matches(column: int) -> int:
        day = np.append(own, np.floor(Clock(table, column, True).lenient()))
        return int((_matches(place, day, np.arange(rows), rows) >= 0).sum())

    best = max(dates, key=matches)
    table.note(f"Failures were dated by the column {table.columns.header(best)}, which matches the log best.")
    return best


def _counterpart(log: Records, role: str, table: Records) -> int:
    column = log.columns.used[role]
    found = table.columns.chosen.get(role)
    if found is None:
        found = _holding_names(log, column, table.grid, set(table.columns.used.values()), table.columns.likeliest(role))
    if found is None and (found := table.columns.likeliest(role)) is not None:
        theirs, ours = table.groups(found)[0], log.groups(column)[0]
        if not set(map(_match_key, theirs)) & set(map(_match_key, ours)):
            found = None
    if found is None:
        raise table.grid.error(
            f"no column has the names that the log gives under {log.columns.header(column)}, such as "
            f"{listed(map(quote, log.groups(column)[0]), 3)}, so it is not known which {role} failed"
        )
    return found


def _holding_names(
    log: Records, column: int, failures: Grid, taken: set[int | None] | set[int], named_alike: int | None = None
) -> int | None:
    """The column of the failures in which most rows have one of the names in this column of the log."""
    known, sample = (
        set(map(_match_key, log.groups(column)[0])) - {""},
        failures.take(np.arange(min(len(failures), _SAMPLE))),
    )
    ranks = {}
    for other in set(range(len(failures.headers))) - taken:
        labels, places = sample.labels(other)
        if (share := np.array([_match_key(label) in known for label in labels])[places].mean()) > 0.5:
            ranks[other] = (failures.keys[other] == log.grid.keys[column], other == named_alike, share, len(labels))
    return max(ranks, key=ranks.__getitem__, default=None)


def _in_terms_of(known: list[str], table: Records, role: str) -> Names:
    """The failures' names as positions among the log's, with any new ones after those."""
    column = table.columns.used[role]
    labels, places = table.names(role, column)
    position = {_match_key(label): index for index, label in enumerate(known)}
    exact = {name_key(label): index for index, label in enumerate(known)}
    new = [label for label in labels if _match_key(label) not in position]
    position |= {_match_key(label): index for index, label in enumerate(new, len(known))}
    index = np.array([exact.get(name_key(label), position[_match_key(label)]) for label in labels])[places]
    table.warn(index >= len(known), f"the log has no {role} {listed(map(quote, new), 4)}; check the spelling")
    return Names([*known, *new], index)


def _match_key(name: str) -> str:
    """One export may pad a number with zeros, and another end it in `.0`."""
    number = re.fullmatch(r"0*([0-9]+)(?:[.,]0)?", key := name_key(name))
    return number[1] if number else key


def _splits(log: Records, known: list[int], column: int) -> bool:
    """Whether a column has names that repeat, and tells apart rows that the `known` columns do not."""
    sample = log.grid.take(np.arange(min(len(log.grid), _SAMPLE)))
    own, others = sample.labels(column)[1], [sample.labels(other)[1] for other in known]
    places = len(np.unique(others, axis=1).T) if others else 1
    return own.max() + 1 < len(own) and len(np.unique([own, *others], axis=1).T) > places
