"""Charts with a named row for each thing, in which a name of any length has room."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from formulations.numerics.arrays import Floats
from optim.answers.drawing.lettering import text_width
from optim.answers.drawing.sheet import Sheet
from optim.answers.drawing.style import BLUE, FONT_SIZE, INK, LINE_HEIGHT, RULE, WASH
from optim.answers.drawing.ticks import plain

MOST_ROWS = 20
_BAR = 11.0


def named_rows(sheet: Sheet, names: Sequence[str], across: str, notes: Sequence[str] = ()) -> tuple[Axes, Floats]:
    """Axes, and the height of each row on them. Short names stand at the left, long ones above; notes at the right."""
    right = max(map(text_width, notes)) + 8 if notes else 0
    labels = [sheet.wrap(name, sheet.width - right - 34, 5) for name in names]
    left = max(map(text_width, labels)) + 10
    above = left > 0.4 * sheet.width
    headroom = np.array([LINE_HEIGHT * (label.count("\n") + 1) + 3 if above else 0 for label in labels])
    ends = np.cumsum(headroom + _BAR + 9)
    middles = ends - _BAR / 2 - 4.5
    axes = sheet.axes(across, "", height=float(ends[-1]))
    sheet.measure(axes.xaxis, sheet.width - right - (0 if above else left) - 24, across)
    sheet.height += LINE_HEIGHT * axes.get_xlabel().count("\n")
    sheet.named_ticks(axes.yaxis, {})
    axes.set_ylim(ends[-1], 0)
    axes.xaxis.grid(not above)
    axes.spines["left"].set_visible(False)
    axes.hlines(middles, 0, 1, color=RULE, linewidth=0.5, zorder=0.6, transform=axes.get_yaxis_transform())
    for label, middle in zip(labels, middles, strict=True):
        offset, align = ((0, _BAR / 2 + 2), "bottom") if above else ((-left, 0), "center")
        _write(axes, label, (0, middle), offset, ha="left", va=align)
    for note, middle in zip(notes, middles, strict=False):
        _write(axes, note, (1, middle), (right, 0), ha="right", va="center")
    return axes, middles


def bars(
    sheet: Sheet,
    names: Sequence[str],
    values: Sequence[float],
    across: str,
    notes: Sequence[str],
    *,
    colours: Sequence[str] | None = None,
    keys: dict[str, str] | None = None,
    whole: float | None = None,
    label: Callable[[float], str] = plain,
) -> None:
    """`keys` gives the meaning of each colour. With `whole`, each bar lies on a track of that length."""
    axes, middles = named_rows(sheet, names, across, notes)
    if whole is not None:
        spans(axes, [(0, whole)] * len(names), middles, WASH)
    spans(axes, [(0, value) for value in values], middles, colours or BLUE)
    low, high = min(0, *values), max(whole or 0, *values)
    axes.set_xlim(low, high if high > low else 1)
    sheet.ticks(axes.xaxis, label)
    for colour, meaning in (keys or {}).items():
        if colour in (colours or ()):
            sheet.key(meaning, Patch(facecolor=colour, linewidth=0))


def spans(axes: Axes, ends: Sequence[tuple[float, float]], middles: Any, colours: str | Sequence[str]) -> None:
    half = _BAR / 2
    boxes = [
        [(low, y - half), (high, y - half), (high, y + half), (low, y + half)]
        for (low, high), y in zip(ends, middles, strict=True)
    ]
    axes.add_collection(PolyCollection(boxes, facecolors=colours, linewidths=0, zorder=1), autolim=False)


def first_of(shown: int, total: int, things: str, which: str = "") -> str:
    """For the end of a caption, if anything was left out."""
    return f" Shown: {shown:,} of {total:,} {things}{which and ', '}{which}." if shown < total else ""


def _write(axes: Axes, text: str, at: tuple[float, float], offset: tuple[float, float], **align: Any) -> None:
    place = axes.get_yaxis_transform()
    axes.annotate(text, at, offset, place, "offset points", fontsize=FONT_SIZE, color=INK, **align)
