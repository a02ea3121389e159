"""What fitting lives and fitting wear share: opening the records, and fitting them group by group."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from formulations.core.errors import InputError, quote
from formulations.core.fields import as_text
from formulations.reliability.fitting.maximum import NoMaximum
from optim.api.fitting.results import Fit, GroupedFits, Source
from optim.reading.records.cells import Records, Rows
from optim.reading.records.columns import Columns, column_named
from optim.reading.records.events import read_meanings
from optim.reading.records.headers import Role
from optim.reading.tables.opening import read_table
from optim.reading.vocabulary.units import UNITS

MAX_GROUPS = 1000
UNNAMED = "(blank)"


def open_records(
    table: Any,
    roles: Sequence[Role],
    by: Any,
    columns: Any,
    events: Any,
    unit: Any,
    as_of: Any,
    folder: Path = Path(),
    **settings: Any,
) -> Records:
    if (isinstance(table, list | tuple) and table and isinstance(table[0], Real)) or getattr(table, "ndim", 0) == 1:
        table = {"time": table}
    expected = [name for role in roles for name in role.names.split()] + [unit.name for unit in UNITS.values()]
    expected += [str(header) for header in columns.values() if header] if isinstance(columns, Mapping) else []
    grid = read_table(table, folder, expected=expected, **settings)
    if not len(grid):
        raise grid.error("has no rows")
    unit = "" if unit is None else text_of(unit, "unit")
    found = Columns(grid, roles, columns, unit)
    if by is not None:
        found.chosen["by"] = found.used["by"] = column_named(grid, text_of(by, "by"))
    return Records(found, read_meanings(events), unit, as_of, list(grid.warnings))


def text_of(value: Any, key: str) -> str:
    try:
        return as_text(value).strip()
    except InputError as error:
        raise error.under(key) from None


def source_of(records: Records, layout: str, unit: str) -> Source:
    return Source(str(records.grid.source), layout, records.columns.described(), unit)


def whole_fit(records: Records, fit: Callable[[], Fit]) -> Fit:
    """The fit of all the records, with the warnings from reading them."""
    try:
        found: Fit = fit()
    except NoMaximum as error:
        raise refusal(records, error) from None
    return dataclasses.replace(found, warnings=(*reading_warnings(records), *found.warnings))


def reading_warnings(records: Records) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*records.warnings, *records.grid.unused(set(records.columns.used.values()))]))


def rows_by_group(names: list[str], places: Rows) -> dict[str, Rows]:
    order = np.argsort(places, kind="stable")
    parts = np.split(order, np.searchsorted(places[order], np.arange(1, len(names))))
    return {name or UNNAMED: rows for name, rows in zip(names, parts, strict=True) if name or len(rows)}


def fit_groups(
    records: Records, column: int, groups: Mapping[str, Rows], source: Source, fit: Callable[[Rows], Fit]
) -> GroupedFits[Fit]:
    """One group that cannot be fitted does not cost the others their answers."""
    if len(groups) > MAX_GROUPS:
        raise records.grid.error(f"has {len(groups):,} groups, more than the limit of {MAX_GROUPS:,}", None, column)
    fits: dict[str, Fit] = {}
    refused: dict[str, str] = {}
    for name, rows in groups.items():
        try:
            fits[name] = fit(rows)
        except NoMaximum as error:
            refused[name] = error.cause
    if not fits:
        name, cause = next(iter(refused.items()), (UNNAMED, "there are no lives"))
        raise records.grid.error(f"no group can be fitted; for {quote(name)}, {cause}", None, column)
    warnings = [
        *reading_warnings(records),
        *(f"{name}: {warning}" for name, found in fits.items() for warning in found.warnings),
        *(f"{name}: not fitted, as {cause}." for name, cause in refused.items()),
    ]
    return GroupedFits(records.grid.headers[column], fits, refused, tuple(warnings), source)


def refusal(records: Records, error: NoMaximum) -> InputError:
    """Why the records cannot be fitted, with what was left out of them, which may be the reason."""
    left_out = [warning for warning in records.warnings if "left out" in warning]
    return records.grid.error(". ".join([error.cause, *(warning.rstrip(".") for warning in left_out[:2])]))
