"""Writing CSV that a spreadsheet opens with users' text still text."""

import csv
import io
from collections.abc import Iterable, Sequence

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_BYTE_ORDER_MARK = "\ufeff"


def text_cell(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) or text.startswith(("\t", "\r")) else text


def csv_text(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Numbers keep every digit, and None is an empty cell.

    Excel reads the file as UTF-8 only if it starts with a byte order mark, so one is added where that matters.
    """
    file = io.StringIO()
    csv.writer(file).writerows(
        [text_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in (columns, *rows)
    )
    text = file.getvalue()
    return text if text.isascii() else _BYTE_ORDER_MARK + text
