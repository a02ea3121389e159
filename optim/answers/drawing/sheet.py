"""A chart, and the sheet that it is drawn on at any width."""

import io
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import offset_copy
from numpy.typing import ArrayLike

from optim.answers.drawing import lettering, ticks
from optim.answers.drawing.style import FONT_SIZE, GREY, INK, LINE_HEIGHT, RULE, WASH

WIDE, NARROW = 640.0, 300.0  # points
_HINTING = 1.05  # fitting letters to pixels can widen a line by this much
_AXIS_ROOM = 66.0  # for the labels and ticks beside a plot


@dataclass(frozen=True)
class Chart:
    """`caption` says how to read the chart, and what it leaves out. `draw` may be called several times."""

    title: str
    caption: str
    draw: "Callable[[Sheet], None]"

    def figure(self, width: float = WIDE, on_page: bool = False) -> Figure:
        """On a page, the title and caption are not part of the figure, and the browser chooses the fonts."""
        sheet = Sheet(width, on_page)
        with np.errstate(all="ignore"):
            self.draw(sheet)
            return sheet.finish(self)


class _ShownInNotebooks(Figure):
    """Notebooks know how to show a Figure only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        self.savefig(picture := io.BytesIO(), format="png")
        return picture.getvalue()


class Sheet:
    """Lengths are in points. Users' text must pass through `wrap`, as the labels given to these methods do."""

    def __init__(self, width: float, on_page: bool) -> None:
        self.width, self.narrow, self.height = width, width < 450, 0.0
        layout = ConstrainedLayoutEngine(w_pad=4 / 72, h_pad=4 / 72, wspace=0.04, hspace=0.04)
        self.figure = _ShownInNotebooks(dpi=72 if on_page else 110, facecolor="white", layout=layout)
        self._on_page = on_page
        self._families = dict.fromkeys([lettering.FAMILY])
        self._keys: dict[str, Artist] = {}
        self._lengths: dict[Axis, float] = {}
        self._ticks: dict[Axis, Callable[[], None]] = {}

    def wrap(self, text: str, width: float, most_lines: int = 3, size: float = FONT_SIZE) -> str:
        text = lettering.one_line(text)
        if not self._on_page:
            text, width = lettering.drawable(text), width / _HINTING
            self._families |= dict.fromkeys(lettering.families_for(text))
        return "\n".join(lettering.wrapped(text, width, most_lines, size))

    def axes(self, across: str, up: str, height: float = 215) -> Axes:
        return self.panels([""], across, up, height=height)[0]

    def panels(self, titles: list[str], across: str, up: str, columns: int = 1, height: float = 150) -> list[Axes]:
        """Plots of this height each, in one column on a narrow sheet."""
        columns = 1 if self.narrow else min(columns, len(titles))
        rows, width = math.ceil(len(titles) / columns), self.width / columns - _AXIS_ROOM
        headings = [self.wrap(title, width - 10, 4) for title in titles]
        panels = [self.figure.add_subplot(rows, columns, place + 1) for place in range(len(titles))]
        for axes, heading in zip(panels, headings, strict=True):
            _quieten(axes)
            axes.set_title(heading, loc="left", fontsize=FONT_SIZE, color=INK, y=1, pad=5)
            self.measure(axes.xaxis, width, across)
            self.measure(axes.yaxis, height, up)
        lines = max(map(_lines, headings)) + max(_lines(panels[0].get_xlabel()), 1)
        self.height += rows * (height + 30 + LINE_HEIGHT * lines)
        return panels

    def canvas(self, height: float) -> Axes:
        """Bare axes whose units are points from the top left corner."""
        axes = self.figure.add_subplot(xlim=(0, self.width - 8), ylim=(height, 0), xticks=[], yticks=[])
        axes.set_axis_off()
        self.height += height + 8
        return axes

    def measure(self, axis: Axis, length: float, label: str) -> None:
        """Say how long an axis will be, and what it shows."""
        self._lengths[axis] = length
        axis.set_label_text(self.wrap(label, length + 10), fontsize=FONT_SIZE, color=GREY)
        self.ticks(axis)

    def ticks(self, axis: Axis, label: Callable[[float], str] = ticks.plain, whole: bool = False) -> None:
        self._ticks[axis] = lambda: ticks.set_ticks(axis, self._lengths[axis], label, whole)

    def named_ticks(self, axis: Axis, labels: dict[float, str]) -> None:
        self._ticks[axis] = lambda: ticks.named_ticks(axis, self._lengths[axis], labels)

    def line(self, axes: Axes, x: ArrayLike, y: ArrayLike, label: str = "", **style: Any) -> None:
        self.key(label, axes.plot(x, y, **{"linewidth": 1.8, **style})[0])

    def points(self, axes: Axes, x: ArrayLike, y: ArrayLike, label: str = "", **style: Any) -> None:
        ringed = {"markeredgecolor": "white", "markeredgewidth": 1, **style}
        (drawn,) = axes.plot(x, y, linestyle="none", zorder=5, clip_on=False, **ringed)
        drawn.set_in_layout(False)
        self.key(label, drawn)

    def key(self, label: str, sample: Artist) -> None:
        """An entry in the legend, unless it has no label or is there already."""
        if label:
            self._keys.setdefault(label, sample)

    def finish(self, chart: Chart) -> Figure:
        for place_ticks in self._ticks.values():
            place_ticks()
        if self._keys:
            self._add_legend()
        if not self._on_page:
            self._add_heading(chart)
        self.figure.set_size_inches(self.width / 72, self.height / 72)
        for text in self.figure.findobj(Text):
            text.set(parse_math=False, usetex=False, linespacing=1.3, fontfamily=list(self._families))
        return self.figure

    def _add_heading(self, chart: Chart) -> None:
        title, caption = self.wrap(chart.title, self.width - 12, 4, 12), self.wrap(chart.caption, self.width - 12, 8, 9)
        # The layout leaves room for the title alone, so blank lines in it keep the caption's place.
        padded = title + "\n" * math.ceil(0.8 * _lines(caption))
        self.figure.suptitle(padded, x=4 / self.width, ha="left", fontsize=12, color=INK)
        below = offset_copy(self.figure.transFigure, self.figure, 4, -7 - 16 * _lines(title), "points")
        self.figure.text(0, 1, caption, transform=below, va="top", fontsize=9, color=GREY)
        self.figure.set_label(chart.title)
        self.height += 16 * _lines(padded) + 8

    def _add_legend(self) -> None:
        sample = 4.6 * FONT_SIZE  # with the spaces around it
        labels = [self.wrap(label, self.width - sample - 8, 4) for label in self._keys]
        for columns in range(len(labels), 0, -1):
            stacks = np.array_split(np.arange(len(labels)), columns)
            widths = [max(lettering.text_width(labels[row]) for row in stack) + sample for stack in stacks]
            if sum(widths) < self.width - 8:
                break
        blanks = [""] * len(labels)  # set afterwards, as a legend takes a leading underscore to mean "leave out"
        legend = self.figure.legend(
            list(self._keys.values()),
            blanks,
            loc="outside lower left",
            ncols=columns,
            frameon=False,
            fontsize=FONT_SIZE,
            labelcolor=INK,
            handlelength=2.4,
            handletextpad=0.6,
            columnspacing=1.5,
            borderaxespad=0.1,
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)
        for handle in legend.legend_handles:
            if isinstance(handle, Line2D):
                handle.set_alpha(1)
        self.height += 12 + max(sum(LINE_HEIGHT * _lines(labels[row]) + 5 for row in stack) for stack in stacks)


def _lines(text: str) -> int:
    return text.count("\n") + 1 if text else 0


def _quieten(axes: Axes) -> None:
    axes.set_facecolor("none")
    axes.set_axisbelow(True)
    axes.grid(True, color=WASH, linewidth=0.8, linestyle="-")
    axes.tick_params(which="both", length=0, pad=5, labelsize=FONT_SIZE, labelcolor=GREY)
    for side, spine in axes.spines.items():
        spine.set(visible=side in ("left", "bottom"), color=RULE, linewidth=0.8)
