"""The cells of one column, which may be texts, numbers stored as such, or a data frame's own objects."""

import datetime
import decimal
import numbers
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from optim.reading.cells.texts import Positions, Texts

Strings = np.ndarray[tuple[Any, ...], np.dtype[Any]]  # of dtype STRINGS

STRINGS = np.dtypes.StringDType()
UNSAVED = "<formula with no saved value>"  # what such a cell of a workbook is read as
_EXACT_INTEGERS = 2**53


@dataclass(frozen=True, eq=False)
class Column:
    """`written` is empty where `stored` has a number: such a number needs no decimal mark to be guessed."""

    written: Texts
    stored: NDArray[np.float64] | None = None
    objects: NDArray[np.object_] | None = None

    @classmethod
    def of_numbers(cls, values: ArrayLike) -> Self:
        stored = np.asarray(values).astype(float)
        return cls(Texts.empty(len(stored)), stored)

    @classmethod
    def of_cells(cls, cells: Sequence[object]) -> Self:
        """From the values of a workbook or a data frame."""
        written, stored, objects = [""] * len(cells), np.full(len(cells), np.nan), None
        for row, cell in enumerate(cells):
            value = cell if type(cell) is float else _plain(cell)
            if type(value) is float:
                stored[row] = value
            elif type(value) is str:
                written[row] = value
            else:
                objects = np.full(len(cells), None) if objects is None else objects
                written[row], objects[row] = f"<{type(cell).__name__}>", value
        texts = Texts.of(written) if any(written) else Texts.empty(len(cells))
        return cls(texts, None if np.isnan(stored).all() else stored, objects)

    def __len__(self) -> int:
        return len(self.written)

    def take(self, rows: Positions) -> "Column":
        stored, objects = (None if part is None else part[rows] for part in (self.stored, self.objects))
        if stored is not None and self.written.lengths.strides == (0,):
            return Column.of_numbers(stored)
        return Column(self.written.take(rows), stored, objects)  # type: ignore[arg-type]

    def without_objects(self) -> "Column":
        if self.objects is None:
            return self
        lengths = self.written.lengths * np.array([cell is None for cell in self.objects], dtype=bool)
        return Column(Texts(self.written.buffer, self.written.starts, lengths), self.stored)

    def blank(self) -> NDArray[np.bool_]:
        empty = self.written.lengths == 0
        return empty if self.stored is None else empty & np.isnan(self.stored)

    @cached_property
    def spelt(self) -> Texts:
        """Every cell as a text, the stored numbers too."""
        return self.written if self.stored is None else Texts.of(self.tolist())

    def tolist(self) -> list[str]:
        texts = self.written.tolist()
        if self.stored is None:
            return texts
        pairs = zip(texts, self.stored.tolist(), strict=True)
        return [text if number != number else repr(number).removesuffix(".0") for text, number in pairs]

    def texts(self) -> Strings:
        return np.array(self.tolist(), STRINGS)

    def text(self, row: int) -> str:
        return self.take(slice(row, row + 1)).tolist()[0]

    def sample(self, size: int = 200) -> list[str]:
        """Cells that are not empty, from all along the column."""
        filled = np.flatnonzero(~self.blank())
        return self.take(filled[:: max(1, len(filled) // size)]).tolist()


def _plain(cell: object) -> object:
    if isinstance(cell, str):
        text = cell if cell.isascii() else cell.encode(errors="replace").decode().replace("\xa0", " ")
        return str(text).strip()
    if cell is None or type(cell).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(cell, bool | np.bool_):
        return str(cell).lower()
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    if isinstance(cell, np.timedelta64) and np.datetime_data(cell.dtype)[0] not in ("Y", "M"):
        return "" if np.isnat(cell) else str(cell.astype("timedelta64[us]").item())
    if isinstance(cell, datetime.timedelta | np.timedelta64 | np.datetime64 | os.PathLike):
        return str(cell)
    if isinstance(cell, numbers.Integral) and abs(int(cell)) > _EXACT_INTEGERS:
        return str(cell) if int(cell).bit_length() < 1000 else np.inf
    if isinstance(cell, decimal.Decimal) and cell.is_nan():
        return ""
    if isinstance(cell, numbers.Real | decimal.Decimal):
        spelling = getattr(cell, "spelling", "")
        return spelling if spelling.startswith("0") and spelling.isdigit() else float(cell)
    return cell.tolist() if isinstance(cell, np.ndarray) else cell
