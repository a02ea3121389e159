"""The report of `fit life` and `fit wear`."""

import dataclasses
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

import numpy as np

from optim.answers.drawing.rows import MOST_ROWS, first_of, named_rows, spans
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, PALE_BLUE
from optim.answers.summary import TextTable
from optim.answers.wording import number
from optim.api.fitting.results import GroupedFits, LifeFit, WearFit
from optim.api.fitting.summaries import interval_name, key_figures, summarise_fit
from optim.reports.life_plots import probability_plot
from optim.reports.page import Page
from optim.reports.wear_plots import increments_plot, paths_plot

_MOST_GROUPS = 6


def page_of(fit: LifeFit | WearFit | GroupedFits[Any]) -> Page:
    source = fit.source
    first = next(iter(fit.values())) if isinstance(fit, GroupedFits) else fit
    read = [("file", source.file), ("layout", source.layout), ("unit of time", source.unit)]
    read += [(f"column for {role}", header) for role, header in source.columns.items()]
    return Page(
        subject="Life fit" if isinstance(first, LifeFit) else "Wear fit",
        name=PurePath(source.file).name,
        summary=summarise_fit(fit),
        figures=[] if isinstance(fit, GroupedFits) else key_figures(fit),
        charts=list(_group_charts(fit)) if isinstance(fit, GroupedFits) else _charts(fit),
        inputs=[TextTable("", ("key", "value"), [row for row in read if row[1]])],
    )


def _charts(fit: LifeFit | WearFit) -> list[Chart]:
    if isinstance(fit, LifeFit):
        return [probability_plot(fit)]
    return [paths_plot(fit), *([increments_plot(fit)] if fit.volatility else [])]


def _group_charts(fits: GroupedFits[Any]) -> Iterator[Chart]:
    ranked = sorted(fits, key=lambda name: -getattr(fits[name], "failed", getattr(fits[name], "increments", 0)))
    yield _side_by_side(fits, ranked[:MOST_ROWS])
    for name in ranked[:_MOST_GROUPS]:
        chart = _charts(fits[name])[0]
        yield dataclasses.replace(chart, title=f"{chart.title}: {name}")


def _side_by_side(fits: GroupedFits[Any], names: list[str]) -> Chart:
    unit = fits.source.unit or "time units"
    lives = isinstance(fits[names[0]], LifeFit)
    key, across = ("b10", f"B10 life ({unit})") if lives else ("drift", f"Drift (wear per {unit.removesuffix('s')})")
    names = sorted(names, key=lambda name: getattr(fits[name], key))
    values = [getattr(fits[name], key) for name in names]
    ends = np.array([fits[name].intervals[key] for name in names], dtype=float)
    # One vague estimate must not squeeze all the others into a corner.
    reach = 3 * max(map(abs, values)) or 1.0
    ends = np.clip(np.where(np.isnan(ends), [0, reach], ends), -reach, reach)

    def draw(sheet: Sheet) -> None:
        axes, middles = named_rows(sheet, names, across, [number(value, 4) for value in values])
        spans(axes, ends.tolist(), middles, PALE_BLUE)
        sheet.points(axes, values, middles, color=BLUE, marker="o", markersize=8)
        axes.set_xlim(min(ends.min(), 0), 1.02 * max(ends.max(), 0) or reach / 10)

    caption = f"Each estimate with its {interval_name(fits[names[0]])}."
    caption += first_of(len(names), len(fits), "groups", "with most records")
    if len(fits) > _MOST_GROUPS:
        caption += f" The {_MOST_GROUPS} with most records have a plot of their own below."
    return Chart("The age by which a tenth fail" if lives else "How fast each wears", caption, draw)
