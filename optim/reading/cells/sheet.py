"""Every cell of a file, and what sort of thing a cell holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from optim.reading.cells.column import Column
from optim.reading.cells.dates import is_date
from optim.reading.cells.numbers import number_and_unit
from optim.reading.vocabulary.units import is_symbol
from optim.reading.vocabulary.words import NOT_GIVEN

Content = Literal["empty", "number", "date", "text"]


@dataclass(frozen=True)
class Sheet:
    """Every cell of a file, from its first row. `widths` counts the cells of each row of a text file."""

    columns: Sequence[Column]
    widths: NDArray[np.intp] | None = None


def filled_rows(columns: Sequence[Column]) -> NDArray[np.intp]:
    return np.flatnonzero(~np.logical_and.reduce([column.blank() for column in columns])) if columns else np.arange(0)


def content_of(text: str) -> Content:
    if text.casefold() in NOT_GIVEN:
        return "empty"
    units = [found[1] for mark in ".," if (found := number_and_unit(text, mark))]
    if units and (not units[0] or is_symbol(units[0])):
        return "number"
    return "date" if is_date(text) else "text"
