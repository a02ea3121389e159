"""The numbers of a whole column. Each shape of cell is read once by `numbers`, and its rows together."""

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optim.reading.cells.numbers import readings
from optim.reading.cells.texts import WIDEST, Rows, Texts, in_blocks, whole_numbers
from optim.reading.vocabulary.words import NOT_GIVEN

CellReader = Callable[[str], tuple[float, str] | None]

_ONE_NUMBER = re.compile(rb"([^0-9]*?)([.,]?[0-9](?:[^eE]*[0-9])?[.,]?(?:[eE][-+]?[0-9]+)?)[^0-9]*")
_EXACT_DIGITS = 15  # so many digits over a power of ten are rounded just as their text would be
_FEW = 8  # cells, which are read faster one by one
_VOTES = 50


class Numbers(NamedTuple):
    """NaN where there is no value; the rows that are unreadable; and the rows that carry each unit. All in order."""

    values: NDArray[np.float64]
    unreadable: Rows
    units: dict[str, Rows]


def parse_numbers(cells: Texts, decimal: str | None, read: CellReader) -> Numbers:
    """`read` gives the number and unit of one cell, under this decimal mark. None is for other notations."""
    values = np.full(len(cells), np.nan)
    unreadable: list[Rows] = []
    units: dict[str, list[Rows]] = {}
    for shape, rows in cells.shapes.groups():
        if (found := read(shape)) is None:
            unreadable += [] if shape.casefold() in NOT_GIVEN else [rows]
            continue
        for block in in_blocks(rows):
            alike = cells.take(block)
            together = values_of_shape(alike, shape, decimal, found[0]) if decimal and len(block) > _FEW else None
            if together is None:
                texts, places = alike.distinct
                together = np.array([(read(text) or (np.nan,))[0] for text in texts])[places]
                unreadable.append(block[np.isnan(together)])
            values[block] = together
        if found[1]:
            units.setdefault(found[1], []).append(rows)
    return Numbers(values, _in_order(unreadable), {unit: _in_order(rows) for unit, rows in units.items()})


def values_of_shape(cells: Texts, shape: str, decimal: str, value: float) -> NDArray[np.float64] | None:
    """The numbers in cells of one shape, which itself spells `value`. None if its digits do not explain that value."""
    spelt = shape.encode()
    if len(spelt) > WIDEST or not (parts := _ONE_NUMBER.fullmatch(spelt)):
        return None
    kept = [at for at in range(*parts.span(2)) if chr(spelt[at]) in f"0123456789eE+-{decimal}"]
    plain = bytes(spelt[at] for at in kept).replace(b",", b".")
    try:
        divisor = next(each for each in (1, -1, 100, -100) if repr(float(plain) / each) == repr(value))
    except (ValueError, StopIteration):
        return None
    if not np.isfinite(value) or any(char.isnumeric() and not char.isascii() for char in shape):
        return None
    whole, _, fraction = plain.partition(b".")
    if (whole + fraction).isdigit() and len(whole + fraction) <= _EXACT_DIGITS:
        digits = [at for at in kept if chr(spelt[at]) != decimal]
        return whole_numbers(cells.matrix(len(spelt)), digits) / 10.0 ** len(fraction) / divisor
    chosen = np.ascontiguousarray(cells.matrix(len(spelt))[:, kept])
    chosen[chosen == ord(",")] = ord(".")
    return np.fromiter(map(float, chosen.view(f"S{len(kept)}").ravel().tolist()), float, len(cells)) / divisor


def evident_mark(cells: Texts) -> str | None:
    """The decimal mark shown by the first cells that can be read in only one way."""
    shapes, places = cells.shapes
    found = [readings(shape) if "." in shape or "," in shape else {} for shape in shapes]
    tells = np.array([len(each) == 1 for each in found], dtype=bool)
    telling = np.flatnonzero(tells.take(places))[:_VOTES] if tells.any() else np.arange(0)
    votes = Counter(next(iter(found[place])) for place in places[telling].tolist())
    return votes.most_common(1)[0][0] if votes else None


def _in_order(parts: list[Rows]) -> Rows:
    return np.sort(np.concatenate([np.arange(0), *parts]))
