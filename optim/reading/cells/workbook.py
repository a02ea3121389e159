"""The cells of an XLSX workbook."""

import contextlib
from collections.abc import Iterator

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from formulations.core.errors import InputError, quote
from optim.reading.cells.column import Column
from optim.reading.cells.sheet import Sheet
from optim.reading.cells.workbook_limits import checked_workbook


class Workbook:
    def __init__(self, content: bytes) -> None:
        with _parser_errors():
            self._book = CalamineWorkbook.from_filelike(checked_workbook(content))
            sheets = [found for found in self._book.sheets_metadata if found.typ == SheetTypeEnum.WorkSheet]
        self.names = [found.name for found in sheets]
        self.visible = [found.name for found in sheets if found.visible == SheetVisibleEnum.Visible] or self.names

    def cells(self, name: str, most_rows: int | None = None) -> Sheet:
        with _parser_errors():
            rows = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=most_rows)
        return Sheet([Column.of_cells([row[column] for row in rows]) for column in range(len(rows[0]) if rows else 0)])


@contextlib.contextmanager
def _parser_errors() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the parser is not an Exception
        raise InputError(f"is a damaged workbook ({quote(error)}); save it again") from None
