"""Measuring a workbook before it is parsed.

The parser holds a sheet as a full rectangle with a copy of every text, and ends the process if memory runs out. A few
kilobytes can ask for gigabytes, by compression, by one far cell, or by one long text used in many cells.
"""

import re
from collections.abc import Iterator

from formulations.core.errors import InputError
from optim.reading.cells.books.book import require_extent, require_text_size
from optim.reading.cells.books.xlsx_tags import column_number
from optim.reading.cells.limits import MAX_SHEET_CELLS, MAX_TABLE_BYTES, far_past, too_many_rows

_BLOCK = 2**22
_PREFIX = re.compile(rb"<[\w.-]{1,40}:(?=(?:c|row|v|si)[\s>/])")
_ADDRESSED = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,7})"(?: (?:s|t|cm|vm|ph)="\w*")*+ ?(/?)>')
_CELL_OR_ROW = re.compile(rb"<(c|row)(?=[\s>/])([^<>]*+)>")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]*)["']""")
_SHARED_CELL = re.compile(rb"""\st\s*=\s*["']s["'][^<>]*+>\s*<v[^<>]*+>\s*([0-9]{1,9})""")


def text_lengths(xml: bytes) -> list[int]:
    xml = _PREFIX.sub(b"<", xml) if b":si" in xml else xml
    if xml.count(b"<si") > MAX_SHEET_CELLS:
        raise InputError(f"has more texts than the limit of {MAX_SHEET_CELLS:,}")
    return [len(text) for block in _blocks(xml, b"<si") for text in block.split(b"<si")[1:]]


def _blocks(xml: bytes, boundary: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(xml):
        end = xml.find(boundary, start + _BLOCK)
        end = len(xml) if end < 0 else end
        yield xml[start:end]
        start = end


def require_rows(xml: bytes, most: int) -> None:
    """Rows that end in a value are counted, since a form may have any number that hold only formats or formulas."""
    values = xml.count(b"</v></c></row>") - xml.count(b"<v></v></c></row>")
    if values + xml.count(b"</is></c></row>") > far_past(most):
        raise too_many_rows(most)


def measure(xml: bytes, lengths: list[int]) -> None:
    """Refuse a sheet that is past a limit. `lengths` are those of the texts that its cells share."""
    xml = _PREFIX.sub(b"<", xml) if b":sheetData" in xml else xml
    cells = sum(xml.count(b"<c" + after) for after in (b" ", b">", b"/", b"\n", b"\t", b"\r"))
    if cells > MAX_SHEET_CELLS or xml.count(b"<row") > MAX_SHEET_CELLS:
        raise InputError(f"has a sheet with more cells than the limit of {MAX_SHEET_CELLS:,}")
    require_extent(*(_extent_by_address(xml, cells) or _extent_by_walking(xml)))
    if cells * max(lengths, default=0) > MAX_TABLE_BYTES:
        used = (int(index) for block in _blocks(xml, b"<c") for index in _SHARED_CELL.findall(block))
        require_text_size(sum(lengths[index] for index in used if index < len(lengths)))


def _extent_by_address(xml: bytes, cells: int) -> tuple[int, int] | None:
    """The last row and column with a value, if every cell gives its address as spreadsheets write it."""
    rows = columns = 0
    for block in _blocks(xml, b"<c"):
        found = _ADDRESSED.findall(block)
        cells -= len(found)
        rows = max([rows, *map(int, {row for _, row, empty in found if not empty})])
        columns = max([columns, *map(column_number, {letters for letters, _, empty in found if not empty})])
    return None if cells else (rows, columns)


def _extent_by_walking(xml: bytes) -> tuple[int, int]:
    """Likewise where addresses are left out, and each cell follows the one before."""
    row = column = rows = columns = 0
    for tag in _CELL_OR_ROW.finditer(xml):
        letters, digits = (_ADDRESS.findall(tag[2]) or [(b"", b"")])[-1]
        if tag[1] == b"row":
            row, column = int(digits[:12]) if digits else row + 1, 0
            continue
        column = column_number(letters[:6].upper()) if letters else column + 1
        if not tag[2].endswith(b"/"):
            rows, columns = max(rows, row, int(digits[:12] or 0)), max(columns, column)
            require_extent(rows, columns)
    return rows, columns
