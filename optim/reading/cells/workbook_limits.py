"""Measuring a workbook before it is parsed.

The parser holds a sheet as a full rectangle with a copy of every text, and ends the process if memory runs out. A few
kilobytes can ask for gigabytes, by compression, by one far cell, or by one long text used in many cells.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator

from formulations.core.errors import InputError
from optim.reading.cells.limits import MAX_SHEET_CELLS, MAX_TABLE_BYTES, require_size

_MOST_PARTS = 10_000
_BLOCK = 2**22
_PREFIX = re.compile(rb"<[\w.-]{1,40}:(?=(?:c|row|v|si)[\s>/])")
_ADDRESSED = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,7})"(?: (?:s|t|cm|vm|ph)="\w*")*+ ?(/?)>')
_CELL_OR_ROW = re.compile(rb"<(c|row)(?=[\s>/])([^<>]*+)>")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]*)["']""")
_SHARED_CELL = re.compile(rb"""\st\s*=\s*["']s["'][^<>]*+>\s*<v[^<>]*+>\s*([0-9]{1,9})""")


def checked_workbook(content: bytes) -> io.BytesIO:
    """A copy with only the parts that were measured, so that the parser can see nothing else."""
    copy = io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as packed, zipfile.ZipFile(copy, "w") as unpacked:
            parts = _parts(packed)
            shared = [part for part in parts if part.filename.lower().endswith("sharedstrings.xml")]
            lengths = _text_lengths(_unpack(packed, shared[0])) if shared else []
            for part in parts:
                xml = _unpack(packed, part)
                if b"sheetData" in xml:
                    _measure(_PREFIX.sub(b"<", xml) if b":sheetData" in xml else xml, lengths)
                    xml = xml.replace(b' t="e"', b' t="str"')  # or the parser would read #DIV/0! as an empty cell
                elif part in shared:
                    xml = re.sub(rb"""\s(?:uniqueC|c)ount\s*=\s*["']\d+["']""", b"", xml, count=2)
                unpacked.writestr(part.filename, xml)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError("is a damaged workbook; save it again") from None
    copy.seek(0)
    return copy


def _parts(packed: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    parts = {part.filename: part for part in packed.infolist() if part.filename.lower().endswith((".xml", ".rels"))}
    if not any(name.lower().endswith("workbook.xml") for name in parts):
        raise InputError("is an archive, but not an XLSX workbook; save the table as XLSX or CSV")
    if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts.values()) > MAX_TABLE_BYTES:
        raise InputError(f"unpacks to more than the limit of {MAX_TABLE_BYTES / 2**20:g} MB; save the table as CSV")
    return list(parts.values())


def _unpack(packed: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with packed.open(part) as file:
        return file.read(part.file_size)  # with a size, so that a part larger than it claims is never unpacked whole


def _text_lengths(xml: bytes) -> list[int]:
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


def _measure(xml: bytes, text_lengths: list[int]) -> None:
    cells = sum(xml.count(b"<c" + after) for after in (b" ", b">", b"/", b"\n", b"\t", b"\r"))
    if cells > MAX_SHEET_CELLS or xml.count(b"<row") > MAX_SHEET_CELLS:
        raise InputError(f"has a sheet with more cells than the limit of {MAX_SHEET_CELLS:,}")
    try:
        require_size(*(_extent_by_address(xml, cells) or _extent_by_walking(xml)), MAX_SHEET_CELLS)
    except InputError as error:
        raise InputError(f"a sheet {error.cause}; clear any cells far from the table") from None
    if cells * max(text_lengths, default=0) > MAX_TABLE_BYTES:
        used = (int(index) for block in _blocks(xml, b"<c") for index in _SHARED_CELL.findall(block))
        if sum(text_lengths[index] for index in used if index < len(text_lengths)) > MAX_TABLE_BYTES:
            raise InputError(f"has a sheet with more text than the limit of {MAX_TABLE_BYTES / 2**20:g} MB")


def _extent_by_address(xml: bytes, cells: int) -> tuple[int, int] | None:
    """The last row and column with a value, if every cell gives its address as spreadsheets write it."""
    rows = columns = 0
    for block in _blocks(xml, b"<c"):
        found = _ADDRESSED.findall(block)
        cells -= len(found)
        rows = max([rows, *map(int, {row for _, row, empty in found if not empty})])
        columns = max([columns, *map(_column_number, {letters for letters, _, empty in found if not empty})])
    return None if cells else (rows, columns)


def _extent_by_walking(xml: bytes) -> tuple[int, int]:
    """Likewise where addresses are left out, and each cell follows the one before."""
    row = column = rows = columns = 0
    for tag in _CELL_OR_ROW.finditer(xml):
        letters, digits = (_ADDRESS.findall(tag[2]) or [(b"", b"")])[-1]
        if tag[1] == b"row":
            row, column = int(digits[:12]) if digits else row + 1, 0
            continue
        column = _column_number(letters[:6].upper()) if letters else column + 1
        if not tag[2].endswith(b"/"):
            rows, columns = max(rows, row, int(digits[:12] or 0)), max(columns, column)
            require_size(rows, columns, MAX_SHEET_CELLS)
    return rows, columns


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
