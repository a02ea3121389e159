"""`optim.fit_life`."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Unpack, overload

from formulations.core.errors import quote
from formulations.numerics.arrays import Indices
from formulations.reliability.evidence import CONFIDENCE
from formulations.reliability.fitting.doubts import Voice
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.options import FitOptions
from formulations.reliability.fitting.ranking import choose_life
from optim.api.fitting.groups import ReadingOptions, fit_each, fit_whole, source_of
from optim.api.fitting.results import GroupedFits, LifeFit, Source
from optim.embedding.warning_filters import restores_warning_filters
from optim.reading.records.layouts import read_lives
from optim.reading.records.lives import LifeRecords
from optim.reading.records.request import Request
from optim.reading.records.table import Records
from optim.reading.vocabulary.roles import FAILURE_MODES


class _LifeOptions(ReadingOptions, total=False):
    as_of: str | float | datetime.date | None
    since: str | float | datetime.date | None
    layout: str | None
    failures: object
    repair: str | None
    skip_bad_rows: bool
    shape: float | None
    at: float | Iterable[float] | None
    confidence: float


@overload
def fit_life(records: object, dist: str = ..., *, by: None = ..., **options: Unpack[_LifeOptions]) -> LifeFit: ...
@overload
def fit_life(records: object, dist: str = ..., *, by: str, **options: Unpack[_LifeOptions]) -> GroupedFits[LifeFit]: ...
@overload
def fit_life(
    records: object, dist: str = ..., *, by: str | None, **options: Unpack[_LifeOptions]
) -> LifeFit | GroupedFits[LifeFit]: ...
@restores_warning_filters
def fit_life(
    records: object,
    dist: str = "weibull",
    *,
    shape: float | None = None,
    at: float | Iterable[float] | None = None,
    confidence: float = CONFIDENCE,
    by: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    events: Mapping[str, str] | None = None,
    words: Mapping[str, str | None] | None = None,
    as_of: str | float | datetime.date | None = None,
    since: str | float | datetime.date | None = None,
    layout: str | None = None,
    failures: object = None,
    repair: str | None = None,
    skip_bad_rows: bool = False,
    unit: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
) -> LifeFit | GroupedFits[LifeFit]:
    """The maximum-likelihood lifetime, as a LifeFit or, with `by`, a mapping from each group's name to one.

    `records` is a path, a data frame, a list of rows or a dict of columns, holding ages, dates of installation and
    removal, or a log of events. `dist="best"` ranks five distributions by AICc. `columns` gives headers their roles, as
    in `{"time": "hours"}`, and `events` gives words their meanings, as in `{"ZM01": "failure"}`. `as_of` is when the
    records end. Lives from dates are in days unless `unit` says otherwise. `words` explains any other word, as
    in `{"Törns": "8 h"}`.

    `since` is when recording began. `layout` is `"cumulative"` for ages that run on within each asset, `"cycles"` for a
    row for each cycle, or `"ages"`. `failures` is a second table that says which replacements of a log were failures.
    With `repair="minimal"` a failure leaves the age as it was. `skip_bad_rows` leaves out rows that cannot be read.

    `dist` may also be `"weibull-3"`, with an age before which nothing fails, or `"mixture"`, of two Weibull
    populations. `shape` is a Weibull's known shape. `at` is an age, or several, at which to give the reliability, and
    `confidence` is the level of all intervals.
    """
    options = FitOptions(dist=dist, shape=shape, at=at, confidence=confidence)
    reading = (as_of, since, layout, failures, repair, skip_bad_rows, words)
    read = read_lives(records, Request(by, columns, events, unit, sheet, encoding, decimal, dates, *reading))
    table, source = read.records, source_of(read)
    if by is None:
        _warn_of_pooling(table)
        return fit_whole(table, lambda: fit_lives(read.lives, options, source))
    column = table.columns.used["by"]
    groups = read.groups(column)
    _warn_of_failure_modes(read, column, groups)
    return fit_each(table, column, groups, source, lambda rows: fit_lives(read.lives.take(rows), options, source))


def fit_lives(lives: Lives, options: FitOptions, source: Source, voice: Voice | None = None) -> LifeFit:
    chosen = choose_life(lives, options, voice or Voice(unit=source.unit))
    best = chosen.estimate
    return LifeFit(
        best.life,
        best.log_likelihood,
        best.aicc,
        best.intervals,
        best.interval_method,
        chosen.warnings,
        source,
        lives,
        chosen.ranking,
        best.model,
        options.confidence,
        best.at,
        chosen.verdict,
        chosen.trend,
        chosen.rivals,
    )


def _warn_of_pooling(records: Records) -> None:
    column = records.columns.likeliest("component")
    if column is not None and 1 < len(records.groups(column)[0]) < len(records.grid):
        records.note(f"All components were fitted as one. To fit each, use --by {quote(records.grid.headers[column])}.")


def _warn_of_failure_modes(read: LifeRecords, column: int, groups: Mapping[str, Indices]) -> None:
    advice = "To fit one mode of failure, mark the others as running: --column event=NAME --event WORD=running."
    if {read.lives.is_failure[rows].mean() for rows in groups.values() if len(rows)} == {0, 1}:
        read.records.note(
            "The groups separate the failures from the units still running, so the fitted lives are too short. "
            + advice
        )
    elif len(groups) > 1 and FAILURE_MODES.intersection(read.records.columns.words(column)):
        read.records.note(
            "If the groups are ways in which the same units can fail, the fitted lives are too short, since each fit "
            f"leaves out the units that something else ended first. {advice}"
        )
