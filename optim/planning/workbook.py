"""A schedule as an XLSX workbook. Each cell is written as its own type, so that no text becomes a formula or a link."""

import datetime
import io
import math

import xlsxwriter

from optim.planning.schedule_text import HeadedRows, budget_rows, facts, headline, job_rows, price_unit
from optim.planning.timetable import Timetable

# A cell holds 32,767 UTF-16 units, and a character may take two.
_CELL_CHARACTERS = 16_000
_WIDTHS = {"job": 28, "parts": 60, "note": 40, "about": 120}
_AMOUNTS = {"cost", "hours", "elapsed", "planned", "failures", "total"}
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
    units = f"Amounts are in {price_unit(schedule) or 'the unit of cost'}, and `elapsed` is in "
    units += f"{schedule.units.time or 'units of time'} from the start."
    about = [headline(schedule), *facts(schedule), units, *(f"Warning: {text}" for text in schedule.warnings)]
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        _add_sheet(book, "Jobs", job_rows(schedule))
        _add_sheet(book, "Budget", budget_rows(schedule))
        _add_sheet(book, "About", (["about"], [[sentence] for sentence in about]))
    return file.getvalue()


def _add_sheet(book: xlsxwriter.Workbook, name: str, table: HeadedRows) -> None:
    columns, rows = table
    sheet = book.add_worksheet(name)
    styles = {key: book.add_format({"valign": "top", **style}) for key, style in _STYLES.items()}
    for column, header in enumerate(columns):
        sheet.set_column(column, column, _WIDTHS.get(header, 15))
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
                    sheet.write_string(row, column, pieces[0], styles["text" if len(cell) < 256 else "long text"])
            elif math.isfinite(cell):
                is_amount = columns[column] in _AMOUNTS and abs(cell) >= 1
                sheet.write_number(row, column, cell, styles["amount" if is_amount else "number"])
            else:
                sheet.write_string(row, column, "unbounded")
        for column, piece in enumerate(overflow, len(columns)):
            sheet.write_string(row, column, piece)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
