"""What stands under a table: notes, signatures, another table, or rows that are only set apart."""

import re
from collections.abc import Sequence

from optim.reading.cells.sheet import Content, content_of
from optim.reading.tables.heading import Row, filled, usual_contents
from optim.reading.vocabulary.remarks import NOTE_OPENERS

_NOTE = re.compile(
    rf"[*#†¹※]|\(?(?:\d\)|\*)|(?:{NOTE_OPENERS})(?: ?\d)? ?(?:[:：]|$)|[^:：]{{2,40}}(?:: |：|:$)", re.IGNORECASE
)
_WORDS_IN_SENTENCE = 6


def rows_of_table(top: Sequence[Row], last: Sequence[Row], apart: Sequence[bool]) -> int:
    """How many of the `last` rows belong to the table that starts with `top`. `apart` marks those after a gap."""
    contents, least = usual_contents(top), min(map(filled, top))
    end = next((row for row, cells in enumerate(last) if apart[row] and _is_other_header(cells, contents)), len(last))
    start = end
    while start and _is_remark(last[start - 1], contents, least):
        start -= 1
    # A name without values may be a row that is not filled in yet, so the notes begin with a gap or read like notes.
    return next((row for row in range(start, end) if apart[row] or _is_worded_as_note(last[row])), end)


def _first(cells: Row) -> str:
    return next(filter(None, cells), "")


def _is_other_header(cells: Row, contents: Sequence[Content]) -> bool:
    over_values = [cell for cell, usual in zip(cells, contents, strict=True) if usual in ("number", "date")]
    worded = all(content_of(cell) == "text" and not cell[0].isdigit() for cell in cells if cell)
    return worded and filled(cells) > 1 and any(over_values)


def _is_remark(cells: Row, contents: Sequence[Content], least: int) -> bool:
    """Whether a row gives none of the values that the table's rows do."""
    held = [(content_of(cell), usual) for cell, usual in zip(cells, contents, strict=True) if cell]
    if not any(usual in ("number", "date") for usual in contents):
        return len(held) == 1 < least
    text = _first(cells)
    odd_value = len(contents) == 1 and len(text) < 9 and any(map(str.isdigit, text))  # such as 12O0
    return any(map(str.isalpha, text)) and not odd_value and not any(own == usual != "text" for own, usual in held)


def _is_worded_as_note(cells: Row) -> bool:
    text = _first(cells)
    return bool(_NOTE.match(text)) or (filled(cells) == 1 and len(text.split()) >= _WORDS_IN_SENTENCE)
