"""The decimal mark of a table's columns, and when to ask."""

from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from formulations.core.errors import InputError, quote
from optim.reading.cells import numbers
from optim.reading.cells.column import Column
from optim.reading.cells.number_columns import evident_mark
from optim.reading.cells.sheet import Content
from optim.reading.tables.settings import how_to_set


class _Table(Protocol):
    """What the marks need of a Grid."""

    @property
    def columns(self) -> tuple[Column, ...]: ...
    @property
    def decimal(self) -> str | None: ...
    @property
    def point_may_group(self) -> bool: ...
    @property
    def text_columns(self) -> frozenset[int]: ...
    def content(self, column: int) -> Content: ...
    def error(self, cause: str, row: int, column: int) -> InputError: ...


class DecimalMarks:
    def __init__(self, grid: _Table) -> None:
        self._grid = grid
        self._own_marks: dict[int, str | None] = {}

    def mark(self, column: int) -> str:
        """As set; or else as the column's cells show; or else as the other columns agree."""
        if mark := self._grid.decimal or self._own_mark(column):
            return mark
        cells = self._grid.columns[column]
        shapes, places = cells.written.shapes
        marked = [shape for shape in shapes if "." in shape or "," in shape]
        if marked and self._shared_mark:
            return self._shared_mark
        for shape in filter(numbers.is_ambiguous, marked):
            text = cells.text(row := int(np.argmax(places == shapes.index(shape))))
            point, comma = numbers.readings(text).values()
            if "," in shape or self._grid.point_may_group or _only_second_fits(point, comma, cells.stored):
                cause = f"{quote(text)} is ambiguous: {point:g} with a decimal point, {comma:g} with a decimal comma"
                raise self._grid.error(
                    f"{cause}; say which with {how_to_set('decimal', 'point', 'comma')}", row, column
                )
        return "."

    def _own_mark(self, column: int) -> str | None:
        if column not in self._own_marks:
            self._own_marks[column] = evident_mark(self._grid.columns[column].written)
        return self._own_marks[column]

    @cached_property
    def _shared_mark(self) -> str | None:
        marks = {
            self._own_mark(column)
            for column in range(len(self._grid.columns))
            if column not in self._grid.text_columns and self._grid.content(column) == "number"
        } - {None}
        return marks.pop() if len(marks) == 1 else None


def _only_second_fits(first: float, second: float, stored: NDArray[np.float64] | None) -> bool:
    """Whether the numbers that a workbook stores beside a text cell speak for its second reading."""
    sizes = np.empty(0) if stored is None else np.abs(stored[np.isfinite(stored) & (stored != 0)])
    return bool(len(sizes)) and 10 * abs(first) < sizes.min() and abs(first * second) < np.median(sizes) ** 2
