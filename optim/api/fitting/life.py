"""`optim.fit_life`."""

import datetime
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from formulations.core.errors import InputError, quote, suggest
from formulations.reliability.fitting.life_estimate import LifeEstimate, doubts, estimate_life
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.maximum import NoMaximum
from formulations.reliability.lifetimes import DISTRIBUTIONS
from optim.api.fitting.results import LifeFit, Source
from optim.embedding.warning_filters import restores_warning_filters
from optim.reading.records.ages import ReadLives
from optim.reading.records.cells import Records, Rows
from optim.reading.records.headers import LIFE_ROLES
from optim.reading.records.layouts import read_lives
from optim.reading.records.opening import fit_groups, open_records, rows_by_group, source_of, text_of, whole_fit

# By the usual rule of thumb, a difference in AICc below this is no evidence.
_CLOSE_AICC = 2


@restores_warning_filters
def fit_life(
    records: Any,
    dist: str = "weibull",
    *,
    by: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    events: Mapping[str, str] | None = None,
    as_of: str | float | datetime.date | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
) -> Any:
    """The maximum-likelihood lifetime, as a LifeFit or, with `by`, a mapping from each group's name to one.

    `records` is a path, a data frame, a list of rows or a dict of columns, holding ages, dates of installation and
    removal, or a log of events. `dist="best"` ranks all distributions by AICc. `columns` gives headers their roles, as
    in `{"time": "hours"}`, and `events` gives words their meanings, as in `{"ZM01": "failure"}`. `as_of` is when the
    records end. Lives from dates are in days unless `unit` says otherwise.
    """
    dist = known_distribution(dist)
    settings: dict[str, Any] = {"sheet": sheet, "encoding": encoding, "decimal": decimal, "dates": dates}
    table = open_records(records, LIFE_ROLES, by, columns, events, unit, as_of, **settings)
    layout, read = read_lives(table)
    if by is None:
        _warn_of_pooling(table)
        return whole_fit(table, lambda: fit_lives(read.lives, dist, source_of(table, layout, read.unit)))
    column, source = table.columns.used["by"], source_of(table, layout, read.unit)
    groups = lives_by_group(table, column, layout, read)
    failed_shares = {read.lives.is_failure[rows].mean() for rows in groups.values() if len(rows)}
    advice = "To fit one mode of failure, mark the others as running: --column event=NAME --event WORD=running."
    if failed_shares == {0, 1}:
        table.warnings.append(
            "The groups separate the failures from the units still running, so the fitted lives are too short. "
            + advice
        )
    elif len(groups) > 1 and {"mode", "cause", "mechanism"}.intersection(table.columns.words(column)):
        table.warnings.append(
            "If the groups are ways in which the same units can fail, the fitted lives are too short, since each fit "
            f"leaves out the units that something else ended first. {advice}"
        )
    return fit_groups(table, column, groups, source, lambda rows: fit_lives(read.lives.take(rows), dist, source))


def known_distribution(dist: Any) -> str:
    name, choices = text_of(dist, "dist").lower(), [*DISTRIBUTIONS, "best"]
    if name not in choices:
        raise InputError(f"unknown distribution {quote(dist)}; {suggest(name, choices)}", ("dist",))
    return name


def lives_by_group(records: Records, column: int, layout: str, read: ReadLives) -> dict[str, Rows]:
    names, places = records.groups(column)
    if layout == "log":  # a life spans several rows, so its group is that of its asset, which one row may give for all
        place, named = records.identities("asset", "component"), np.array([bool(name) for name in names])[places]
        group = np.full(place.max() + 1, names.index("") if "" in names else 0)
        group[place[named]] = places[named]
        records.refuse(
            named & (group[place] != places),
            "changes within one asset's log; if it names parts of the asset, add --column component=NAME",
            column,
        )
        places = group[place]
    return rows_by_group(names, places[read.rows])


def _warn_of_pooling(records: Records) -> None:
    column = records.columns.find("component")
    if column is not None and 1 < len(records.grid.labels(column)[0]) < len(records.grid):
        header = quote(records.grid.headers[column])
        records.warnings.append(f"All components were fitted as one. To fit each, use --by {header}.")


def fit_lives(lives: Lives, dist: str, source: Source) -> LifeFit:
    ranking, remarks = _rank(lives) if dist == "best" else ([], [])
    best = ranking[0] if ranking else estimate_life(lives, dist)
    warnings = (*doubts(lives, best), *remarks)
    return LifeFit(
        best.life,
        best.log_likelihood,
        best.aicc,
        best.intervals,
        best.interval_method,
        warnings,
        source,
        lives,
        tuple(ranking),
    )


def _rank(lives: Lives) -> tuple[list[LifeEstimate], list[str]]:
    ranking, refusals = [], {}
    for dist in DISTRIBUTIONS:
        try:
            ranking.append(estimate_life(lives, dist))
        except NoMaximum as error:
            refusals[dist] = error
    if not ranking:
        raise refusals["weibull"]
    ranking.sort(key=lambda found: (math.inf if found.aicc is None else found.aicc, len(found.life.parameters)))
    remarks = [f"Not ranked: {', '.join(refusals)}, as {next(iter(refusals.values())).cause}."] if refusals else []
    if (least := ranking[0].aicc) is None:
        return ranking, [*remarks, "There are too few units to rank distributions, so the simplest was taken."]
    if close := [
        found.life.dist for found in ranking[1:] if found.aicc is not None and found.aicc < least + _CLOSE_AICC
    ]:
        remarks.append(
            f"The records hardly tell {ranking[0].life.dist} from {' or '.join(close)}, and the intervals do not allow "
            "for the choice. Check that a plan holds under each."
        )
    return ranking, remarks
