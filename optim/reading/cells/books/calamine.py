"""The values of XLSX and XLS workbooks, as python-calamine parses them."""

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from optim.reading.cells.books.book import TOP_ROWS, Draft
from optim.reading.cells.sheet import Merged


def sheets_of(book: CalamineWorkbook) -> dict[str, bool]:
    found = (sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet)
    return {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in found}


def draft_of(book: CalamineWorkbook, name: str, top: bool) -> Draft:
    sheet = book.get_sheet_by_name(name)
    rows: list[list[object]] = sheet.to_python(skip_empty_area=False, nrows=TOP_ROWS if top else None)  # type: ignore[assignment]
    merged = [Merged(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
    return Draft(rows, merged, width=len(rows[0]) if rows else 0)
