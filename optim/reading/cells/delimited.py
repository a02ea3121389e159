"""The cells of a CSV or TSV file, whatever separates them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from formulations.core.errors import InputError
from optim.reading.cells.column import STRINGS, Column, Strings
from optim.reading.cells.limits import MAX_TABLE_CELLS, require_size
from optim.reading.cells.numbers import readings
from optim.reading.cells.sheet import Sheet, content_of

# Among separators that fit equally well, the one less often found within a cell goes first.
_DELIMITERS = "\t;,|"
_SINGLE_COLUMN = "\x1f"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*$', re.IGNORECASE | re.MULTILINE)
_SAMPLE = 2**16
_BLOCK = 2**20
_CHUNK_ROWS = 256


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


def read_delimited(text: str) -> tuple[Sheet, str]:
    """The cells, and their separator."""
    if re.match(r"\s*(<[?!a-zA-Z][^\n,;]*>|\{\s*\"|\[\s*\{)", text[:1000]):
        raise InputError("is HTML, XML or JSON, not a table; save it as CSV or XLSX")
    text = text.replace("\0", "")
    delimiter = find_delimiter(text)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    require_size(text.count("\n"), 1)
    if text.count(delimiter) > MAX_TABLE_CELLS:
        raise InputError(f"has more cells than the limit of {MAX_TABLE_CELLS:,}")
    try:
        return _sheet(text, delimiter, strict=True), delimiter
    except csv.Error:
        return _sheet(text, delimiter, strict=False), delimiter


def read_one_column(text: str, delimiter: str, column: int, first_row: int) -> Column:
    """Many times faster than reading them all."""
    if '"' in text:
        rows = _records(text, delimiter, strict=False)
    else:
        rows = (line.split(delimiter, column + 1) for line in chain.from_iterable(_lines(text)))
    found = [cells[column].strip() for cells in islice(rows, first_row - 1, None) if len(cells) > column]
    return Column(np.array(found, STRINGS))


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


def _sheet(text: str, delimiter: str, strict: bool) -> Sheet:
    records, most_rows = _records(text, delimiter, strict), text.count("\n") + 1
    columns: list[Strings] = []
    widths: list[int] = []
    # Small chunks die young, so the garbage collector never has many lists to go through.
    while chunk := list(islice(records, _CHUNK_ROWS)):
        start, lengths = len(widths), list(map(len, chunk))
        widths += lengths
        width = max(lengths)
        if width > len(columns):
            require_size(most_rows - 1, width)
            columns += [np.zeros(most_rows, STRINGS) for _ in range(width - len(columns))]
        if min(lengths) < width:
            chunk = [cells + [""] * (width - len(cells)) for cells in chunk]
        for column, cells in zip(columns, zip(*chunk, strict=True), strict=False):
            column[start : len(widths)] = list(map(str.strip, cells))
    return Sheet([Column(column[: len(widths)]) for column in columns], np.array(widths, dtype=np.intp))
