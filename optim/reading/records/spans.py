"""Lives from a table with a row for each part: when it was installed, and when it failed or was removed."""

import numpy as np

from formulations.core.errors import quote
from formulations.numerics.arrays import Floats, Mask
from formulations.reliability.fitting.lives import Lives
from optim.reading.records.events import outcomes, warn_of_bare_replacements
from optim.reading.records.lives import LifeRecords, checked
from optim.reading.records.table import Records
from optim.reading.tables import Grid
from optim.reading.vocabulary.events import FAILED, Event, meaning_of


def from_spans(records: Records) -> LifeRecords:
    columns, as_of = records.columns, records.advice.as_of
    clock = columns.require("installed")
    ends = columns.each("failed", "removed")
    dated = columns.content[clock] != "number" or any(columns.content[column] == "date" for column in ends)
    if not dated and not columns.unit_label(clock) and _may_be_serial_dates(records.grid, clock):
        # A meter would need a reading for every part, so one with no end shows that these numbers are dates.
        dated = bool(np.all([records.grid.blank(column) for column in ends], axis=0).any())
        if dated:
            records.note("The numbers for installation and removal were taken as dates, not as readings.")
    conversion = records.conversion(clock, dated)
    start = records.moments(clock, dated, required=True)
    failed_at, removed_at = _ends(records, "failed", dated), _ends(records, "removed", dated)
    end = np.fmin(failed_at, removed_at)
    records.refuse(end < start, "ends before it was installed", clock)
    records.refuse(removed_at < failed_at, "was removed before it failed", columns.used.get("removed"))
    failed, left = _failures(records, ~np.isnan(failed_at), ~np.isnan(end))
    running = np.isnan(end)
    last = records.end_of_records(clock, dated)
    if last is None:
        last = float(np.nanmax([start, failed_at, removed_at]))
        if not dated:
            records.refuse(running, "has no reading at its end; give the present reading, and mark it as running")
        if running.any():
            records.assume_end(last)
    records.warn((end > last) & (start <= last), f"ended after {as_of}, so was counted as running then")
    records.warn(start > last, f"installed after {as_of}, so left out", left_out=True)
    failed &= end <= last
    age = np.maximum(np.fmin(end, last) - start, 0) * conversion.factor
    entry = np.zeros(len(age))
    if (column := columns.use("entry")) is not None:
        since = records.moments(column, True) - start if columns.content[column] == "date" else None
        entry = np.nan_to_num(records.ages(column) if since is None else np.maximum(since, 0) * conversion.factor)
    count = np.where(start < last, 1, failed) * records.counts(columns.use("count"))
    lower, upper = np.where(failed & left, 0.0, age), np.where(failed, age, np.inf)
    return checked(records, "installations", Lives(lower, upper, entry, count), np.arange(len(age)), conversion.unit)


def _may_be_serial_dates(grid: Grid, column: int) -> bool:
    """Whether a column of numbers could be dates as a spreadsheet counts them, or written like 20240131."""
    return bool((np.isnat(grid.dates(column, lenient=True)) == grid.blank(column)).all())


def _ends(records: Records, role: str, dated: bool) -> Floats:
    """NaN where the cell is empty or says something like `still running`."""
    column = records.columns.use(role)
    if column is None:
        return np.full(len(records.grid), np.nan)
    ends = records.moments(column, dated, lenient=True)
    if (unread := np.isnan(ends) & ~records.grid.blank(column)).any():
        texts = records.grid.texts(column)
        fine = [text for text in set(texts[unread].tolist()) if meaning_of(text) in (Event.RUNNING, Event.BLANK)]
        expected = "a date" if dated else "a number"
        records.refuse(
            unread & ~np.isin(texts, fine),
            lambda row: f"must be {expected} or empty, not {quote(str(texts[row]))}",
            column,
        )
    return ends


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
