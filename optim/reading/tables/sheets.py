"""Which sheet of a workbook holds the table."""

import unicodedata
from collections.abc import Callable, Collection
from dataclasses import replace

from formulations.core.errors import InputError, listed, quote, suggest
from optim.reading.cells.books.book import Book
from optim.reading.cells.sheet import filled_rows
from optim.reading.tables.grid import Grid
from optim.reading.tables.layout import lay_out
from optim.reading.tables.settings import how_to_set
from optim.reading.vocabulary.headers import count_named

_SHEETS_SEARCHED = 20


def read_workbook(
    book: Book, path: str, sheet: str | None, expected: Collection[str], check_top: Callable[[Grid], None] | None = None
) -> Grid:
    """The named sheet, or else the first visible one among those with the most expected columns."""
    names = list(book.sheets)
    visible = [name for name in names if book.sheets[name]] or names
    others: list[str] = []
    if sheet is not None:
        name = next((name for name in names if _folded(name) == _folded(sheet)), None)
        if name is None:
            raise InputError(f"has no sheet {quote(sheet)}; {suggest(sheet, names)}")
    else:
        merits = _merits(book, visible, expected) if len(visible) > 1 else dict.fromkeys(visible, (0, False))
        if not merits:
            raise InputError("is empty")
        name = max(merits, key=merits.__getitem__)
        others = [other for other in merits if other != name]
    source = f"{path}#{name}" if len(names) > 1 else path
    if check_top and len(filled_rows((top := book.cells(name, top=True)).columns)):
        check_top(lay_out(top, source, expected))
    grid = lay_out(book.cells(name), source, expected)
    if not others:
        return grid
    warning = f"this sheet was read, and not {listed(others)}; choose another with {how_to_set('sheet', 'NAME')}."
    return replace(grid, remarks=(grid.remark(warning), *grid.remarks))


def _merits(book: Book, names: list[str], expected: Collection[str]) -> dict[str, tuple[int, bool]]:
    """For each sheet that is not empty, how many expected columns it has, and whether it is more than a note."""
    merits = {}
    for name in names[:_SHEETS_SEARCHED]:
        top = book.cells(name, top=True)
        if len(filled_rows(top.columns)):
            grid = lay_out(top, name, expected)
            has_values = any(grid.content(column) in ("number", "date") for column in range(len(grid.columns)))
            merits[name] = count_named(grid.headers, expected), has_values
    return merits


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip().casefold()
