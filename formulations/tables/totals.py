"""Rows that sum up the others, which must not be taken for one of them."""

import re
import unicodedata
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from formulations.errors import InputError, listed, quote
from formulations.tables.grid import Grid

_WORDS = (
    r"(?:grand |sub-? ?|sous-)?totals?|sum|summe|gesamt(?:summe)?|zwischensumme|insgesamt|somme|total général|totale"
    r"|totaal|totalt|suma|summa|soma|razem|celkem|toplam|yhteensä|jumlah|tổng(?: cộng| số)?|cộng|итого?|всего|сумма"
    r"|合计|总计|小计|合計|總計|総計|小計|합계|총계|المجموع|σύνολο|Σ|∑|average|mean|overall|all"
)
_LABEL = re.compile(rf"\W*(?:{_WORDS})(?: ?\(.*\))?\W*", re.IGNORECASE)
_MENTION = re.compile(rf"(?:{_WORDS})\b|.* total$", re.IGNORECASE)
_ROUNDING = 1e-3
_ROWS_BEYOND_CHANCE = 5


def without_totals(grid: Grid) -> Grid:
    """The grid without its totals rows, and with a warning that names them."""
    if len(grid) < 2:
        return grid
    labelled, mentioned = _labelled_rows(grid)
    last = len(grid) - 1
    sums = _Sums(grid, sorted({*labelled, *mentioned, last}))
    totals, doubtful = set(), []
    previous = -1
    for row in sums.suspects:
        if row in labelled:
            # A word that also stands in ordinary rows, as in total and partial failures, is a value like any other.
            at_end = row + len(labelled) > last and not any(grid.columns[labelled[row]].text(row) == text
                                                             for _, text in doubtful)  # fmt: skip
            is_total = at_end or sums.has_gap(row) or sums.agreeing(row, previous)[0] > 0
            if not is_total:
                doubtful.append((row, grid.columns[labelled[row]].text(row)))
        elif row in mentioned:
            is_total = sums.agreeing(row, previous)[0] > 0 or (row == last and sums.has_gap(row))
        else:
            is_total = sums.is_bare_total(row, previous)
        if is_total:
            totals.add(row)
            previous = row
    notes = []
    if totals:
        notes.append(f"rows left out as totals: {listed(str(grid.row_numbers[row]) for row in sorted(totals))}.")
    if len(doubtful) == 1:
        row, text = doubtful[0]
        notes.append(f"row {grid.row_numbers[row]} says {quote(text)}, but sums nothing up, so it was kept.")
    if last not in totals and sums.is_sum_throughout(last, previous):
        notes.append(f"row {grid.row_numbers[last]} is the sum of the rows above it; remove it if it is a total.")
    kept = grid.take(~np.isin(np.arange(len(grid)), list(totals))) if totals else grid
    return replace(kept, warnings=(*grid.warnings, *map(grid.remark, notes)))


def _labelled_rows(grid: Grid) -> tuple[dict[int, int], set[int]]:
    """The rows with a cell that says total, each with that cell's column; and those that only begin or end so."""
    labelled: dict[int, int] = {}
    mentioned: set[int] = set()
    for index, column in enumerate(grid.columns):
        rows = np.flatnonzero(column.written >= "A")
        rows = np.union1d(rows, np.arange(len(grid))[-3:]) if len(rows) < len(grid) else rows
        texts = column.written[rows].tolist()
        found = {}
        for text in set(texts):
            words = unicodedata.normalize("NFKC", text[:80])
            if _MENTION.match(words.lstrip("*=- ")):
                found[text] = bool(_LABEL.fullmatch(words))
            elif _LABEL.fullmatch(words):
                found[text] = True
        for row, text in zip(rows.tolist(), texts, strict=True) if found else ():
            if found.get(text):
                labelled.setdefault(row, index)
            elif text in found:
                mentioned.add(row)
    return labelled, mentioned


class _Sums:
    """Compares suspect rows with the ordinary ones above them."""

    def __init__(self, grid: Grid, suspects: list[int]) -> None:
        self._grid = grid
        self._ordinary = ~np.isin(np.arange(len(grid)), suspects)
        self.suspects = suspects

    def has_gap(self, row: int) -> bool:
        """Whether the row leaves empty a column that all ordinary rows fill."""
        return bool(self._gaps[row])

    def agreeing(self, row: int, previous: int) -> tuple[int, int]:
        """How many of the row's numbers are the sum since the top or the previous total, and how many it has."""
        agree = count = 0
        for values, running in self._numbers:
            if np.isfinite(value := float(values[row])) and value:
                above = float(running[row])
                count += 1
                sums = (above, above - float(running[previous + 1]))
                agree += any(abs(value - total) <= _ROUNDING * abs(value) for total in sums)
        return agree, count

    def is_sum_throughout(self, row: int, previous: int, least_rows: int = 3, least_columns: int = 2) -> bool:
        if row - previous <= least_rows or not self._may_be_sum(row):
            return False
        agree, count = self.agreeing(row, previous)
        return agree == count >= least_columns

    def is_bare_total(self, row: int, previous: int) -> bool:
        """Whether a row with no label is a total: it has gaps, or the table has no names and chance is ruled out."""
        if self.has_gap(row):
            return self.is_sum_throughout(row, previous, 2, 1)
        return self.is_sum_throughout(row, previous, _ROWS_BEYOND_CHANCE) and len(self._numbers) == len(
            self._grid.columns
        )

    def _may_be_sum(self, row: int) -> bool:
        """A look at the last rows alone, which spares a long table from being read twice."""
        if row < 1000:
            return True
        tail = self._grid.take(np.arange(row - 100, row + 1))
        return any(abs(values[-1]) > abs(running[-1]) > 0 for values, running in _Sums(tail, [100])._numbers)

    @cached_property
    def _gaps(self) -> NDArray[np.bool_]:
        gaps = np.zeros(len(self._grid), dtype=bool)
        for column in self._grid.columns:
            blank = column.blank()
            if self._ordinary.any() and not blank[self._ordinary].any():
                gaps |= blank
        return gaps

    @cached_property
    def _numbers(self) -> list[tuple[NDArray[np.float64], NDArray[np.float64]]]:
        """For each column of numbers, its values and the sum of the ordinary rows above each."""
        found = []
        for column in range(len(self._grid.columns)):
            if self._grid.content(column) == "number":
                try:
                    values = self._grid.numbers(column, lenient=True)
                except InputError:
                    values = replace(self._grid, decimal=".").numbers(column, lenient=True)
                counted = np.where(self._ordinary & (np.abs(values) < 1e300), values, 0.0)
                found.append((values, np.concatenate([[0.0], np.cumsum(counted[:-1])])))
        return found
