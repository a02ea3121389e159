"""One list of parts, saved as each format that can hold a sheet."""

import datetime
import zipfile

import xlsxwriter

from optim.reading.tables.opening import read_table

HEADER = ["Name", "Cost", "Life"]
PARTS = [["seal", 1200, 4000], ["pump", 2500, 8000], ["shaft", 9000, 16000]]
EXPECTED = ["name", "cost", "life"]
_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "style", "table", "text")
)


def as_xlsx(path, rows, touch=None):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy", "strings_to_formulas": False}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        if touch:
            touch(sheet, book.add_format)
    return path


def as_text(path, rows):
    width = max(map(len, rows))
    path.write_text("".join(";".join(map(str, [*row, *[""] * width][:width])) + "\n" for row in rows), "utf-8")
    return path


def html_rows(rows):
    return "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)


def as_html(path, rows):
    path.write_text(f"<html><body><table>{html_rows(rows)}</table></body></html>", "utf-8")
    return path


def ods_cell(value, more="", shown=None):
    if isinstance(value, datetime.date):
        more += f' office:value-type="date" office:date-value="{value.isoformat()}"'
    elif not isinstance(value, str):
        more += f' office:value-type="float" office:value="{value}"'
    return f"<table:table-cell {more}><text:p>{shown or value}</text:p></table:table-cell>"


def ods_row(cells, more=""):
    written = (cell if str(cell).startswith("<") else ods_cell(cell) for cell in cells)
    return f"<table:table-row {more}>{''.join(written)}</table:table-row>"


def as_ods(path, rows, styles=""):
    table = "".join(row if isinstance(row, str) else ods_row(row) for row in rows)
    with zipfile.ZipFile(path, "w") as book:
        book.writestr(
            "content.xml",
            f"<office:document-content {_SPACES}><office:automatic-styles>{styles}</office:automatic-styles>"
            f'<office:body><office:spreadsheet><table:table table:name="Parts">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def read(path, **settings):
    return read_table(path, expected=EXPECTED, named_rows=True, **settings)


def parts_of(grid):
    names, costs, lives = map(grid.require, EXPECTED)
    columns = grid.texts(names).tolist(), grid.numbers(costs).tolist(), grid.numbers(lives).tolist()
    return [list(part) for part in zip(*columns, strict=True)]
