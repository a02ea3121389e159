"""The table of when each part was last renewed."""

import datetime
from collections.abc import Sequence

from formulations.core.errors import quote
from optim.reading.condition.named_rows import Settings, columns_for, named_table, rows_named
from optim.reading.vocabulary.headers import ITEM_HEADERS, SERVICE_DATE_HEADERS


def read_last_service(
    source: object, names: Sequence[str] | None, machine: str, start: datetime.date, settings: Settings
) -> tuple[dict[str, datetime.date], list[str]]:
    """Each name's date, and warnings. With no `names`, the one row is the machine's, whatever it is called."""
    grid = named_table(source, "last_service", SERVICE_DATE_HEADERS, settings)
    name_column, date_column = columns_for(grid, {"name": ITEM_HEADERS, "date": SERVICE_DATE_HEADERS})
    assert name_column is not None and date_column is not None
    warnings = [*grid.warnings, *grid.unused([name_column, date_column])]
    if names is not None:
        rows = rows_named(grid, name_column, names)
    elif len(grid) > 1:
        raise grid.error(
            f"has {len(grid):,} rows, but this plan has one job, so it needs one row, for {quote(machine)}"
        )
    else:
        names, rows, given = [machine], [0], str(grid.texts(name_column, required=True)[0])
        if given != machine:
            warnings.append(grid.remark(f"the date of {quote(given)} was taken as that of {quote(machine)}."))
    dates = grid.dates(date_column, required=True).astype("datetime64[D]").tolist()
    for row, date in enumerate(dates):
        if not isinstance(date, datetime.date):
            raise grid.error("must be a date such as 2024-01-31", row, date_column)
        if date > start:
            raise grid.error(f"{date} is after the start of the schedule, {start}", row, date_column)
    return {name: dates[row] for name, row in zip(names, rows, strict=True)}, warnings
