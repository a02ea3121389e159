"""Lives from a table with a row for each part: when it was installed, and when it failed or was removed."""

from dataclasses import replace

import numpy as np

from formulations.numerics.arrays import Floats, Mask
from formulations.reliability.fitting.lives import Lives
from optim.reading.records.clock import YEAR, Clock, is_no_end
from optim.reading.records.entries import entries_of
from optim.reading.records.events import outcomes, warn_of_bare_replacements
from optim.reading.records.history import Entries, Names
from optim.reading.records.lives import LifeRecords, checked
from optim.reading.records.logs import from_log
from optim.reading.records.table import Records
from optim.reading.tables import Grid
from optim.reading.vocabulary.events import FAILED, Event, meaning_of

_LONGEST_JOB = 14  # days


def from_spans(records: Records) -> LifeRecords:
    columns, as_of = records.columns, records.advice.as_of
    clock = _clock(records)
    conversion = clock.conversion()
    start = clock.moments(required=True)
    failed_at, removed_at = _ends(clock, "failed"), _ends(clock, "removed")
    for role, ends in (("failed", failed_at), ("removed", removed_at)):
        clock.put_in_order(start, ends, columns.used.get(role))
    end = np.fmin(failed_at, removed_at)
    records.refuse(end < start, "ends before it was installed", clock.column)
    records.refuse(removed_at < failed_at, "was removed before it failed", columns.used.get("removed"))
    failed, left = _failures(records, ~np.isnan(failed_at), ~np.isnan(end))
    running = np.isnan(end)
    if clock.dated and not columns.given("installed"):
        _refuse_jobs(clock, start, end)
    if records.request.as_log and columns.has("asset") and not columns.has("entry", "count") and not left.any():
        return _as_log(clock, start, end, failed)
    last = clock.setting("as_of")
    if last is None:
        last = float(np.nanmax([start, failed_at, removed_at]))
        if not clock.dated:
            records.refuse(running, "has no reading at its end; give the present reading, and mark it as running")
        if running.any():
            clock.assume_end(last)
    records.warn((end > last) & (start <= last), f"ended after {as_of}, so was counted as running then")
    records.warn(start > last, f"installed after {as_of}, so left out", left_out=True)
    failed &= end <= last
    age = np.maximum(np.fmin(end, last) - start, 0) * conversion.factor
    entry = np.zeros(len(age))
    if (column := columns.use("entry")) is not None:
        since = Clock(records, column, True).moments() - start if columns.content[column] == "date" else None
        entry = np.nan_to_num(records.ages(column) if since is None else np.maximum(since, 0) * conversion.factor)
    brand_new = running & (start == last)
    count = np.where(start < last, 1, failed | brand_new) * records.counts(columns.use("count"))
    if (began := clock.setting("since")) is not None:
        entry = np.maximum(entry, (began - start) * conversion.factor)
        earlier = clock.before_recording(began, np.fmin(end, last), failed)
        count = np.where(earlier, 0, count)
    lower, upper = np.where(failed & left, 0.0, age), np.where(failed, age, np.inf)
    if clock.in_years:
        same_year = (upper == 0) & (count > 0)
        records.warn(same_year, "failed in the year of its installation, so at some age below one year")
        upper = np.where(same_year, YEAR * conversion.factor, upper)
    lives = Lives(lower, upper, entry, count)
    return checked(records, "installations", lives, np.arange(len(age)), conversion.unit, brand_new)


def _as_log(clock: Clock, start: Floats, end: Floats, failed: Mask) -> LifeRecords:
    """Each row is an installation and, if it has an end, a failure or a preventive removal that empties the place."""
    records, size = clock.records, len(start)
    went_in = entries_of(clock, np.full(size, Event.INSTALLATION, dtype=np.int8), start, np.ones(size))
    place = went_in.places()
    order = np.lexsort((end, start, place))
    overlaps = np.zeros(size, dtype=bool)
    overlaps[order[1:]] = (np.diff(place[order]) == 0) & ~(end[order][:-1] <= start[order][1:])
    records.refuse(
        overlaps,
        "went in while another part was in its place. If an asset has several of them, name the column that tells "
        f"them apart with {records.advice.column('position')}",
        clock.column,
    )
    ended = np.flatnonzero(~np.isnan(end))
    rows, why = np.tile(ended, 2), np.where(failed[ended], Event.FAILURE, Event.PREVENTIVE)
    events = np.append(why, np.full(len(ended), Event.RETIRED)).astype(np.int8)
    names = {role: Names(labels, index[rows]) for role, (labels, index) in went_in.names.items()}
    came_out = Entries(names, end[rows], events, np.ones(len(rows)), rows, went_in.day[rows])
    return from_log(clock, went_in.joined(came_out), "installations")


