"""What is hidden, struck through or shown with a unit in an XLSX sheet. The parser tells none of it."""

import re

from optim.reading.cells.books.xlsx_tags import attributes_of, column_number, prefix_of, tags_in
from optim.reading.cells.limits import MAX_TABLE_COLUMNS
from optim.reading.cells.looks import Looks, Style

_HIDDEN = re.compile(rb"""h(?:idden\s*=\s*["'](?:1|true)|(?<=\sh)t\s*=\s*["']0(?:\.\d*)?)["']""")  # or of no height
_STYLED_CELL = re.compile(rb'c r="([A-Z]{1,3})([0-9]{1,7})"(?: t="\w*")? s="([0-9]{1,6})"[^<>/]*+>')


def styles_of(xml: bytes) -> dict[int, Style]:
    """The styles that say something, by their numbers."""
    formats = {tag.get("numFmtId"): tag.get("formatCode", "") for tag in tags_in(_section(xml, b"numFmts"), b"numFmt")}
    fonts = re.split(rb"<(?:\w+:)?font(?=[\s>/])", _section(xml, b"fonts"))[1:]
    struck = {str(number) for number, font in enumerate(fonts) if re.search(rb"strike(?!\s+val=.(?:0|false))", font)}
    styles = (
        Style.of(tag.get("fontId") in struck, formats.get(tag.get("numFmtId"), ""))
        for tag in tags_in(_section(xml, b"cellXfs"), b"xf")
    )
    return {number: style for number, style in enumerate(styles) if any(style)}


def looks_of(xml: bytes, styles: dict[int, Style]) -> Looks:
    looks = Looks(_hidden_rows(xml))
    for tag in tags_in(_section(xml[: xml.find(b"sheetData")], b"cols"), b"col"):
        first, last = (tag.get(end, "")[:9] for end in ("min", "max"))
        if (tag.get("hidden") in ("1", "true") or tag.get("width") == "0") and first.isdecimal() and last.isdecimal():
            looks.hidden_columns.update(range(int(first) - 1, min(int(last), MAX_TABLE_COLUMNS)))
    for cell in _STYLED_CELL.finditer(xml) if styles else ():
        if style := styles.get(int(cell[3])):
            looks.add(int(cell[2]) - 1, column_number(cell[1]) - 1, style)
    return looks


def _section(xml: bytes, name: bytes) -> bytes:
    first, last = xml.find(name), xml.rfind(name)
    return xml[first:last] if first >= 0 else b""


def _hidden_rows(xml: bytes) -> list[int]:
    hidden, row = [], 0
    for tag in re.finditer(rb"<%srow(?=[\s>/])[^<>]*+" % re.escape(prefix_of(xml)), xml) if _HIDDEN.search(xml) else ():
        number = attributes_of(tag[0]).get("r", "")
        row = int(number) if number.isdecimal() and len(number) < 9 else row + 1
        if _HIDDEN.search(tag[0]):
            hidden.append(row - 1)
    return hidden
