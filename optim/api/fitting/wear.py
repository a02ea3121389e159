"""`optim.fit_wear`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from formulations.reliability.fitting.wear_estimate import estimate_wear
from optim.api.fitting.results import WearFit
from optim.embedding.warning_filters import restores_warning_filters
from optim.reading.records.cells import Records, Rows
from optim.reading.records.headers import WEAR_ROLES
from optim.reading.records.opening import fit_groups, open_records, rows_by_group, source_of, whole_fit
from optim.reading.records.readings import WearTable, paths_of, read_wear_table


@restores_warning_filters
def fit_wear(
    readings: Any,
    *,
    by: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    events: Mapping[str, str] | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
) -> Any:
    """The drift and volatility of wear, as a WearFit or, by component or `by`, a mapping from each name to one.

    `readings` is a path, a data frame, a list of rows or a dict of columns. The other arguments are as for `fit_life`.
    """
    settings: dict[str, Any] = {"sheet": sheet, "encoding": encoding, "decimal": decimal, "dates": dates}
    records = open_records(readings, WEAR_ROLES, by, columns, events, unit, None, **settings)
    table = read_wear_table(records)
    column = records.columns.used.get("by", records.columns.used.get("component"))
    if column is None:
        return whole_fit(records, lambda: fit_rows(records, table, np.arange(len(records.grid))))
    groups = rows_by_group(*records.groups(column))
    source = source_of(records, "readings", table.unit)
    return fit_groups(records, column, groups, source, lambda rows: fit_rows(records, table, rows))


def fit_rows(records: Records, table: WearTable, rows: Rows) -> WearFit:
    readings, rows = paths_of(records, table, rows)
    found = estimate_wear(readings)
    firsts = rows[np.diff(readings.path, prepend=-1) != 0]
    column = records.columns.used.get("asset")
    assets = [""] * len(firsts) if column is None else records.grid.take(firsts).texts(column).tolist()
    return WearFit(
        found.drift,
        found.volatility,
        found.log_likelihood,
        found.intervals,
        found.interval_method,
        found.increments,
        found.same_drift_p_value,
        found.doubts,
        source_of(records, "readings", table.unit),
        readings,
        tuple(assets),
    )
