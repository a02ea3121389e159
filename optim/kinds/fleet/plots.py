"""A fleet's plan in charts, which stay legible for any number of assets and periods."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex, to_rgb
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from formulations.fleet import Fleet
from formulations.fleet.results import FleetDetails
from formulations.numerics.arrays import Floats, Mask
from optim.answers.drawing.rows import bars, named_rows
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, INK, MOST_SERIES, ORANGE, PALE_BLUE, RED, RULE, SKY, series
from optim.answers.labels import in_money
from optim.answers.wording import duration, number, percent
from optim.kinds.fleet.text import CAUSES, Dates, costs_by_cause
from solvers.result import Result, decision_in, details_in

_MOST_ROWS = 25
_MOST_COLUMNS = 104
_HALF_ROW = 8.0  # points


def charts(problem: Fleet, result: Result, dates: Dates = None) -> Iterator[Chart]:
    details, jobs = details_in(result, problem), problem.layout.jobs(decision_in(result, problem))
    if jobs.any():
        small = len(problem.assets) <= _MOST_ROWS and problem.horizon <= _MOST_COLUMNS
        yield (_parts_calendar if small and len(problem.parts) <= MOST_SERIES else _shaded_calendar)(
            problem, jobs, dates
        )
        yield _load(problem, details, dates)
    yield _causes(problem, details)


def _parts_calendar(problem: Fleet, jobs: Mask, dates: Dates) -> Chart:
    layout = problem.layout

    def draw(sheet: Sheet) -> None:
        axes, middles = _calendar(sheet, problem, [asset.name for asset in problem.assets], dates)
        assets, periods = np.nonzero(~layout.available)
        _boxes(axes, periods - 0.5, 1, middles[assets] - _HALF_ROW, 2 * _HALF_ROW, RULE)
        assets, periods = np.nonzero(layout.visits(jobs))
        _boxes(axes, periods - 0.42, 0.84, middles[assets] - _HALF_ROW, 2 * _HALF_ROW, PALE_BLUE)
        stripe = 2 * _HALF_ROW / len(problem.parts)
        items, periods = np.nonzero(jobs)
        for row, part in enumerate(problem.parts):
            if (own := layout.part_of[items] == row).any():
                tops = middles[layout.asset_of[items[own]]] - _HALF_ROW + row * stripe
                _boxes(axes, periods[own] - 0.42, 0.84, tops, stripe, series(row)["color"])
                sheet.key(part.name, Patch(facecolor=series(row)["color"], linewidth=0))
        if not layout.available.all():
            sheet.key("asset unavailable", Patch(facecolor=RULE, linewidth=0))

    caption = "Each box is a visit, and each stripe in it a job. The stripes lie in the order of the key."
    return Chart("The calendar", caption, draw)


def _shaded_calendar(problem: Fleet, jobs: Mask, dates: Dates) -> Chart:
    assets, layout = problem.assets, problem.layout
    tall, wide = math.ceil(len(assets) / _MOST_ROWS), math.ceil(problem.horizon / _MOST_COLUMNS)
    groups = [assets[first : first + tall] for first in range(0, len(assets), tall)]
    names = [group[0].name if len(group) == 1 else f"{group[0].name} to {group[-1].name}" for group in groups]
    counts = np.zeros((len(groups), math.ceil(problem.horizon / wide)))
    items, periods = np.nonzero(jobs)
    np.add.at(counts, (layout.asset_of[items] // tall, periods // wide), 1)
    most = int(counts.max())

    def shade(count: float) -> str:
        share = count / most
        return to_hex(tuple((1 - share) * np.array(to_rgb(PALE_BLUE)) + share * np.array(to_rgb(BLUE))))

    def draw(sheet: Sheet) -> None:
        axes, middles = _calendar(sheet, problem, names, dates)
        for count in np.unique(counts[counts > 0]):
            rows, columns = np.nonzero(counts == count)
            _boxes(axes, wide * columns - 0.5, wide, middles[rows] - _HALF_ROW, 2 * _HALF_ROW, shade(count))
        for count in sorted({1, math.ceil(most / 2), most}):
            sheet.key(f"{count:,} job{'s' * (count > 1)}", Patch(facecolor=shade(count), linewidth=0))

    caption = "The darker a box, the more jobs it holds."
    caption += f" A row is {tall:,} assets, in the order of the instance." if tall > 1 else ""
    caption += f" A box is {wide:,} periods wide." if wide > 1 else ""
    return Chart("The calendar", caption, draw)


def _load(problem: Fleet, details: FleetDetails, dates: Dates) -> Chart:
    load, edges = details["load"], np.arange(problem.horizon + 1) - 0.5
    every: dict[str, tuple[Sequence[float], Sequence[float] | None]] = {
        "Hours": (load["hours"], load["hours_limit"]),
        "Visits": (load["visits"], load["visits_limit"]),
    }
    shown = {name: (used, limit) for name, (used, limit) in every.items() if limit or any(used)}

    def draw(sheet: Sheet) -> None:
        panels = sheet.panels(list(shown), _across(problem, dates), "", height=110)
        for axes, (name, (used, limit)) in zip(panels, shown.items(), strict=True):
            sheet.key("Planned", axes.stairs(used, edges, fill=True, color=SKY, linewidth=0))
            if limit:
                sheet.key("Limit", axes.stairs(limit, edges, baseline=None, color=INK, linewidth=1.4))
            axes.set_ylim(0, 1.12 * max(*used, *(limit or ()), 1e-9))
            sheet.ticks(axes.yaxis, whole=name == "Visits")
            _mark_periods(sheet, axes, problem, dates)

    return Chart("The load against the limits", "Planned work only: failures take none of these hours.", draw)


def _causes(problem: Fleet, details: FleetDetails) -> Chart:
    costs = costs_by_cause(details)
    total, names = sum(costs.values()), [CAUSES[cause].capitalize() for cause in costs]
    notes = [f"{number(cost, 4)} ({percent(cost / total)})" if cost else "0" for cost in costs.values()]
    colours = [BLUE, SKY, RED, ORANGE]
    return Chart(
        "The costs by cause",
        "The life used by the end is not a payment. It keeps a plan from gaining by leaving every part worn out.",
        lambda sheet: bars(sheet, names, list(costs.values()), in_money("Cost", problem), notes, colours=colours),
    )


def _calendar(sheet: Sheet, problem: Fleet, names: Sequence[str], dates: Dates) -> tuple[Axes, Floats]:
    axes, middles = named_rows(sheet, names, _across(problem, dates))
    _mark_periods(sheet, axes, problem, dates)
    return axes, middles


def _across(problem: Fleet, dates: Dates) -> str:
    return f"Period (of {duration(problem.period, problem.units)})" if dates is None else "Date"


def _mark_periods(sheet: Sheet, axes: Axes, problem: Fleet, dates: Dates) -> None:
    axes.set_xlim(-0.5, problem.horizon - 0.5)
    if dates is None:
        sheet.ticks(axes.xaxis, whole=True)
    else:
        stride = math.ceil(problem.horizon / (3 if sheet.narrow else 6))
        sheet.named_ticks(axes.xaxis, {period: str(dates[period]) for period in range(0, problem.horizon, stride)})


def _boxes(axes: Axes, lefts: ArrayLike, width: float, tops: Floats, height: float, colour: str) -> None:
    corners = np.array([[0, 0], [width, 0], [width, height], [0, height]])
    boxes = np.column_stack([lefts, tops])[:, None, :] + corners
    axes.add_collection(PolyCollection(list(boxes), facecolors=[colour], linewidths=0, zorder=1), autolim=False)
