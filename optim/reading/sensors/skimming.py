"""A quick look at long text tables, so that a limit can refuse them before their cells are parsed."""

import contextlib
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from formulations.core.errors import InputError
from optim.reading.cells.delimited import read_delimited, read_one_column
from optim.reading.cells.limits import MAX_TABLE_BYTES, require_cells_in_all, require_size
from optim.reading.cells.sheet import Sheet
from optim.reading.tables import Grid, TableFile
from optim.reading.tables.layout import lay_out
from optim.reading.tables.opening import decode_table, is_workbook, locate_table
from optim.reading.tables.settings import is_table_file
from optim.reading.text.decoding import read_bytes
from optim.reading.vocabulary.headers import header_key

QUICKLY_READ_BYTES = 2**21
_TOP_LINES, _SPREAD_LINES = 15, 30


@dataclass(frozen=True, eq=False)
class Skim:
    """`sample` has rows from all along the file, and `rows` counts those of the whole."""

    sample: Grid
    rows: int
    _sheet: Sheet
    _delimiter: str
    _encoding: str | None

    def whole_column(self, column: int) -> Grid:
        """One column of the sample, with every cell that the file has below the header."""
        name = self.sample.keys[column]
        for position, cells in enumerate(self._sheet.columns):
            if name in map(header_key, cells.texts().tolist()):
                text = _text(Path(self.sample.source), self._encoding)
                whole = read_one_column(text, self._delimiter, position, int(self.sample.row_numbers[0]))
                rows = np.arange(len(whole)) + 1
                return replace(self.sample, headers=(self.sample.headers[column],), columns=(whole,), row_numbers=rows)
        raise self.sample.missing(name)


def skim_tables(sources: Sequence[object], folder: Path) -> list[Skim]:
    """Those that are text files, unless all are quickly read anyway. Any fault but their size is left to the reader."""
    files = []
    for source in filter(is_table_file, sources):
        with contextlib.suppress(InputError):
            table, path = locate_table(source, folder, {})
            if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for some unusable names)
                files.append((table, path))
    if sum(path.stat().st_size for _, path in files) <= QUICKLY_READ_BYTES:
        return []
    skims, cells = [], 0
    for table, path in files:
        try:
            skims.append(skim := _skim(table, path))
        except InputError:
            break
        cells += skim.rows * len(skim.sample.headers)
        require_cells_in_all(cells, str(path))
    return skims


def _text(path: Path, encoding: str | None) -> str:
    content = read_bytes(path, MAX_TABLE_BYTES)
    if is_workbook(content):
        raise InputError("is not text")
    return decode_table(content, encoding)[0]


def _skim(table: TableFile, path: Path) -> Skim:
    text = _text(path, table.encoding)
    sheet, delimiter = read_delimited(_sampled(text))
    sample = replace(lay_out(sheet, str(path), ragged=True), decimal=table.decimal, order=table.dates)
    if not len(sample):
        raise sample.error("has no rows")
    # Empty lines overstate the one count, and quoted separators the other.
    lines = min(text.count("\n") + 1, text.count(delimiter) // max(1, len(sheet.columns) - 1))
    rows = max(0, lines - _TOP_LINES)
    require_size(rows, len(sample.headers))
    return Skim(sample, rows, sheet, delimiter, table.encoding)


def _sampled(text: str) -> str:
    top_end = 0
    for _ in range(_TOP_LINES):
        top_end = text.find("\n", top_end) + 1 or len(text)
    offsets = range(top_end, len(text), max(1, (len(text) - top_end) // _SPREAD_LINES))
    starts = dict.fromkeys(text.find("\n", offset) + 1 for offset in offsets)
    return text[:top_end] + "".join(text[start : text.find("\n", start) + 1] for start in starts if start)
