"""Rows that sum up the others, which must not be taken for one of them."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from formulations.core.errors import InputError, listed, quote
from optim.reading.cells.column import UNSAVED
from optim.reading.cells.sheet import content_of
from optim.reading.cells.texts import Texts
from optim.reading.tables.grid import Grid
from optim.reading.vocabulary.words import SUMMARY_WORDS, TOTAL_WORDS

_LABEL = re.compile(rf"\W*(?:{TOTAL_WORDS}|{SUMMARY_WORDS})(?: ?\(.*\))?\W*", re.IGNORECASE)
_MENTION = re.compile(rf"\W*(?:{TOTAL_WORDS}|all)\b|.* totals?\W*$|\*+$", re.IGNORECASE)
_ALL_WORDS = f"{TOTAL_WORDS}|{SUMMARY_WORDS}|all".casefold()
_MAY_END_LABEL = np.array([not bytes([byte]).isalnum() or byte in b"lsLS" for byte in range(256)])
_ROUNDING = 1e-3
_ROWS_BEYOND_CHANCE = 5
_ROWS_SAMPLED = 100
_ROWS_PROBED = 2**13
_MOST_LABELS = 10_000


def without_totals(grid: Grid) -> Grid:
    """The grid without its totals rows, and with a warning that names them."""
    if len(grid) < 2:
        return grid
    labels, last = _labels(grid), len(grid) - 1
    rows = _TotalsCheck(grid, (row for found in labels.values() for row in found))
    totals: set[int] = set()
    notes = []
    for label, found in labels.items():
        # By majority, since a word that stands in ordinary rows, as in total and partial failures, is a mere value.
        sample, exact = found[:_ROWS_SAMPLED], bool(_LABEL.fullmatch(label))
        if 2 * sum(rows.is_total(row, exact) for row in sample) > len(sample):
            totals.update(found)
        elif exact and len(found) == 1 and rows.names(found[0]) == 1:
            notes.append(f"row {grid.row_numbers[found[0]]} says {quote(label)}, but sums nothing up, so it was kept.")
    if last not in totals and (summed := rows.columns_summed_by_last()):
        beyond_chance, gaps = last >= _ROWS_BEYOND_CHANCE, rows.gaps(last)
        unnamed = any(grid.content(column) != "number" for column in gaps) and not rows.names(last)
        if (unnamed and (beyond_chance or summed > 1 or 0 in gaps)) or (beyond_chance and summed == len(grid.keys) > 1):
            totals.add(last)
        elif beyond_chance or (summed > 1 and last > 2):
            notes.append(f"row {grid.row_numbers[last]} is the sum of the rows above it; remove it if it is a total.")
    for sentence in notes:
        grid = grid.warned(sentence)
    if totals:
        numbers = listed(str(grid.row_numbers[row]) for row in sorted(totals))
        grid = grid.warned(f"rows left out as totals: {numbers}.", left_out=True)
        grid = grid.take(~np.isin(np.arange(len(grid)), list(totals)))
    return grid


def _labels(grid: Grid) -> dict[str, list[int]]:
    """The texts that say total, or begin or end so, each with its rows."""
    labels: dict[str, list[int]] = {}
    for column in grid.columns:
        rows = np.flatnonzero(_may_be_labels(column.written))
        texts, places = column.written.take(rows).distinct
        for place, label in enumerate(_label(text[:80]) for text in texts):
            if label and (label in labels or len(labels) < _MOST_LABELS):
                labels.setdefault(label, []).extend(rows[places == place].tolist())
    return labels


def _may_be_labels(cells: Texts) -> NDArray[np.bool_]:
    """The rows whose first or last few bytes allow for a label, which spares reading a million work orders."""
    if len(cells) > _ROWS_PROBED and _repeats_words(cells.take(slice(_ROWS_PROBED))):
        texts, places = cells.distinct  # which reading the column will need too
        if 2 * len(texts) < len(cells):
            return _may_be_labels(Texts.of(texts)).take(places)
    possible = np.zeros(len(cells), bool)
    worded = np.flatnonzero((cells.bytes_at(0) - np.uint8(ord("0")) > 9) & (cells.lengths > 0))
    possible[worded] = cells.take(worded).heads(3).distinct.where(_may_begin_label)
    long = cells.take(rows := np.flatnonzero(cells.lengths > 6))
    worded = rows[_MAY_END_LABEL.take(long.bytes_at(long.lengths - 1))]
    possible[worded] |= cells.take(worded).tails(10).shapes.where(lambda tail: "total" in tail.lower())
    return possible


def _repeats_words(cells: Texts) -> bool:
    texts = cells.distinct.texts
    return 4 * len(texts) < len(cells) and any(text[:1].isalpha() for text in texts)


def _may_begin_label(head: str) -> bool:
    if not head.isascii():
        head = unicodedata.normalize("NFKC", head)[:1]
    if not head[:1].isalnum():
        return not head[1:2].isdigit()
    return head.casefold() in _ALL_WORDS or head[1:2] == " "


@lru_cache(maxsize=2**12)
def _label(text: str) -> str | None:
    words = unicodedata.normalize("NFKC", text)
    if all(len(word) == 1 for word in words.rstrip(": ").split()):  # spaced out, as in 合 计
        words = "".join(words.split())
    return words if _MENTION.match(words) or _LABEL.fullmatch(words) else None


class _TotalsCheck:
    """Compares rows that may be totals with the ordinary ones."""

    def __init__(self, grid: Grid, rows: Iterable[int]) -> None:
        self._grid = grid
        self._rows = np.unique([*rows, len(grid) - 1])
        self._ordinary = ~np.isin(np.arange(len(grid)), self._rows)

    def is_total(self, row: int, exact: bool) -> bool:
        """Whether a row whose label is exactly a word for total, or only has one in it, is a total."""
        position = int(np.searchsorted(self._rows, row))
        at_end = len(self._rows) - position == len(self._grid) - row
        if exact:
            return ((at_end or bool(self.gaps(row))) and self.names(row) == 1) or self._sums(row)[0] > 0
        agree, count = self._sums(row)
        return agree > 0 and row > 1 and (at_end or agree == count > 1 or bool(self.gaps(row)))

    def columns_summed_by_last(self) -> int:
        """How many numbers the last row has, if each is the sum of two rows or more, and otherwise 0."""
        last = len(self._grid) - 1
        if last > _ROWS_SAMPLED:  # a look at the end spares a long table from being parsed twice
            tail = _TotalsCheck(self._grid.take(np.arange(last - _ROWS_SAMPLED, last + 1)), ())
            if any(0 < values[-1] < above[-1] and np.nanmin(values) >= 0 for values, above in tail._numbers):
                return 0
        agree, count = self._sums(last)
        return count if agree == count and last > 1 else 0

    def names(self, row: int) -> int:
        """How many of a row's cells are words."""
        return sum(content_of(column.written[row]) == "text" for column in self._grid.columns)

    def gaps(self, row: int) -> list[int]:
        """The columns that all ordinary rows fill, and this one does not."""
        return [column for column, blank in self._full_columns.items() if blank[row]]

    def _sums(self, row: int) -> tuple[int, int]:
        """How many of the row's numbers are the sum since the top or the possible total before, and how many it has.

        The first row is compared with all the rows below it.
        """
        position = int(np.searchsorted(self._rows, row))
        start = self._rows[position - 1] if position else 0
        agree = count = 0
        for values, above in self._numbers:
            if np.isfinite(value := float(values[row])) and value:
                sums = [float(above[row]), *([float(above[row] - above[start])] if row - start > 1 else [])]
                sums += [float(above[-1]) + float(np.nan_to_num(values[-1]))] if row == 0 else []
                agree += any(abs(value - total) <= _ROUNDING * abs(value) for total in sums)
                count += 1
        return agree, count

    @cached_property
    def _full_columns(self) -> dict[int, NDArray[np.bool_]]:
        blanks = enumerate(column.blank() | column.written.equal_to(UNSAVED) for column in self._grid.columns)
        return {column: blank for column, blank in blanks if not blank[self._ordinary].any()}

    @cached_property
    def _numbers(self) -> list[tuple[NDArray[np.float64], NDArray[np.float64]]]:
        """For each column of numbers, its values and the sum of the ordinary rows above each."""
        found = []
        grid = replace(self._grid, doubts={})  # these columns may never be used
        for column in range(len(grid.columns)):
            if any(content_of(text) == "number" for text in grid.columns[column].sample(5)):
                try:
                    values = grid.numbers(column, lenient=True)
                except InputError:
                    values = replace(grid, decimal=".").numbers(column, lenient=True)
                counted = np.where(self._ordinary & (np.abs(values) < 1e300), values, 0.0)
                found.append((values, np.concatenate([[0.0], np.cumsum(counted[:-1])])))
        return found
