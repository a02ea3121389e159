"""Opening a table: text files and workbooks, told apart by their content, and tables in memory."""

import os
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from formulations.core.errors import InputError, quote
from optim.reading.cells.books.formats import is_markup, is_workbook, open_markup, open_workbook
from optim.reading.cells.delimited import read_delimited
from optim.reading.cells.limits import MAX_TABLE_BYTES, MAX_TABLE_ROWS, far_past, require_size, too_many_rows
from optim.reading.cells.texts import count_of
from optim.reading.tables.asides import without_asides
from optim.reading.tables.explained import explained
from optim.reading.tables.frames import as_grid
from optim.reading.tables.grid import Grid
from optim.reading.tables.layout import Ragged, lay_out, warned_of_block
from optim.reading.tables.settings import TableFile, is_table_file
from optim.reading.tables.sheets import read_workbook
from optim.reading.tables.totals import without_totals
from optim.reading.text.decoding import decode, read_bytes

_FILLED_LINE = re.compile(r"\w.*")
_REMEDY = "give its `encoding` or save it as UTF-8"


class Room(NamedTuple):
    """What earlier tables have used of the limit on cells. `check_top` may refuse a workbook by its first rows."""

    cells_before: int = 0
    check_top: Callable[[Grid], None] | None = None


def read_table(
    source: object,
    folder: Path = Path(),
    *,
    expected: Collection[str] = (),
    ragged: Ragged = False,
    most_rows: int = MAX_TABLE_ROWS,
    room: Room | None = None,
    named_rows: bool = False,
    **settings: object,
) -> Grid:
    """The table at a path, at `book.xlsx#Sheet`, in a mapping with `file` and settings, or in memory.

    `expected` are headers that help to find the header row and the sheet. With `ragged`, a row that is longer than the
    header is a warning, not an error. A file that is far past `most_rows` is refused before it is parsed.
    With `named_rows`, headings between the rows say nothing, and are left out. `settings` are those of a TableFile.
    """
    settings = {key: value for key, value in settings.items() if value is not None}
    if not is_table_file(source):
        table = TableFile(file="", **settings)
        return _as_told(as_grid(source, table.decimal, table.dates), table)
    table, path = locate_table(source, folder, settings)
    expected = [*expected, *filter(None, table.columns.values())] if table.columns else expected
    try:
        grid = _parse(path, table, expected, ragged, most_rows, room or Room())
    except InputError as error:
        raise error.within(path) from None
    grid = _as_told(replace(grid, decimal=table.decimal, order=table.dates), table)
    return warned_of_block(without_totals(without_asides(grid) if named_rows else grid))


def _as_told(grid: Grid, table: TableFile) -> Grid:
    return explained(replace(grid, chosen=table.columns) if table.columns else grid, table.words)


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
    return folder / (book if book.lower().endswith((".xlsx", ".xlsm", ".xls", ".ods")) else name), None


def _parse(file: Path, table: TableFile, expected: Collection[str], ragged: Ragged, most: int, room: Room) -> Grid:
    content, path = read_bytes(file, MAX_TABLE_BYTES), str(file)
    if is_workbook(content):
        return read_workbook(open_workbook(content, most), path, table.sheet, expected, room.check_top)
    if is_markup(content):
        book, warnings = open_markup(content, table.encoding, _REMEDY, most)
        grid = read_workbook(book, path, table.sheet, expected)
        return replace(grid, remarks=(*map(grid.remark, warnings), *grid.remarks), point_may_group=True)
    if table.sheet is not None:
        raise InputError(f"is not a workbook, so it has no sheet {quote(table.sheet)}")
    # The rows are counted first, since the text can take four times the memory of its bytes.
    require_size(lines := max(count_of(ord("\n"), content), count_of(ord("\r"), content) // 2), 1)
    text, warnings = decode(content, table.encoding, _REMEDY)
    del content
    if far_past(most) < lines and any(islice(_FILLED_LINE.finditer(text), far_past(most), None)):
        raise too_many_rows(most)
    cells, delimiter = read_delimited(text, room.cells_before)
    del text  # which can be as large as all the cells
    grid = lay_out(cells, path, expected, ragged)
    point_may_group = cells.point_may_group or delimiter in ";\t"
    return replace(grid, remarks=(*map(grid.remark, warnings), *grid.remarks), point_may_group=point_may_group)
