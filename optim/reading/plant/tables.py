"""The tables beside a log: the costs of each type of part, and what is special to each asset."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Generic, Literal, Self, TypeVar

from pydantic import model_validator

from formulations.core.errors import InputError, Missing, UsedTwice, closest, listed, quote
from formulations.core.fields import Name, NonNegative, Positive, Text
from formulations.core.model import Model
from formulations.core.tables import NAME_HEADERS
from formulations.fleet.keys import MAX_ASSETS, MAX_PARTS, Asset
from formulations.fleet.layout import beyond_horizon
from formulations.reliability.fitting.options import FitOptions
from formulations.reliability.lifetimes import Shape
from optim.reading.plant.inventory import Inventory
from optim.reading.records.table import name_key
from optim.reading.tables import Grid
from optim.reading.tables.matching import expected_headers
from optim.reading.tables.measures import Measures
from optim.reading.tables.opening import read_table
from optim.reading.tables.rows import TableRows, rows_of
from optim.reading.tables.settings import is_table_file
from optim.reading.vocabulary.keys import headers_for, measure_of, rate_of
from optim.reading.vocabulary.units import from_label, read_label, unit_in

Row = TypeVar("Row", bound=Model)
_Columns = Mapping[str, str | None] | None


class PartRepair(Model):
    column_aliases: ClassVar[dict[str, tuple[str, ...]]] = {"part": ("Name", *NAME_HEADERS)}

    part: Name
    repair: Literal["renewal", "minimal"] | None = None


class PartCosts(PartRepair):
    column_aliases: ClassVar[dict[str, tuple[str, ...]]] = PartRepair.column_aliases | {
        "failure_cost": tuple(headers_for("failure_cost")),
        "hours": ("Labour hours", "Labor hours", "Man-hours", "Work hours", "Job hours"),
    }

    preventive_cost: Positive
    failure_cost: NonNegative | None = None
    hours: NonNegative = 0.0
    max_age: Positive | None = None
    dist: Text | None = None
    shape: Shape | None = None

    @model_validator(mode="after")
    def _can_be_planned(self) -> Self:
        if self.failure_cost is None and self.max_age is None:
            raise InputError(Missing(", unless the part has a `max_age`"), ("failure_cost",))
        FitOptions(dist=self.dist or "weibull", shape=self.shape)
        return self


class _AssetWithRate(Asset):
    column_rates: ClassVar[tuple[str, ...]] = ("usage",)


@dataclass(frozen=True)
class Matched(Generic[Row]):
    """A table's rows by the log's own names."""

    rows: Mapping[str, Row]
    warnings: Sequence[str] = ()


def split_columns(columns: Mapping[str, str | None] | None) -> tuple[_Columns, _Columns, _Columns]:
    """The headers that were named for the log, for the costs and for the assets. No key is in two of them."""
    if not isinstance(columns, Mapping):
        return columns, None, None
    costs, assets = ({key: columns[key] for key in columns if key in row.model_fields} for row in (PartCosts, Asset))
    log = {key: header for key, header in columns.items() if key not in costs | assets}
    return log, costs or None, assets or None


def open_table(source: object, row: type[Model], argument: str, settings: Mapping[str, Any]) -> Grid:
    most = MAX_ASSETS if row is Asset else MAX_PARTS
    try:
        grid = read_table(source, expected=expected_headers(row), most_rows=most, **settings)
    except InputError as error:
        raise (error if is_table_file(source) else error.under(argument)) from None
    if len(grid) > most:
        raise grid.error(f"has more rows than the limit of {most:,}")
    return grid


def repairs_in(costs: Grid) -> dict[str, str | None]:
    """By the name of each part. They decide how the log is read, so they are needed before its unit is known."""
    chosen = {key: header for key, header in costs.chosen.items() if key in PartRepair.model_fields}
    table = rows_of(replace(costs, chosen=chosen), PartRepair)
    rows = [_validated(table, row, PartRepair, "costs") for row in range(len(table.rows))]
    return {row.part: row.repair for row in rows}


def currency_of(costs: Grid) -> str:
    """That of the first header or cell to name one, without any magnitude."""
    for column, header in enumerate(costs.headers):
        labels = [measure_of(header), *costs.quantities(column, lenient=True)[1]]
        for label in labels:
            if (found := read_label(label)).currency and found.whole and not found.units:
                plain = found.factor == 1 or len(found.currency) > 1
                return label if plain else next(iter(found.currency))
    return ""


def read_costs(costs: Grid, inventory: Inventory, measures: Measures) -> Matched[PartCosts]:
    """By type of part. A row with no cost is still to be filled in. One for a component serves all its groups."""
    table, types = rows_of(costs, PartCosts, measures), inventory.types
    table = replace(table, warnings=(*table.warnings, *_doubt_max_age(table)))
    filled = [row for row, keys in enumerate(table.rows) if {"preventive_cost", "failure_cost", "max_age"} & {*keys}]
    rows = {row: _validated(table, row, PartCosts, "costs") for row in filled or [0]}
    if not inventory.names_parts:
        if len(rows) > 1:
            raise costs.error(
                f"has {len(rows):,} parts, but no column of the log was taken to name the part; "
                "say which does with --column component=NAME"
            )
        return Matched({types[0].name: next(iter(rows.values()))}, table.warnings)
    names = [kind.name for kind in types] + [kind.component for kind in types]
    found = _by_name(table, rows, "part", list(dict.fromkeys(names)), "costs")
    own = {kind.name: found.rows.get(kind.name) or found.rows.get(kind.component) for kind in types}
    return Matched({name: row for name, row in own.items() if row}, found.warnings)


def _doubt_max_age(table: TableRows) -> list[str]:
    """A header such as `Expected life` may be a note, and as a limit it would rule the plan."""
    grid, column = table.grid, table.columns.get(("max_age",))
    if column is None or "max_age" in grid.chosen or grid.keys[column].startswith("max"):
        return []
    taken = f"the column {quote(grid.headers[column])} was taken as `max_age`, an age that no part may pass"
    return [grid.remark(f"{taken}; to leave it out, say --column max_age=.")]


def read_assets(assets: Grid, names: Sequence[str], measures: Measures, weeks: int) -> Matched[Asset]:
    table = _with_daily_usage(assets, measures)
    rows = {row: _validated(table, row, Asset, "assets") for row in range(len(table.rows))}
    for row, asset in rows.items():
        if asset.unavailable and asset.unavailable[-1] >= weeks:
            raise _placed(
                table, InputError(beyond_horizon(asset.unavailable[-1], weeks), (row, "unavailable")), "assets"
            )
    return _by_name(table, rows, "name", names, "assets")


def _with_daily_usage(assets: Grid, measures: Measures) -> TableRows:
    """A header such as `usage (km per week)` is converted to the age gained in a day."""
    table = rows_of(assets, _AssetWithRate, measures)
    column = table.columns.get(("usage",))
    amount, per = ("", "") if column is None else rate_of(measure_of(assets.headers[column]))
    if not amount or not per:
        return rows_of(assets, Asset, measures)
    if (span := unit_in(per)) is None or span.measures != "time":
        raise assets.error(f"must be for a day, a week, a month or a year, not {quote(per)}", None, column)
    try:
        _, factor, notes = from_label(amount, measures.time)
    except InputError as error:
        raise assets.error(error.cause, None, column) from None
    rows = [row | {"usage": row["usage"] * factor / span.size} if "usage" in row else row for row in table.rows]
    return replace(table, rows=rows, warnings=(*table.warnings, *map(assets.remark, notes)))


def _validated(table: TableRows, row: int, model: type[Row], argument: str) -> Row:
    try:
        return model(**table.rows[row])
    except InputError as error:
        raise _placed(table, error.under(row), argument) from None


def _placed(table: TableRows, error: InputError, argument: str) -> InputError:
    found = table.locate(error)
    return found if found.place else found.under(argument)


def _by_name(table: TableRows, rows: Mapping[int, Row], key: str, names: Sequence[str], argument: str) -> Matched[Row]:
    """A name that the log lacks is left out with a warning, unless it looks like a misspelling of one with no row."""
    known, first, strangers = {name_key(name): name for name in names}, dict[str, int](), dict[str, int]()
    for row, keys in rows.items():
        # The apostrophe is what keeps a name such as =1+1 from being a formula in a CSV file.
        given = getattr(keys, key)
        name = known.get(name_key(given)) or known.get(name_key(given.removeprefix("'")))
        if name is None:
            strangers[given] = row
        elif first.setdefault(name, row) != row:
            raise _placed(table, InputError(UsedTwice(given, first[name] + 1), (row, key)), argument)
    without_row = [name for name in names if name not in first]
    for given, row in list(strangers.items())[:20]:
        if (meant := closest(given, without_row[:2000])) or not first:
            advice = f"did you mean {quote(meant)}?" if meant else f"it has {listed(map(quote, names))}"
            raise _placed(table, InputError(f"the log has no {quote(given)}; {advice}", (row, key)), argument)
    unknown = [f"In the {argument} but not in the log, and so left out: {listed(strangers)}."]
    return Matched({name: rows[row] for name, row in first.items()}, [*table.warnings, *(unknown if strangers else ())])
