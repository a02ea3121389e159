"""The cells of one column, which may be texts, numbers stored as such, or a data frame's own objects."""

import datetime
import decimal
import numbers
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Strings = np.ndarray[tuple[Any, ...], np.dtype[Any]]  # of dtype STRINGS
Positions = NDArray[np.intp] | NDArray[np.bool_] | slice

STRINGS = np.dtypes.StringDType()
_EXACT_INTEGERS = 2**53
_RUN = 4096


@dataclass(frozen=True, eq=False)
class Column:
    """`written` is empty where `stored` has a number: such a number needs no decimal mark to be guessed."""

    written: Strings
    stored: NDArray[np.float64] | None = None
    objects: NDArray[np.object_] | None = None

    @classmethod
    def of_numbers(cls, values: NDArray[Any]) -> Self:
        return cls(np.broadcast_to(np.zeros((), STRINGS), len(values)), values.astype(float))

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
        return cls(np.array(written, STRINGS), None if np.isnan(stored).all() else stored, objects)

    def __len__(self) -> int:
        return len(self.written)

    def take(self, rows: Positions) -> "Column":
        stored = None if self.stored is None else self.stored[rows]
        if stored is not None and _has_no_text(self.written):
            return Column.of_numbers(stored)
        return Column(self.written[rows], stored, None if self.objects is None else self.objects[rows])

    def blank(self) -> NDArray[np.bool_]:
        empty = np.ones(len(self), dtype=bool) if _has_no_text(self.written) else self.written == ""
        return empty if self.stored is None else empty & np.isnan(self.stored)

    def texts(self) -> Strings:
        texts = self.written.copy()
        if self.stored is not None:
            rows = np.flatnonzero(~np.isnan(self.stored))
            texts[rows] = [repr(number).removesuffix(".0") for number in self.stored[rows].tolist()]
        return texts

    def text(self, row: int) -> str:
        return str(self.take(slice(row, row + 1)).texts()[0])

    def sample(self, size: int = 200) -> list[str]:
        """Cells that are not empty, from all along the column."""
        filled = np.flatnonzero(~self.blank())
        return self.take(filled[:: max(1, len(filled) // size)]).texts().tolist()


def filled_runs(cells: Strings) -> Iterator[tuple[NDArray[np.intp], list[str]]]:
    """The rows and texts of the cells that are not empty, a few thousand at a time, so that memory stays small."""
    for start in range(0, 0 if _has_no_text(cells) else len(cells), _RUN):
        texts = cells[start : start + _RUN].tolist()
        rows = np.arange(start, start + len(texts))
        if "" in texts:
            rows, texts = rows[list(map(bool, texts))], list(filter(None, texts))
        if texts:
            yield rows, texts


def _has_no_text(cells: Strings) -> bool:
    """A column of stored numbers shares one empty text among all its rows, and needs no scan."""
    return cells.strides == (0,) and len(cells) > 0 and not cells[0]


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
