"""`plan`: from the arguments and files to what is known of each type of part."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Annotated

import numpy as np
from pydantic import Field

from formulations.core.fields import NUMERIC, NonNegative
from formulations.core.model import Model
from formulations.fleet.keys import MAX_HORIZON, Asset, Whole
from formulations.reliability.evidence import CONFIDENCE
from formulations.reliability.fitting.options import FitOptions
from optim.api.fitting.groups import source_of
from optim.api.solving import checked_seed
from optim.embedding.warning_filters import restores_warning_filters
from optim.planning.scheduling import given_day
from optim.plant.answer import PlantPlan
from optim.plant.doubts import doubts_about
from optim.plant.instance import assets_of, fleet_of
from optim.plant.lives import find_life
from optim.plant.parts import PartPlan, described, priced
from optim.plant.solving import Search, StageCallback, solved
from optim.plant.weeks import Weeks, closed_days, first_day_of_plan
from optim.reading.plant.inventory import Inventory, read_inventory
from optim.reading.plant.previous import read_previous
from optim.reading.plant.tables import (
    Matched,
    PartCosts,
    currency_of,
    open_table,
    read_assets,
    read_costs,
    repairs_in,
    split_columns,
)
from optim.reading.records.request import Request
from optim.reading.tables import TableFile
from optim.reading.tables.measures import Measures
from solvers.run import Budget

Day = datetime.date | str


class _Options(Model):
    weeks: Annotated[int, Field(ge=1, le=MAX_HORIZON), NUMERIC]
    hours_per_week: NonNegative | None
    visits_per_week: Whole | None
    visit_cost: NonNegative


@restores_warning_filters
def plan(
    log: object,
    costs: object = None,
    *,
    start: Day | None = None,
    weeks: int = 52,
    hours_per_week: float | None = None,
    visits_per_week: int | None = None,
    visit_cost: float = 0.0,
    assets: object = None,
    closed: Day | Iterable[Day] | None = None,
    previous: object = None,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    seed: int = 0,
    callback: StageCallback | None = None,
    dist: str | None = None,
    shape: float | None = None,
    at: float | Iterable[float] | None = None,
    confidence: float = CONFIDENCE,
    by: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    events: Mapping[str, str] | None = None,
    words: Mapping[str, str | None] | None = None,
    as_of: Day | float | None = None,
    since: Day | float | None = None,
    layout: str | None = None,
    failures: object = None,
    repair: str | None = None,
    skip_bad_rows: bool = False,
    unit: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
) -> PlantPlan:
    """Fit a life to each type of part in a maintenance log, and date the jobs of the next `weeks` at least cost.

    `costs` is a table with `part`, `preventive_cost`, `failure_cost`, and optionally `hours`, `max_age`, `repair`,
    `dist` and `shape`. Without it, the answer has only the parts and their lives. `assets` is a table with the columns
    of a fleet's `assets`. A table is a path, a data frame or a list of rows.

    `start` is `as_of`, or else the end of the log. `closed` are dates, or stretches such as `"2027-12-24..2027-12-31"`.
    `previous` is an earlier plan or its JSON file: its dates are kept as far as that adds no more than 0.1% to the
    cost. `time_limit` and `max_evaluations` are for the search. `callback(stage, fraction)` is told of progress.

    The arguments from `dist` on are those of `fit_life`. A row of `costs` overrides `dist`, `shape` and `repair`.
    """
    options = _Options(
        weeks=weeks,
        hours_per_week=hours_per_week,
        visits_per_week=visits_per_week,
        visit_cost=visit_cost,
    )
    given = {key: value for key, value in {"dist": dist, "shape": shape}.items() if value is not None}
    fitting, order = FitOptions(**given, at=at, confidence=confidence), TableFile(file="", dates=dates).dates
    first_day, shut = None if start is None else given_day(start, "start", order), closed_days(closed, order)
    budget = Budget(time_limit=time_limit, max_evaluations=max_evaluations)
    search = Search(checked_seed(seed), budget, callback or (lambda stage, fraction: None))
    # The small files go first, so that a fault in one does not wait for a long log.
    search.tell("Reading the log", None)
    earlier = previous.to_dict() if isinstance(previous, PlantPlan) else previous
    last_plan = None if previous is None else read_previous(earlier)
    settings = {"decimal": decimal, "encoding": encoding, "words": words}
    columns, of_costs, of_assets = split_columns(columns)
    cost_table = None if costs is None else open_table(costs, PartCosts, "costs", settings | {"columns": of_costs})
    asset_table = None if assets is None else open_table(assets, Asset, "assets", settings | {"columns": of_assets})
    reading = (as_of, since, layout, failures, repair, skip_bad_rows, words)
    request = Request(by, columns, events, unit, sheet, encoding, decimal, dates, *reading)
    inventory = read_inventory(log, request, {} if cost_table is None else repairs_in(cost_table))
    source, notes = source_of(inventory.read), inventory.read.records.warnings()
    if cost_table is None:
        return PlantPlan(source=source, parts=_fitted(inventory, {}, fitting, search), notes=notes)

    calendar = Weeks(first_day_of_plan(first_day, inventory.last_day), options.weeks, shut)
    measures = Measures(source.unit, currency_of(cost_table))
    rows = read_costs(cost_table, inventory, measures)
    special = Matched[Asset]({})
    if asset_table is not None:
        special = read_assets(asset_table, inventory.assets, measures, calendar.count)
    machines, about_usage = assets_of(inventory, special.rows, options.visit_cost, calendar)
    parts = _priced(_fitted(inventory, rows.rows, fitting, search), rows.rows, inventory, machines, search)
    notes = [*about_usage, *rows.warnings, *special.warnings, *notes]
    answer = PlantPlan(
        source=source, parts=parts, has_costs=True, start=calendar.start, until=calendar.until, notes=notes
    )
    if not any(part.planned for part in parts.values()):
        return answer
    search.tell("Setting up the fleet", None)
    limits = calendar.limits(options.hours_per_week, options.visits_per_week)
    # A calendar knows its events by the fleet's name, which must outlast a log that is saved under a new name.
    name = last_plan.name if last_plan else PurePath(source.file).stem or None
    fleet = fleet_of(inventory, parts, machines, calendar, limits, name, measures.cost)
    notes = [*doubts_about(fleet, "position" in source.columns), *notes]
    answer = replace(answer, dates=calendar.job_dates, notes=notes)
    return solved(answer, fleet, inventory, machines, calendar, last_plan, search)


def _fitted(
    inventory: Inventory, costs: Mapping[str, PartCosts], options: FitOptions, search: Search
) -> dict[str, PartPlan]:
    source, parts = source_of(inventory.read), {}
    for kind in search.each("Fitting lives", inventory.types):
        found = find_life(kind.lives, _own_options(options, costs.get(kind.name)), source)
        parts[kind.name] = described(kind, found, inventory.assets)
    return parts


def _own_options(options: FitOptions, row: PartCosts | None) -> FitOptions:
    if row is None or (row.dist is None and row.shape is None):
        return options
    own = FitOptions(dist=row.dist or "weibull", shape=row.shape, at=options.at, confidence=options.confidence)
    return own.model_copy(update={"shape": options.shape}) if own.dist == "weibull" and own.shape is None else own


def _priced(
    parts: Mapping[str, PartPlan],
    costs: Mapping[str, PartCosts],
    inventory: Inventory,
    assets: list[Asset],
    search: Search,
) -> dict[str, PartPlan]:
    typical, found = np.array([(asset.visit_cost, asset.usage) for asset in assets]), {}
    for kind in search.each("Finding due ages", inventory.types):
        visit_cost, usage = np.median(typical[kind.assets] if len(kind.assets) else typical, axis=0).tolist()
        found[kind.name] = priced(parts[kind.name], costs.get(kind.name), visit_cost, usage, search.seed)
    return found
