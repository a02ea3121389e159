"""The report of `compare`."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from optim.answers.drawing.rows import first_of
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import series
from optim.answers.drawing.ticks import as_percent, plain
from optim.answers.summary import TextTable
from optim.comparison.comparison import Comparison
from optim.comparison.comparison_text import summarise_comparison
from optim.comparison.curves import EFFORTS, Curve
from optim.comparison.trials import Reference
from optim.reports.page import Page

_MOST_INSTANCES, _MOST_SOLVERS = 6, 10
Styles = dict[str, dict[str, Any]]


def page_of(comparison: Comparison) -> Page:
    instances = [(ref.instance, ref.kind, ref.instance_sha256[:16]) for ref in comparison.instances]
    return Page(
        subject="Solver comparison",
        name=instances[0][0] if len(instances) == 1 else f"{len(instances):,} instances",
        summary=summarise_comparison(comparison),
        charts=list(_charts(comparison)),
        inputs=[TextTable("", ("instance", "kind", "start of its hash"), instances)],
        run=[("Seeds", f"{len(comparison.seeds):,}")],
    )


def _charts(comparison: Comparison) -> Iterator[Chart]:
    solvers = list(dict.fromkeys(rank.solver for rank in comparison.ranking))
    styles = {solver: series(place) for place, solver in enumerate(solvers[:_MOST_SOLVERS])}
    left_out = first_of(len(styles), len(solvers), "solvers", "those that rank first")
    curves: dict[str, list[Curve]] = {}
    for curve in comparison.convergence():
        if curve.solver in styles and np.isfinite(curve.median).any():
            curves.setdefault(curve.instance, []).append(curve)
    drawn = [reference for reference in comparison.instances if reference.instance in curves]
    for place, reference in enumerate(drawn[:_MOST_INSTANCES]):
        more = "" if place else first_of(_MOST_INSTANCES, len(drawn), "instances", "a plot each")
        yield _convergence(reference, curves[reference.instance], styles, comparison.tolerance, left_out + more)
    if drawn:
        yield _profiles(comparison, styles, left_out)


def _convergence(reference: Reference, curves: Sequence[Curve], styles: Styles, tolerance: float, more: str) -> Chart:
    floor = min(max(tolerance, 1e-6), 1e-3)
    best = "optimum" if reference.optimal else "best known"

    def draw(sheet: Sheet) -> None:
        axes = sheet.axes("Evaluations", f"Gap to the {best} (%)")
        axes.set(xscale="log", yscale="log")
        for curve in sorted(curves, key=lambda curve: list(styles).index(curve.solver)):
            style, effort = styles[curve.solver], np.maximum(curve.effort, 1)
            gaps = np.maximum([curve.median, curve.low, curve.high], floor)
            median, low, high = np.where(np.isfinite(gaps), gaps, np.nan)
            axes.fill_between(effort, low, high, step="post", color=style["color"], alpha=0.16, linewidth=0)
            sheet.line(axes, effort, median, curve.solver, drawstyle="steps-post", **style)
            sheet.points(axes, effort[-1], median[-1], color=style["color"], marker="o", markersize=7)
        axes.set_ylim(floor / 1.5, max(axes.get_ylim()[1], 10 * floor))
        axes.set_xlim(0.9, max(1.15 * max(curve.effort[-1] for curve in curves), 10))
        powers = {10.0**power: as_percent(10.0**power) for power in range(-6, 30)}
        sheet.named_ticks(
            axes.yaxis, {floor: f"≤ {as_percent(floor)}"} | {x: s for x, s in powers.items() if x > floor}
        )

    caption = "Lower and further left is better. Each line is the median over seeds, and its band the middle half."
    if reference.estimated:
        caption += " These are each search's own estimates, which flatter it; the tables score every plan afresh."
    return Chart(f"Convergence on {reference.instance}", caption + more, draw)


def _profiles(comparison: Comparison, styles: Styles, more: str) -> Chart:
    profiles = {by: {p.solver: p for p in comparison.profiles(by) if p.solver in styles} for by in EFFORTS}

    def draw(sheet: Sheet) -> None:
        titles = [f"By {by}" for by in EFFORTS]
        panels = sheet.panels(titles, "Effort (times the least)", "Share of runs that hit", columns=2, height=180)
        for axes, each in zip(panels, profiles.values(), strict=True):
            end = max(10, 2 * max(profile.ratio[-1] for profile in each.values()))
            for solver in filter(each.__contains__, styles):
                ratio, share = [1, *each[solver].ratio, end], [0, *each[solver].share, each[solver].share[-1]]
                sheet.line(axes, ratio, share, solver, drawstyle="steps-post", **styles[solver])
            axes.set(xscale="log", xlim=(0.95, end), ylim=(-0.03, 1.03))
            sheet.ticks(axes.xaxis, lambda ratio: f"{plain(ratio)}×")
            sheet.ticks(axes.yaxis, as_percent)

    caption = (
        "Higher and further left is better. Each line is the share of a solver's runs that reached the best plan "
        "within a multiple of the least effort that any run needed on that instance."
    )
    return Chart("Performance profiles", caption + more, draw)
