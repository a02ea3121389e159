"""Every cell of a file, and what sort of thing a cell holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optim.reading.cells.column import UNSAVED, Column
from optim.reading.cells.dates import is_date
from optim.reading.cells.looks import Looks
from optim.reading.cells.numbers import number_and_unit
from optim.reading.vocabulary.units import is_symbol
from optim.reading.vocabulary.words import NOT_GIVEN

Content = Literal["empty", "number", "date", "text"]

_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,30}(?:[.,][0-9]{1,30})?")


class Merged(NamedTuple):
    """The first and last row and column of a merged cell."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """Every cell of a file, from its first row, and what the file says about them. Rows count from 0."""

    columns: Sequence[Column]
    widths: NDArray[np.intp] | None = None  # the cells in each row of a text file
    merged: Sequence[Merged] = ()
    looks: Looks = field(default_factory=Looks)
    notes: Sequence[str] = ()
    point_may_group: bool = False  # it comes from a program that writes numbers as its user's country does
    ruled: bool = False  # lines are drawn between its rows, so an empty row sets nothing apart


def filled_rows(columns: Sequence[Column]) -> NDArray[np.intp]:
    blank = np.ones(len(columns[0]) if columns else 0, bool)
    for column in columns:
        blank &= column.blank()
    return np.flatnonzero(~blank)


def content_of(text: str) -> Content:
    if text.casefold() in NOT_GIVEN:
        return "empty"
    if text == UNSAVED or _PLAIN_NUMBER.fullmatch(text):  # most formulas give numbers
        return "number"
    units = [found[1] for mark in ".," if (found := number_and_unit(text, mark))]
    if units and (not units[0] or is_symbol(units[0])):
        return "number"
    return "date" if is_date(text) else "text"
