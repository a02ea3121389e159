"""OpenDocument workbooks, read from their XML: the parser of the other formats tells nothing here of merged cells,
hidden rows or formulas, and would build a cell that is repeated a billion times."""

import datetime
import io
import re
import zipfile
from itertools import product
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from formulations.core.errors import InputError
from optim.reading.cells.books.book import (
    Draft,
    DraftBook,
    require_extent,
    require_text_size,
    require_unpacked_size,
    unpack,
)
from optim.reading.cells.column import UNSAVED
from optim.reading.cells.limits import MAX_SHEET_CELLS, MAX_TABLE_COLUMNS
from optim.reading.cells.looks import Style
from optim.reading.cells.sheet import Merged

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_STRUCK = f"{_STYLE}text-line-through-style"
_AFTER_NUMBER = re.compile(r"[\d.,\s]*\d\s*([^\W\d]+\.?)")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read_ods(packed: zipfile.ZipFile) -> DraftBook:
    part = packed.getinfo("content.xml")
    require_unpacked_size([part])
    xml = unpack(packed, part)
    if not xml.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<"):
        raise InputError("is a workbook with a password; save it without one")
    drafts: dict[str, Draft] = {}
    hidden_styles: set[str | None] = set()
    struck_styles: set[str | None] = set()
    sheet, cells, text = _SheetReader(struck_styles), 0, 0
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == f"{_TABLE}table-row":
            sheet.add(element)
            element.clear()
            require_text_size(text + sheet.text)
            if cells + len(sheet.draft.rows) * sheet.draft.width > MAX_SHEET_CELLS:
                raise InputError(f"has sheets with more cells in all than the limit of {MAX_SHEET_CELLS:,}")
        elif element.tag == f"{_STYLE}style" and any(part.get(f"{_TABLE}display") == "false" for part in element):
            hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_STYLE}style" and any(part.get(_STRUCK, "none") != "none" for part in element):
            struck_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table-column":
            sheet.add_columns(element)
        elif element.tag == f"{_TABLE}table":
            draft = drafts[element.get(f"{_TABLE}name", f"Sheet{len(drafts) + 1}")] = sheet.draft
            draft.visible = element.get(f"{_TABLE}style-name") not in hidden_styles
            sheet, cells, text = _SheetReader(struck_styles), cells + len(draft.rows) * draft.width, text + sheet.text
    return DraftBook(drafts)


class _SheetReader:
    def __init__(self, struck_styles: set[str | None]) -> None:
        self.draft, self.text, self._row, self._columns = Draft(), 0, 0, 0
        self._struck_styles = struck_styles

    def add_columns(self, columns: Element) -> None:
        first, self._columns = self._columns, self._columns + _count(columns, "number-columns-repeated")
        if columns.get(f"{_TABLE}visibility", "visible") != "visible":
            self.draft.looks.hidden_columns.update(range(first, min(self._columns, MAX_TABLE_COLUMNS)))

    def add(self, row: Element) -> None:
        height, column = _count(row, "number-rows-repeated"), 0
        values: list[object] = []
        for cell in row:
            width = _count(cell, "number-columns-repeated")
            if (value := _value(cell)) != "" and cell.tag == f"{_TABLE}table-cell":
                require_extent(self._row + height, max(self.draft.width, column + width))
                values += [""] * (column - len(values)) + [value] * width
                self.text += len(value) * width * height if isinstance(value, str) else 0
                style = Style(cell.get(f"{_TABLE}style-name") in self._struck_styles, _unit_shown(cell, value))
                for down, across in product(range(height), range(width)) if any(style) else ():
                    self.draft.looks.add(self._row + down, column + across, style)
                down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
                if down + across > 2:
                    self.draft.merged.append(Merged(self._row, column, self._row + down - 1, column + across - 1))
            column += width
        if values:
            self.draft.rows += [[]] * (self._row - len(self.draft.rows)) + [values] * height
            self.draft.width = max(self.draft.width, len(values))
            if row.get(f"{_TABLE}visibility", "visible") != "visible":
                self.draft.looks.hidden_rows += range(self._row, self._row + height)
        self._row += height


def _count(element: Element, attribute: str) -> int:
    return max(1, int(element.get(_TABLE + attribute, 1)))


def _value(cell: Element) -> object:
    kind, paragraphs = cell.get(f"{_OFFICE}value-type"), cell.findall(f"{_TEXT}p")
    if kind in ("float", "percentage", "currency") and (number := cell.get(f"{_OFFICE}value")):
        return float(number)
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
        return datetime.timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if parts[1] else 1)
    if kind in ("date", "boolean", "string") and (value := cell.get(f"{_OFFICE}{kind}-value")):
        return value
    if not paragraphs and kind != "string" and cell.get(f"{_TABLE}formula"):
        return UNSAVED
    return "\n".join(map(_text, paragraphs))


def _unit_shown(cell: Element, value: object) -> str:
    """The unit of age that stands after the number in the cell's text."""
    shown = _AFTER_NUMBER.fullmatch(cell.findtext(f"{_TEXT}p", "")[:100]) if type(value) is float else None
    return Style.of(False, f'0"{shown[1]}"').unit if shown else ""


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), 100)
    own = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_text(child) + (child.tail or "") for child in element)
