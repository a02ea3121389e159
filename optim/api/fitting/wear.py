"""`optim.fit_wear`."""

from collections.abc import Mapping
from typing import Unpack, overload

from formulations.numerics.arrays import Indices
from formulations.reliability.fitting.wear_estimate import estimate_wear
from optim.api.fitting.groups import ReadingOptions, fit_each, fit_whole, source_of
from optim.api.fitting.results import GroupedFits, WearFit
from optim.embedding.warning_filters import restores_warning_filters
from optim.reading.records.request import Request
from optim.reading.records.wear import read_wear


@overload
def fit_wear(readings: object, *, by: str, **options: Unpack[ReadingOptions]) -> GroupedFits[WearFit]: ...
@overload
def fit_wear(
    readings: object, *, by: str | None = ..., **options: Unpack[ReadingOptions]
) -> WearFit | GroupedFits[WearFit]: ...
@restores_warning_filters
def fit_wear(
    readings: object,
    *,
    by: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    events: Mapping[str, str] | None = None,
    words: Mapping[str, str | None] | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
) -> WearFit | GroupedFits[WearFit]:
    """The drift and volatility of wear, as a WearFit or, by component or `by`, a mapping from each name to one.

    `readings` is a path, a data frame, a list of rows or a dict of columns. The other arguments are as for `fit_life`.
    """
    read = read_wear(readings, Request(by, columns, events, unit, sheet, encoding, decimal, dates, words=words))
    table, source = read.records, source_of(read)

    def fit(rows: Indices | None = None) -> WearFit:
        paths, assets = read.paths(rows)
        return WearFit(**vars(estimate_wear(paths)), source=source, observations=paths, assets=assets)

    column = table.columns.used.get("by", table.columns.used.get("component"))
    return fit_whole(table, fit) if column is None else fit_each(table, column, read.groups(column), source, fit)