def _clock(records: Records) -> Clock:
    columns = records.columns
    column, ends = columns.require("installed"), columns.each("failed", "removed")
    dated = columns.content[column] != "number" or any(columns.content[end] == "date" for end in ends)
    if not dated and not columns.unit_label(column) and _may_be_serial_dates(records.grid, column):
        # A meter would need a reading for every part, so one with no end shows that these numbers are dates.
        dated = bool(np.all([records.grid.blank(end) for end in ends], axis=0).any())
        if dated:
            records.note("The numbers for installation and removal were taken as dates, not as readings.")
    return Clock(records, column, dated)


def _refuse_jobs(clock: Clock, start: Floats, end: Floats) -> None:
    """Work orders have a start and an end too, but what lies between them is a repair and not a life."""
    records, columns = clock.records, clock.records.columns
    if meaning_of(" ".join(set(columns.words(clock.column)) - {"start", "started"})) == Event.INSTALLATION:
        return
    column = columns.likeliest("asset")
    asset = np.zeros(len(start), dtype=np.intp) if column is None else records.grid.labels(column)[1]
    order = np.lexsort((start, asset))
    follows = (np.diff(asset[order]) == 0) & ~np.isnan(end[order][:-1])
    waits, spans = (start[order][1:] - end[order][:-1])[follows], (end - start)[order][:-1][follows]
    if len(waits) >= 4 and np.median(waits) > 10 * np.median(spans) and np.median(spans) < _LONGEST_JOB:
        header, giving = columns.header(clock.column), records.advice.column
        raise records.grid.error(
            f"in days, a typical row lasts {np.median(spans):.3g} and the asset's next starts {np.median(waits):.3g} "
            f"later. If the rows are jobs or stoppages, read them as a log with {giving('date', header)}; if they are "
            f"the lives of parts, use {giving('installed', header)}",
            None,
            clock.column,
        )


def _may_be_serial_dates(grid: Grid, column: int) -> bool:
    """Whether a column of numbers could be dates as a spreadsheet counts them, or written like 20240131."""
    return bool((np.isnat(grid.dates(column, lenient=True)) == grid.blank(column)).all())


def _ends(clock: Clock, role: str) -> Floats:
    """NaN where the cell is empty or says something like `still running`."""
    records = clock.records
    if (column := records.columns.use(role)) is None:
        return np.full(len(records.grid), np.nan)
    own = replace(clock, column=column)
    ends = own.lenient()
    unread = (np.isnan(ends) | ((ends == -1) & (not clock.dated))) & ~records.grid.blank(column)
    still_open = records.saying(column, unread, is_no_end)
    return own.moments(apart=still_open if still_open.any() else None)


def _failures(records: Records, has_failure: Mask, has_end: Mask) -> tuple[Mask, Mask]:
    """Which lives ended in failure, and which of those were only found failed."""
    events, never = outcomes(records), np.zeros(len(has_end), dtype=bool)
    if events is None:
        if "failed" in records.columns.used or "removed" not in records.columns.used:
            return has_failure, never
        if "event" not in records.columns.chosen:
            records.note(
                "No column says why parts were removed, so every removal was taken as a failure. "
                "If some were preventive, add a column 'event' that says which."
            )
        return has_end.copy(), never
    column = records.columns.first("event", "censored")
    said = np.isin(events, FAILED)
    records.refuse(said & ~has_end, "is marked as failed, but does not say when", column)
    denied = has_failure & np.isin(events, (Event.RUNNING, Event.PREVENTIVE))
    records.warn(denied, "marked as not failed, so the date of failure was taken as the end of observation")
    unexplained = has_end & ~has_failure
    if "failed" not in records.columns.used:
        records.refuse(
            unexplained & (events == Event.BLANK), "is empty, so it is not known whether this failed", column
        )
        warn_of_bare_replacements(records, unexplained & (events == Event.REPLACEMENT))
    return said | (has_failure & ~denied), events == Event.LEFT
