"""The probability plot of a fitted lifetime."""

import numpy as np
from scipy import special

from formulations.core.errors import InputError
from formulations.numerics.arrays import Floats
from formulations.reliability.fitting.estimate import delta_method
from formulations.reliability.lifetimes import Lifetime
from optim.answers.drawing.rows import first_of
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, INK, PALE_BLUE
from optim.answers.drawing.ticks import as_percent
from optim.api.fitting.results import LifeFit

MOST_POINTS = 400
_SHARES = (0.1, 0.5, 0.9, 0.01, 0.99, 1e-3, 0.999, 1e-4, 1e-5, 1e-6, 1e-7, 0.05, 0.2, 0.02, 0.7, 0.3, 5e-3, 2e-3, 5e-4)


def probability_plot(fit: LifeFit) -> Chart:
    life, lives = fit.lifetime, fit.observations
    inspected = bool((lives.is_failure & (lives.lower < lives.upper)).any())
    ages, failed = fit.nonparametric()
    if not inspected:  # the middle of each step, which for a complete sample is Hazen's plotting position
        failed = (failed + np.append(0, failed[:-1])) / 2
    entry = float(lives.entry.min())
    heights = _height(life, life.cumulative_hazard(entry) - np.log1p(-failed))
    known = np.flatnonzero(np.isfinite(heights) & (ages > 0) & (failed < 1 - 1e-9))
    shown = known[spread_out(heights[known])]
    ends = np.append(ages[shown], [fit.b10, lives.oldest])
    linear = life.dist == "normal"
    grid = (np.linspace if linear else np.geomspace)(ends.min() / 1.15, ends.max() * 1.15, 120)
    line, band = _height(life, life.cumulative_hazard(grid)), _band(fit, grid)

    def draw(sheet: Sheet) -> None:
        axes = sheet.axes(f"Age ({fit.source.unit or 'time units'})", "Share failed", height=270)
        axes.set_xscale("linear" if linear else "log")
        estimate = f"Records ({'Turnbull' if inspected else 'Kaplan–Meier'})"
        sheet.points(
            axes, ages[shown], heights[shown], estimate, color=INK, marker="o", markersize=4, markeredgewidth=0
        )
        sheet.line(axes, grid, line, f"{life.dist.capitalize()} fit", color=BLUE)
        if band is not None:
            sheet.key(f"{100 * fit.confidence:g}% band", axes.fill_between(grid, *band, color=PALE_BLUE, linewidth=0))
        seen = np.append(heights[shown], _height(life, -np.log1p(-np.array([0.1, 0.5]))))
        axes.set(xlim=(grid[0], grid[-1]), ylim=(seen.min() - 0.5, seen.max() + 0.4))
        sheet.named_ticks(axes.yaxis, {float(_height(life, -np.log1p(-p))): as_percent(p) for p in _SHARES})

    caption = (
        "The points assume no distribution, and allow for units still running. If they bend away from the line, the "
        "distribution does not suit the records. The band is a normal approximation."
    )
    if entry > 0:
        caption += " No unit was watched from new, so the fit supplies the share that failed before watching began."
    if lives.entry.max() > 0:
        caption += " Where few units were watched at early ages, one early failure lifts all later points."
    return Chart("Probability plot", caption + first_of(len(shown), len(known), "points", "evenly spread"), draw)


def spread_out(rising: Floats) -> np.ndarray:
    """The places of at most `MOST_POINTS` values, which keep the tails, where points are few and say the most."""
    if len(rising) <= MOST_POINTS:
        return np.arange(len(rising))
    return np.unique(np.minimum(rising.searchsorted(np.linspace(rising[0], rising[-1], MOST_POINTS)), len(rising) - 1))


def _height(life: Lifetime, cumulative_hazard: Floats) -> Floats:
    """On normal paper, or else Weibull paper. Every fit but the gamma is then straight, or nearly."""
    if life.dist in ("normal", "lognormal"):
        return -special.ndtri_exp(-cumulative_hazard)
    return np.log(cumulative_hazard)


def _band(fit: LifeFit, ages: Floats) -> tuple[Floats, Floats] | None:
    if fit.lifetime.covariance is None:
        return None
    try:
        middle, errors = delta_method(fit.lifetime, lambda life: _height(life, life.cumulative_hazard(ages)))
    except InputError:  # the fit is at the edge of the lives that can be written down
        return None
    reach = special.ndtri((1 + fit.confidence) / 2) * errors
    return middle - reach, middle + reach
