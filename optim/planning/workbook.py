"""A schedule as an XLSX workbook. Each cell is written as its own type, so that no text becomes a formula or a link."""

import datetime
import io
import math

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from optim.planning.schedule_text import HeadedRows, facts, headline, job_rows, price_unit, rows_of
from optim.planning.timetable import Timetable

# A cell holds 32,767 UTF-16 units, and a character may take two.
_CELL_CHARACTERS = 16_000
_FLEET_COLUMNS = (
    ". A visit's own cost and hours stand in the row of its first job. A `level` of spares covers the demand with a "
    "chance of 95%. A price is an estimate of what one more hour or visit would save."
)
_WIDTHS = {"job": 28, "asset": 24, "part": 24, "parts": 60, "note": 40, "about": 120}
_AMOUNTS = {
    "cost",
    "hours",
    "elapsed",
    "planned",
    "failures",
    "total",
    "visit_cost",
    "visit_hours",
    "mean",
    "cumulated_mean",
    "cumulated_failures",
    "hour_price",
    "visit_price",
    "planned_cost",
    "failure_cost",
}
_STYLES: dict[str, dict[str, object]] = {
    "header": {"bold": True, "bottom": 1},
    "text": {"num_format": "@", "text_wrap": True},
    "long text": {"text_wrap": True},  # Excel shows a long cell in the text format as ####
    "date": {"num_format": "yyyy-mm-dd", "align": "left"},
    "amount": {"num_format": "#,##0.00"},
    "number": {},
}


def workbook(schedule: Timetable) -> bytes:
    file = io.BytesIO()
    elapsed = f", and `elapsed` is in {schedule.units.time or 'units of time'} from the start."
    units = f"Amounts are in {price_unit(schedule) or 'the unit of cost'}{_FLEET_COLUMNS if schedule.load else elapsed}"
    about = [headline(schedule), *facts(schedule), units, *(f"Warning: {text}" for text in schedule.warnings)]
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        _add_sheet(book, "Jobs", job_rows(schedule))
        for name, records in (("Load", schedule.load), ("Spares", schedule.spares), ("Budget", schedule.budget)):
            if records:
                _add_sheet(book, name, rows_of(records))
        _add_sheet(book, "About", (["about"], [[sentence] for sentence in about]))
    return file.getvalue()


def _add_sheet(book: xlsxwriter.Workbook, name: str, table: HeadedRows) -> None:
    columns, rows = table
    sheet = book.add_worksheet(name)
    styles = {key: book.add_format({"valign": "top", **style}) for key, style in _STYLES.items()}
    for column, header in enumerate(columns):
        sheet.set_column(column, column, _WIDTHS.get(header, max(15, len(header) + 2)))
        sheet.write_string(0, column, header, styles["header"])
    for row, cells in enumerate(rows, 1):
        overflow = []
        for column, cell in enumerate(cells):
            if isinstance(cell, datetime.date):
                sheet.write_datetime(row, column, cell, styles["date"])
            elif isinstance(cell, str):
                pieces = [cell[at : at + _CELL_CHARACTERS] for at in range(0, len(cell), _CELL_CHARACTERS)]
                overflow += pieces[1:]
                if pieces:
                    _write_text(sheet, row, column, pieces[0], styles["text" if len(cell) < 256 else "long text"])
            elif math.isfinite(cell):
                is_amount = columns[column] in _AMOUNTS and abs(cell) >= 1 and isinstance(cell, float)
                sheet.write_number(row, column, cell, styles["amount" if is_amount else "number"])
            else:
                sheet.write_string(row, column, "unbounded")
        for column, piece in enumerate(overflow, len(columns)):
            _write_text(sheet, row, column, piece, styles["long text"])
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _write_text(sheet: Worksheet, row: int, column: int, text: str, style: object) -> None:
    if text.startswith("<r>"):  # older releases of XlsxWriter would take it for their own markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
