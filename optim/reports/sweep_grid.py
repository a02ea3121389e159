"""How a sweep's points are laid out: one key along the axis, and a line for each setting of the others."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from formulations.numerics.arrays import Floats
from optim.answers.drawing.rows import first_of
from optim.answers.drawing.sheet import Sheet
from optim.answers.drawing.style import MOST_SERIES, marker, series
from optim.comparison.grid import setting_in_words
from optim.comparison.sweep_points import Sweep, SweepPoint

_MOST_MARKED = 40
_RATES = {"downtime", "failed"}
_TIMES = {"life", "scale", "mean", "sd", "step", "horizon", "interval", "max_interval", "exposure"}


@dataclass(frozen=True)
class SweepGrid:
    """Values that are not numbers are listed in `names`, and drawn as points side by side."""

    key: str
    label: str
    names: list[str]
    lines: dict[str, list[SweepPoint]]
    left_out: str

    def places(self, points: Sequence[SweepPoint], line: int = 0) -> Floats:
        values = [point.values[self.key] for point in points]
        if self.names:
            return np.array([self.names.index(str(value)) for value in values]) + 0.09 * (line - 1)
        return np.array(values, dtype=float)

    def draw(self, sheet: Sheet, axes: Axes, points: Sequence[SweepPoint], y: Floats, label: str, line: int) -> None:
        style = series(line) | {"marker": marker(line), "markersize": 5.5 if len(points) <= _MOST_MARKED else 0}
        if self.names:
            style |= {"linestyle": "none", "markersize": 7}
        sheet.line(axes, self.places(points, line), y, label, zorder=3 - line / 10, **style)

    def frame(self, sheet: Sheet, axes: Axes, width: float) -> None:
        """The axis spans every value, so that one with no plan shows as a gap."""
        if self.names:
            axes.set_xlim(-0.5, len(self.names) - 0.5)
            room = max((width - 70) / len(self.names) - 14, 60)
            sheet.named_ticks(axes.xaxis, dict(enumerate(sheet.wrap(name, room) for name in self.names)))
            return
        x = self.places(next(iter(self.lines.values())))
        if x[0] > 0 and x[-1] > 30 * x[0]:
            axes.set(xscale="log", xlim=(x[0] / 1.2, x[-1] * 1.2))
        else:
            margin = (x[-1] - x[0]) / 25 or abs(x[0]) / 2 or 1
            axes.set_xlim(x[0] - margin, x[-1] + margin)
            sheet.ticks(axes.xaxis, whole=not (x % 1).any())


def grid_of(sweep: Sweep) -> SweepGrid:
    values = {key: [point.values[key] for point in sweep.points] for key in (*sweep.vary, *sweep.scale)}
    numeric = {key for key, each in values.items() if all(type(value) in (int, float) for value in each)}
    distinct = {key: list(dict.fromkeys(map(str, each))) for key, each in values.items()}
    key = max(values, key=lambda key: (key in numeric and len(distinct[key]) > 1, len(distinct[key])))
    lines: dict[str, list[SweepPoint]] = {}
    for point in sweep.points:
        others = {name: value for name, value in point.values.items() if name != key}
        lines.setdefault(setting_in_words(others, sweep.scale), []).append(point)
    if key in numeric:
        for line in lines.values():
            line.sort(key=lambda point: point.values[key])
    kept = [list(lines)[round(place)] for place in np.linspace(0, len(lines) - 1, min(len(lines), MOST_SERIES))]
    names, left_out = (
        [] if key in numeric else distinct[key],
        first_of(len(kept), len(lines), "settings of the other keys"),
    )
    return SweepGrid(key, _label(sweep, key), names, {name: lines[name] for name in kept}, left_out)


def _label(sweep: Sweep, key: str) -> str:
    """With the unit, where the key tells it."""
    if key in sweep.scale:
        return f"{key} (times its value in the instance)"
    units, last = sweep.original.problem.units, key.rpartition(".")[2]
    priced = last.endswith("cost") or (key.startswith("costs.") and last not in _RATES)
    unit = units.cost if priced else units.time if last in _TIMES else ""
    return f"{key} ({unit})" if unit else key
