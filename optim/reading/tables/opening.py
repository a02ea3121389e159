"""Opening a table: CSV, TSV and XLSX files, told apart by their content, and tables in memory."""

import os
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from formulations.core.errors import InputError, quote
from optim.reading.cells.delimited import read_delimited
from optim.reading.cells.limits import MAX_TABLE_BYTES, MAX_TABLE_ROWS, require_size
from optim.reading.tables.frames import as_grid
from optim.reading.tables.grid import Grid
from optim.reading.tables.layout import lay_out
from optim.reading.tables.settings import TableFile, is_table_file
from optim.reading.tables.totals import without_totals
from optim.reading.text.decoding import decode, read_bytes

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_LINE = re.compile(r"\w.*")
_QUICK_ROWS = 200_000


def read_table(
    source: object,
    folder: Path = Path(),
    *,
    expected: Collection[str] = (),
    ragged: bool = False,
    most_rows: int = MAX_TABLE_ROWS,
    **settings: object,
) -> Grid:
    """The table at a path, at `book.xlsx#Sheet`, in a mapping with `file` and settings, or in memory.

    `expected` are headers that help to find the header row and the sheet. With `ragged`, a row that is longer than the
    header is a warning, not an error. A text file that is far past `most_rows` is refused before it is parsed.
    `settings` are those of a TableFile.
    """
    settings = {key: value for key, value in settings.items() if value is not None}
    if not is_table_file(source):
        table = TableFile(file="", **settings)
        return as_grid(source, table.decimal, table.dates)
    table, path = locate_table(source, folder, settings)
    content = read_bytes(path, MAX_TABLE_BYTES)
    try:
        grid = _parse(content, str(path), table, expected, ragged, most_rows)
    except InputError as error:
        raise error.within(path) from None
    return without_totals(replace(grid, decimal=table.decimal, order=table.dates))


def locate_table(source: Any, folder: Path, settings: Mapping[str, object]) -> tuple[TableFile, Path]:
    """A table file's settings, of which its own go first and any sheet in its name last, and its path."""
    keys = {str(key): value for key, value in source.items()} if isinstance(source, Mapping) else {"file": source}
    table = TableFile(**{**settings, **keys})
    path, sheet = _path_and_sheet(os.fspath(keys["file"]), folder)
    return table.model_copy(update={"sheet": table.sheet or sheet}), path


def _path_and_sheet(name: str, folder: Path) -> tuple[Path, str | None]:
    """A file whose own name has # in it goes first; and an instance written on Windows may have backslashes."""
    if not name.strip():
        raise InputError("must be the path of a table, not blank")
    book, _, sheet = name.rpartition("#")
    readings = [(name, None), (book, sheet or None)] if book else [(name, None)]
    for file, named in readings:
        for spelling in (file, file.replace("\\", "/")):
            if os.path.exists(folder / spelling):  # noqa: PTH110 (Path.exists raises for some unusable names)
                return folder / spelling, named
    return folder / (book if book.lower().endswith((".xlsx", ".xlsm")) else name), None


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_OFFICE))


def decode_table(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The rows are counted first, since the text can take four times the memory of its bytes."""
    require_size(max(content.count(b"\n"), content.count(b"\r") // 2), 1)
    return decode(content, encoding, remedy="give its `encoding` or save it as UTF-8")


def _parse(content: bytes, path: str, table: TableFile, expected: Collection[str], ragged: bool, most: int) -> Grid:
    if content.startswith(_ZIP):
        from optim.reading.tables.sheets import read_workbook

        return read_workbook(content, path, table.sheet, expected)
    if content.startswith(_OLD_OFFICE):
        raise InputError("is an old XLS workbook, or one with a password; save it as XLSX or CSV, with no password")
    if table.sheet is not None:
        raise InputError(f"is not a workbook, so it has no sheet {quote(table.sheet)}")
    text, warnings = decode_table(content, table.encoding)
    # Empty rows do not count, and the margin allows for cells of several lines.
    if (margin := max(2 * most, _QUICK_ROWS)) < text.count("\n") and next(
        islice(_FILLED_LINE.finditer(text), margin, None), None
    ):
        raise InputError(f"has more rows than the limit of {most:,}")
    cells, delimiter = read_delimited(text)
    del text  # which can be as large as all the cells
    grid = lay_out(cells, path, expected, ragged)
    return replace(grid, remarks=(*map(grid.remark, warnings), *grid.remarks), point_may_group=delimiter in ";\t")
