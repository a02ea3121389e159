"""Ticks in plain numbers, as many as fit. Matplotlib's own use offsets and mathtext, which is not thread-safe."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from optim.answers.drawing.lettering import text_width
from optim.answers.wording import number

_GAP = 14.0
_ROW = 30.0


def plain(value: float) -> str:
    if value and not 1e-4 <= abs(value) < 1e8:
        digits, exponent = f"{value:.9e}".split("e")
        return f"{digits.rstrip('0').rstrip('.')}e{int(exponent)}".replace("-", "−")
    return number(value + 0.0, 10).replace("-", "−")


def as_percent(share: float) -> str:
    return f"{plain(100 * share)}%"


def set_ticks(axis: Axis, length: float, label: Callable[[float], str] = plain, whole: bool = False) -> None:
    """For an axis of about `length` points, whose limits are final."""
    low, high = sorted(axis.get_view_interval())
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: label(0 if abs(value) < 1e-12 * high < -low else value)))
    if axis.get_scale() == "log" and high > 6 * low:
        for values in _log_choices(low, high):
            if _fit(axis, values, label, length):
                break
        axis.set_major_locator(FixedLocator(values))
        return
    for bins in range(8, 0, -1):
        locator = MaxNLocator(bins, steps=[1, 2, 5, 10], integer=whole)
        if _fit(axis, [x for x in locator.tick_values(low, high) if low <= x <= high], label, length):
            break
    axis.set_major_locator(locator)


def named_ticks(axis: Axis, length: float, labels: dict[float, str]) -> None:
    """Those of the labels that are in view and fit, the earlier ones first."""
    low, high = sorted(axis.get_view_interval())
    kept: list[float] = []
    for value in labels:
        if low <= value <= high and _fit(axis, sorted([*kept, value]), labels.__getitem__, length, row=18):
            kept.append(value)
    axis.set_minor_locator(NullLocator())
    axis.set_major_locator(FixedLocator(sorted(kept)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: labels.get(value, "")))


def _log_choices(low: float, high: float) -> list[list[float]]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    choices = [[float(f"{m}e{power}") for power in powers for m in each] for each in ((1, 2, 5), (1, 3))]
    choices += [[float(f"1e{p}") for p in powers if p % stride == 0] for stride in (1, 2, 3, 5, 10, 20, 50, 100)]
    return [[value for value in values if low <= value <= high] for values in choices]


def _fit(axis: Axis, values: Sequence[float], label: Callable[[float], str], length: float, row: float = _ROW) -> bool:
    if len(values) < 2:
        return True
    *places, start, end = axis.get_transform().transform(np.array([*values, *axis.get_view_interval()]))
    room = np.abs(np.diff(places) / (end - start)) * length
    if axis.axis_name == "y":  # type: ignore[attr-defined]
        return bool(room.min() >= row)
    widths = np.array([text_width(label(value)) for value in values])
    return bool((room >= (widths[1:] + widths[:-1]) / 2 + _GAP).all())
