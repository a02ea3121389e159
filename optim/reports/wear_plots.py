"""Wear readings against the process that was fitted to them."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from scipy import special

from optim.answers.drawing.rows import first_of
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, GREY, INK, PALE_BLUE
from optim.answers.drawing.ticks import as_percent
from optim.api.fitting.results import WearFit
from optim.reports.life_plots import spread_out

_MOST_PATHS, _MOST_READINGS = 40, 200


def paths_plot(fit: WearFit) -> Chart:
    readings = fit.observations
    edges = np.concatenate([[0], np.flatnonzero(np.diff(readings.path)) + 1, [len(readings.path)]])
    drawable = np.flatnonzero(np.diff(edges) > 1)
    paths = []
    for path in drawable[_evenly(len(drawable), _MOST_PATHS)]:
        rows = edges[path] + _evenly(edges[path + 1] - edges[path], _MOST_READINGS)
        paths.append(np.column_stack([column[rows] - column[rows[0]] for column in (readings.time, readings.wear)]))
    times = np.linspace(0, 1, 80) ** 2 * max(path[-1, 0] for path in paths)
    mean, reach = fit.drift * times, special.ndtri(0.975) * fit.volatility * np.sqrt(times)

    def draw(sheet: Sheet) -> None:
        across = f"Time since a part's first reading ({fit.source.unit or 'time units'})"
        axes = sheet.axes(across, "Wear since then (as recorded)", height=240)
        axes.add_collection(LineCollection(paths, colors=GREY, linewidths=0.8, zorder=2))
        sheet.key("Readings", Line2D([], [], color=GREY, linewidth=0.8))
        sheet.line(axes, times, mean, "Fitted mean", color=BLUE, linewidth=2.4, zorder=3)
        sheet.key("95% of parts", axes.fill_between(times, mean - reach, mean + reach, color=PALE_BLUE, linewidth=0))
        axes.set_xlim(0, times[-1])

    caption = "Each grey line is one part. At any time, about 19 in 20 should lie inside the band."
    if np.diff(edges).max() > _MOST_READINGS:
        caption += f" A line passes through at most {_MOST_READINGS} of its readings."
    return Chart("Wear paths", caption + first_of(len(paths), len(drawable), "paths"), draw)


def increments_plot(fit: WearFit) -> Chart:
    readings = fit.observations
    joined = np.diff(readings.path) == 0
    spans, rises = np.diff(readings.time)[joined], np.diff(readings.wear)[joined]
    scores = np.sort((rises - fit.drift * spans) / (fit.volatility * np.sqrt(spans)))
    heights = special.ndtri((np.arange(len(scores)) + 0.5) / len(scores))
    shown = spread_out(heights)

    def draw(sheet: Sheet) -> None:
        axes = sheet.axes("Increment less its mean (standard deviations)", "Share of increments below", height=240)
        dots = {"color": INK, "marker": "o", "markersize": 4, "markeredgewidth": 0}
        sheet.points(axes, scores[shown], heights[shown], "Readings", **dots)
        sheet.line(axes, heights[[0, -1]], heights[[0, -1]], "Fitted process", color=BLUE)
        shares = (0.5, 0.1, 0.9, 0.01, 0.99, 1e-3, 0.999, 1e-5, 0.99999, 0.25, 0.75)
        sheet.named_ticks(axes.yaxis, {float(special.ndtri(share)): as_percent(share) for share in shares})

    caption = "The points assume no distribution. If they bend away from the line, wear comes in jumps or changes pace."
    return Chart("Probability plot", caption + first_of(len(shown), len(scores), "increments", "evenly spread"), draw)


def _evenly(count: int, most: int) -> np.ndarray:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)
