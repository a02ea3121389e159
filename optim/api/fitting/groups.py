"""What fitting lives and fitting wear share: one fit of all the records, or one for each group."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import TypedDict

from formulations.core.errors import quote
from formulations.numerics.arrays import Indices
from formulations.reliability.fitting.maximum import NoMaximum
from optim.api.fitting.results import Fit, GroupedFits, Source
from optim.reading.records.lives import LifeRecords
from optim.reading.records.table import UNNAMED, Records
from optim.reading.records.wear import WearRecords

MAX_GROUPS = 1000


class ReadingOptions(TypedDict, total=False):
    columns: Mapping[str, str | None] | None
    events: Mapping[str, str] | None
    words: Mapping[str, str | None] | None
    unit: str | None
    sheet: str | None
    encoding: str | None
    decimal: str | None
    dates: str | None


def source_of(read: LifeRecords | WearRecords) -> Source:
    return Source(read.records.grid.source, read.layout, read.records.columns.described(), read.unit)


def fit_whole(records: Records, fit: Callable[[], Fit]) -> Fit:
    """The fit of all the records, with the warnings from reading them."""
    try:
        found: Fit = fit()
    except NoMaximum as error:
        raise records.refusal(error.cause) from None
    return dataclasses.replace(found, warnings=(*records.warnings(), *found.warnings))


def fit_each(
    records: Records, column: int, groups: Mapping[str, Indices], source: Source, fit: Callable[[Indices], Fit]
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
        *records.warnings(),
        *(f"{name}: {warning}" for name, found in fits.items() for warning in found.warnings),
        *(f"{name}: not fitted, as {cause}." for name, cause in refused.items()),
    ]
    return GroupedFits(records.grid.headers[column], fits, refused, tuple(warnings), source)
