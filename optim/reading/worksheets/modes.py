"""The rows of a worksheet as failure modes, with what a form leaves blank because it stands in the row above."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from formulations.core.errors import listed, quote
from formulations.reliability.ratings import Ratings
from optim.reading.tables.grid import Grid
from optim.reading.vocabulary.words import NOT_GIVEN
from optim.reading.vocabulary.worksheets import RATINGS
from optim.reading.worksheets.columns import TEXTS, Layout
from optim.reading.worksheets.ratings import AFTER, how_to_rate, rating_values

MAX_ROWS = 100_000

_DITTOS = ('"', "''", "〃", "”", "ditto", "idem", "dito", "同上", "same as above", "như trên")
_UNDECIDED = ("tbd", "tbc", "?", "x")
_ROWS_TO_TELL_A_SCALE = 5


class Line(NamedTuple):
    """A row, by its position. `texts` has the roles in TEXTS. `lacks` is the first rating that it needs but has not."""

    row: int
    texts: dict[str, str | None]
    ratings: Ratings | None
    after: Ratings | None
    lacks: str | None
    partly_rated: bool


def lines_of(grid: Grid, layout: Layout) -> list[Line]:
    columns = layout.columns
    words = {role: grid.texts(columns[role]).tolist() if role in columns else [""] * len(grid) for role in TEXTS}
    numbers = _set_of_ratings(grid, columns, RATINGS) | _set_of_ratings(grid, columns, AFTER.values())
    above: dict[str, str | None] = dict.fromkeys(TEXTS)
    held: dict[str, float] = {}
    lines = []
    for row in range(len(grid)):
        texts, same_mode = _filled_down({role: " ".join(words[role][row].split()) for role in TEXTS}, above)
        own = {key: value for key in RATINGS if key in numbers and (value := numbers[key][row])}
        # A further cause of a mode shares its severity, and a further effect its occurrence and detection.
        held = (held if same_mode and "mode" in columns else {}) | own
        lacks = next((key for key in RATINGS if key in numbers and key not in held), None)
        ratings = Ratings(**held) if own and lacks in (None, "detection") else None
        revised = {key: value for key in held if AFTER[key] in numbers and (value := numbers[AFTER[key]][row])}
        after = Ratings(**held | revised) if ratings and revised else None
        lines.append(Line(row, texts, ratings, after, lacks, bool(own and lacks)))
        above = texts
    return lines


def doubts_about(grid: Grid, layout: Layout, lines: list[Line]) -> Iterator[str]:
    """Where the sheet's own figures suggest that it was misread, or is on another scale."""
    rated = [(line.row, line.ratings) for line in lines if line.ratings]
    if layout.rpn is not None:
        stated = grid.numbers(layout.rpn, lenient=True)
        if odd := [(row, ratings) for row, ratings in rated if abs(stated[row] - ratings.priority[0]) >= 1]:
            (row, ratings), header = odd[0], quote(grid.headers[layout.rpn])
            yield grid.remark(
                f"{header} is not the product of the ratings in rows {numbered(grid, [row for row, _ in odd])}: the "
                f"first has {stated[row]:g}, not {ratings.priority[0]:g}. The product was used."
            )
    if len(rated) >= _ROWS_TO_TELL_A_SCALE and max(value or 0 for _, ratings in rated for value in ratings) <= 5:
        yield grid.remark("no rating is above 5. If that is the scale, the order holds, but the classes are too low.")


def unrated_rows(lines: list[Line]) -> list[int]:
    """Those without ratings whose mode, or failing that whose item, no other row rates."""
    rated = {(line.texts["name"], mode) for line in lines if line.ratings for mode in (line.texts["mode"], None)}
    return [
        line.row
        for line in lines
        if not line.ratings and (line.partly_rated or (line.texts["name"], line.texts["mode"]) not in rated)
    ]


def numbered(grid: Grid, rows: list[int]) -> str:
    return listed(str(grid.row_numbers[row]) for row in rows)


def _filled_down(cells: Mapping[str, str], above: Mapping[str, str | None]) -> tuple[dict[str, str | None], bool]:
    """A row's texts, and whether it goes on with the mode above. Nothing carries over into another item."""
    texts = {role: above[role] if text.casefold() in _DITTOS else text or None for role, text in cells.items()}
    same = True
    for role in ("within", "name", "mode"):
        texts[role] = texts[role] or (above[role] if same else None)
        same = same and texts[role] == above[role]
    return texts, same


def _set_of_ratings(grid: Grid, columns: Mapping[str, int], keys: Iterable[str]) -> dict[str, list[float | None]]:
    """Forms and their formulas fill the ratings that nobody has given yet with zeros."""
    found = {key: columns[key] for key in keys if key in columns}
    zeros = np.all([rating_values(grid, column) == 0 for column in found.values()], axis=0)
    return {key: _ratings_in(grid, column, set(np.flatnonzero(zeros).tolist())) for key, column in found.items()}


def _ratings_in(grid: Grid, column: int, unrated: set[int]) -> list[float | None]:
    ratings: list[float | None] = []
    texts = grid.texts(column).tolist()
    for row, (value, text) in enumerate(zip(rating_values(grid, column).tolist(), texts, strict=True)):
        if text.casefold() in _DITTOS and ratings:
            ratings.append(ratings[-1])
        elif row in unrated or (math.isnan(value) and (text.casefold() in NOT_GIVEN or text.casefold() in _UNDECIDED)):
            ratings.append(None)
        elif 1 <= value <= 10:
            ratings.append(int(value) if value.is_integer() else value)
        else:
            shown = quote(text) + how_to_rate(text) if math.isnan(value) else f"{value:g}"
            raise grid.error(f"must be a rating from 1 to 10, not {shown}", row, column)
    return ratings
