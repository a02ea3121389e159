"""What stands under a table: notes, signatures, another table, or rows that are only set apart."""

import re
from collections.abc import Sequence

from optim.reading.cells.sheet import Content, content_of
from optim.reading.tables.samples import Row, filled, first_text, usual_contents
from optim.reading.vocabulary.remarks import NOTE_BEGINNINGS, NOTE_OPENERS, REPORT_ENDS

_NOTE = re.compile(
    rf"[*#†¹※]|\(?(?:\d\)|\*)|(?:{NOTE_OPENERS})(?: ?\d)? ?(?:[:：]|$)|[^:：]{{2,40}}(?:: |：|:$)"
    rf"|{NOTE_BEGINNINGS}|(?:{REPORT_ENDS})$|.*。$",
    re.IGNORECASE,
)
_OPENER = re.compile(rf"(?:{NOTE_OPENERS}) ?[:：]?", re.IGNORECASE)
_RULE = re.compile(r"[-=_*~]{3,}")
_WORDS_IN_SENTENCE = 6


def rows_of_table(top: Sequence[Row], last: Sequence[Row], apart: Sequence[bool]) -> int:
    """How many of the `last` rows belong to the table that starts with `top`. `apart` marks those after a gap."""
    contents, least = usual_contents(top), min(map(filled, top))
    end = next((row for row in range(len(last)) if apart[row] and _opens_table(last[row:], contents)), len(last))
    end = next((row for row in range(end) if _opens_notes(last[row:end], least)), end)
    start = end
    while start and (_is_remark(last[start - 1], contents, least) or _is_unused_line(last[:start], top, least)):
        start -= 1
    # A name without values may be a row that is not filled in yet, so the notes begin with a gap or read like notes.
    return next(
        (
            row
            for row in range(start, end)
            if apart[row] or _is_worded_as_note(last[row]) or _is_unused_line(last[: row + 1], top, least)
        ),
        end,
    )


def _opens_table(rows: Sequence[Row], contents: Sequence[Content]) -> bool:
    """Whether another header comes first, perhaps under a title."""
    cells = rows[1] if filled(rows[0]) == 1 < len(rows) else rows[0]
    over_values = [cell for cell, usual in zip(cells, contents, strict=True) if usual in ("number", "date")]
    worded = all(content_of(cell) == "text" and not cell[0].isdigit() for cell in cells if cell)
    return worded and filled(cells) > 1 and any(over_values)


def _opens_notes(rows: Sequence[Row], least: int) -> bool:
    """Under a word such as `Notes`, a number may count them."""
    return (
        filled(rows[0]) == 1 and bool(_OPENER.fullmatch(first_text(rows[0]))) and max(map(filled, rows)) < min(least, 3)
    )


def _is_remark(cells: Row, contents: Sequence[Content], least: int) -> bool:
    """Whether a row gives none of the values that the table's rows do."""
    if all(_RULE.fullmatch(cell) for cell in cells if cell):
        return True
    held = [(content_of(cell), usual) for cell, usual in zip(cells, contents, strict=True) if cell]
    if not any(usual in ("number", "date") for usual in contents):
        return len(held) == 1 < least
    if held == [("date", "text")]:  # when it was printed
        return True
    text = first_text(cells)
    odd_value = len(contents) == 1 and len(text) < 9 and any(map(str.isdigit, text))  # such as 12O0
    return any(map(str.isalpha, text)) and not odd_value and not any(own == usual != "text" for own, usual in held)


def _is_unused_line(rows: Sequence[Row], top: Sequence[Row], least: int) -> bool:
    """Whether the last of these rows has only its running number, as a form's spare lines have."""
    cells = rows[-1]
    if filled(cells) > 1 or least < 2 or len(rows) < 2 or not (number := first_text(cells)).isdecimal():
        return False
    column = cells.index(number)
    return top[0][column] == "1" and len(number) < 9 and rows[-2][column] == str(int(number) - 1)


def _is_worded_as_note(cells: Row) -> bool:
    text = first_text(cells)
    return bool(_NOTE.match(text) or _RULE.fullmatch(text)) or (
        filled(cells) == 1 and len(text.split()) >= _WORDS_IN_SENTENCE
    )
