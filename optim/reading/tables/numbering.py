"""The row under a header with which a form numbers its columns."""

import re
import unicodedata
from itertools import pairwise

from optim.reading.cells.sheet import content_of
from optim.reading.tables.samples import Row, filled, usual_contents
from optim.reading.vocabulary.remarks import COLUMN_WORDS

_MARK = re.compile(rf"(?:(?:{COLUMN_WORDS})\.? ?)?[(\[-]?(\d{{1,3}}|[a-z]|[ivx]+|[甲乙丙丁戊己]|)[)\].]?(?: ?=.*)?")
_ALPHABETS = ("abcdefghijklmnopqrstuvwxyz", "甲乙丙丁戊己", "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv".split())  # noqa: SIM905
_LONGEST_STEP = 3  # where columns were deleted from the form


def counts_up(cells: Row) -> bool:
    """As in 1, 2, 3, or (1), (2), (3), or A, B, 1, 2, perhaps with 4=2x3. A column may have been moved or added."""
    marks = [_mark(cell) for cell in cells if cell]
    found = [mark[1] for mark in marks if mark and mark[1]]
    digits, letters = [int(mark) for mark in found if mark.isdecimal()], [mark for mark in found if mark.isalpha()]
    rising = all(0 < after - before <= _LONGEST_STEP for before, after in pairwise([-1, *sorted(digits)]))
    spelt = any(letters == list(alphabet[: len(letters)]) for alphabet in _ALPHABETS)
    return len(found) > 1 + marks.count(None) and marks.count(None) < 2 and rising and spelt


def _mark(cell: str) -> re.Match[str] | None:
    return _MARK.fullmatch(unicodedata.normalize("NFKC", cell[:60]).lower())


def is_unlike(cells: Row, below: list[Row]) -> bool:
    """Whether a row has a cell that the rows of the table would not have in its column."""
    for cell, usual, others in zip(cells, usual_contents(below), zip(*below, strict=True), strict=True):
        if not cell or usual == "empty" or not _mark(cell):
            continue
        if usual == "number":
            unlike = content_of(cell) != "number" or (cell[0] == "-" and not any(other[:1] == "-" for other in others))
        else:  # among names that are short or numbers, A and 1 are names too
            unlike = not any(0 < len(other) <= 2 or other.isdigit() for other in others)
            unlike = unlike and (usual == "date" or not cell.isalnum() or stands_out(cells, below) or filled(cells) > 3)
        if unlike:
            return True
    return False


def stands_out(cells: Row, below: list[Row]) -> bool:
    """Whether one of its numbers is far shorter than all those under it."""
    return any(
        cell.isdigit()
        and any(others)
        and all(len(other) > len(cell) + 1 and other[0] != "0" for other in others if other)
        for cell, others, usual in zip(cells, zip(*below, strict=True), usual_contents(below), strict=True)
        if usual == "number"
    )
