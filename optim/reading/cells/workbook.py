"""The table in an XLSX workbook."""

import contextlib
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import replace

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from formulations.core.errors import InputError, listed, quote, suggest
from optim.reading.cells.column import Column
from optim.reading.cells.workbook_limits import checked_workbook
from optim.reading.tables.grid import Grid
from optim.reading.tables.layout import Sheet, filled_rows, lay_out, matches
from optim.reading.tables.settings import how_to_set

_SHEETS_SEARCHED = 20
_ROWS_SEARCHED = 200


def read_workbook(content: bytes, path: str, sheet: str | None, expected: Collection[str]) -> Grid:
    """The named sheet, or else the first visible one among those with the most expected columns."""
    with _parser_errors():
        book = CalamineWorkbook.from_filelike(checked_workbook(content))
        sheets = [found for found in book.sheets_metadata if found.typ == SheetTypeEnum.WorkSheet]
    names = [found.name for found in sheets]
    others: list[str] = []
    if sheet is not None:
        name = next((name for name in names if _folded(name) == _folded(sheet)), None)
        if name is None:
            raise InputError(f"has no sheet {quote(sheet)}; {suggest(sheet, names)}")
    else:
        visible = [found.name for found in sheets if found.visible == SheetVisibleEnum.Visible] or names
        merits = _merits(book, visible, expected) if len(visible) > 1 else dict.fromkeys(visible, (0, False))
        if not merits:
            raise InputError("is empty")
        name = max(merits, key=merits.__getitem__)
        others = [other for other in merits if other != name]
    grid = lay_out(_cells(book, name), f"{path}#{name}" if len(names) > 1 else path, expected)
    if not others:
        return grid
    warning = f"this sheet was read, and not {listed(others)}; choose another with {how_to_set('sheet', 'NAME')}."
    return replace(grid, warnings=(grid.remark(warning), *grid.warnings))


def _merits(book: CalamineWorkbook, names: list[str], expected: Collection[str]) -> dict[str, tuple[int, bool]]:
    """For each sheet that is not empty, how many expected columns it has, and whether it is more than a note."""
    merits = {}
    for name in names[:_SHEETS_SEARCHED]:
        top = _cells(book, name, _ROWS_SEARCHED)
        if len(filled_rows(top.columns)):
            grid = lay_out(top, name, expected)
            has_values = any(grid.content(column) in ("number", "date") for column in range(len(grid.columns)))
            merits[name] = matches(grid.headers, expected), has_values
    return merits


def _cells(book: CalamineWorkbook, name: str, most_rows: int | None = None) -> Sheet:
    with _parser_errors():
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=most_rows)
    return Sheet([Column.of_cells([row[column] for row in rows]) for column in range(len(rows[0]) if rows else 0)])


@contextlib.contextmanager
def _parser_errors() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the parser is not an Exception
        raise InputError(f"is a damaged workbook ({quote(error)}); save it again") from None


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip().casefold()
