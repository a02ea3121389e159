"""The cells of a CSV or TSV file, whatever separates them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain

from formulations.core.errors import InputError
from optim.reading.cells.limits import require_cells
from optim.reading.cells.numbers import readings
from optim.reading.cells.ruled import read_ruled
from optim.reading.cells.sheet import Sheet, content_of
from optim.reading.cells.splitting import CELL_END, ROW_END, split_cells, unquoted
from optim.reading.cells.texts import count_of

# Among separators that fit equally well, the one less often found within a cell goes first.
_DELIMITERS = "\t;,|"
_SINGLE_COLUMN = "\x1f"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*$', re.IGNORECASE | re.MULTILINE)
_SAMPLE = 2**16
_BLOCK = 2**20
_KEPT_AS_TEXT = re.compile(r'(?<![^,;\t|\n])(?:="([^"\n]*)"|"=""([^"\n]*)""")(?![^,;\t|\n])')


def find_delimiter(text: str) -> str:
    """The separator that gives a header, and splits the most rows alike."""
    if declared := _DECLARED.match(text):
        return declared[1]
    lines = [line for line in text[:_SAMPLE].split("\n")[:200] if line.strip()]
    present = [mark for mark in _DELIMITERS if any(mark in line for line in lines)]
    if not present:
        return ","
    best = max(present, key=lambda mark: _fit(lines, mark))
    is_number = [bool(readings(line.strip())) for line in lines]
    # One column of numbers with decimal commas, under a header that has no comma.
    if best == "," and "," not in lines[0] and not _fit(lines, best)[0] and 2 * sum(is_number) >= len(lines):
        return _SINGLE_COLUMN
    return best


def read_delimited(text: str, cells_before: int = 0) -> tuple[Sheet, str]:
    """The cells, and their separator. `cells_before` are those of other tables that count toward the same limit."""
    if re.match(r"\s*(<[?!a-zA-Z][^\n,;]*>|\{\s*\"|\[\s*\{)", text[:1000]):
        raise InputError("is HTML, XML or JSON with no table in it; save it as CSV or XLSX")
    text = text.replace("\0", "") if "\0" in text else text
    if (ruled := read_ruled(text)) is not None:
        return ruled, "|"
    delimiter = find_delimiter(text)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    has_quotes = '"' in text
    if has_quotes and "=" in text and '="' in text:  # ="007" is how an export keeps Excel from dropping the zeros
        text = _KEPT_AS_TEXT.sub(r'"\1\2"', text)
    encoded = bytearray()
    for start in range(0, len(text), _BLOCK // 8):  # all at once would make a second copy
        encoded += text[start : start + _BLOCK // 8].encode()
    require_cells(count_of(ord(delimiter), encoded) if delimiter.isascii() else text.count(delimiter), cells_before)
    if delimiter.isascii() and delimiter not in ' "':
        if not has_quotes:
            return split_cells(encoded, delimiter, "\n"), delimiter
        if (plain := unquoted(encoded, delimiter)) is not None:
            del encoded
            return split_cells(plain), delimiter
    try:
        return split_cells(_rewritten(text, delimiter, strict=True)), delimiter
    except csv.Error:
        return split_cells(_rewritten(text, delimiter, strict=False)), delimiter


def _fit(lines: list[str], delimiter: str) -> tuple[bool, int, int]:
    rows = [row for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True) if len(row) > 1]
    if not rows:
        return False, 0, 0
    alike = Counter(map(len, rows)).most_common(1)[0][1]
    worded = any(all(content_of(cell.strip()) == "text" for cell in row if cell.strip()) for row in rows[:20])
    return worded and 2 * len(rows) >= min(len(lines), 4), len(rows), alike


def _lines(text: str) -> Iterator[list[str]]:
    """A block at a time, since a list of all lines would take several times the memory of the text."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        yield [line + "\n" for line in text[start:end].removesuffix("\n").split("\n")]
        start = end


def _records(text: str, delimiter: str, strict: bool) -> Iterator[list[str]]:
    """Without `strict`, text may follow a closing quote, but then a stray quote must not swallow the rows below."""
    try:
        reader = csv.reader(
            chain.from_iterable(_lines(text)), delimiter=delimiter, skipinitialspace=True, strict=strict
        )
    except (TypeError, ValueError):
        raise InputError(f"{delimiter!r} cannot separate cells", place="row 1") from None
    return reader if strict else _within_lines(reader)


def _within_lines(records: Iterator[list[str]]) -> Iterator[list[str]]:
    row = 1
    try:
        for cells in records:
            if any("\n" in cell for cell in cells):
                raise InputError("a quote opens here and is not closed", place=f"row {row}")
            yield cells
            row += 1
    except csv.Error:
        cause = f"a quote is not closed, or a cell is longer than the limit of {csv.field_size_limit():,} characters"
        raise InputError(cause, place=f"row {row}") from None


def _rewritten(text: str, delimiter: str, strict: bool) -> bytearray:
    """Without quotes, whatever their use, and with ends of cells and rows that no cell can hold."""
    plain = bytearray()
    for cells in _records(text, delimiter, strict):
        plain += (CELL_END.join(cells) + ROW_END).encode()
    return plain
