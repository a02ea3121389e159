"""The old XLS workbooks. Their records are walked first, for what the parser does not measure or does not tell."""

import io
import struct
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate

import olefile
from python_calamine import CalamineWorkbook

from formulations.core.errors import InputError
from optim.reading.cells.books.book import parser_errors, require_extent, require_text_size
from optim.reading.cells.books.calamine import draft_of, sheets_of
from optim.reading.cells.column import UNSAVED
from optim.reading.cells.limits import MAX_SHEET_CELLS
from optim.reading.cells.looks import Looks, Style
from optim.reading.cells.sheet import Sheet

# The types of record, from the format's specification, MS-XLS.
_FORMULA, _END, _PASSWORD, _CONTINUED, _SHEET, _NUMBERS, _TEXTS, _TEXT = 0x06, 0x0A, 0x2F, 0x3C, 0x85, 0xBD, 0xFC, 0xFD
_EXTENT, _TRUTH_OR_ERROR, _ROW = 0x200, 0x205, 0x208
_FONT, _COLUMNS, _STYLE, _FORMAT = 0x31, 0x7D, 0xE0, 0x41E
_CELLS = {_FORMULA, _NUMBERS, _TEXT, _TRUTH_OR_ERROR, 0xD6, 0x203, 0x204, 0x27E}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_LOCKED = "is a workbook with a password; save it without one"


@dataclass
class _Marks:
    area: int = 0
    text: int = 0
    looks: Looks = field(default_factory=Looks)
    cells: dict[tuple[int, int], str] = field(default_factory=dict)  # those that the parser would misread


class Xls:
    def __init__(self, content: bytes) -> None:
        stream = _stream(content)
        starts, texts, last = [], [], 0
        for kind, data in _records(stream, 0):
            last = last if kind == _CONTINUED else kind
            if kind == _PASSWORD:
                raise InputError(_LOCKED)
            if kind == _SHEET:
                starts.append(int.from_bytes(data[:4], "little"))
            elif last == _TEXTS:
                texts.append(data)
        if len(set(starts)) < len(starts):
            raise ValueError("two sheets in one place")
        lengths, styles, marks = list(_text_lengths(texts)), _styles(stream), []
        for start in starts:  # the parser holds every sheet at once
            marks.append(_marks(stream, start, lengths, styles))
            require_text_size(sum(each.text for each in marks))
            if sum(each.area for each in marks) > MAX_SHEET_CELLS:
                raise InputError(f"has sheets with more cells in all than the limit of {MAX_SHEET_CELLS:,}")
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self._marks = dict(zip(self._book.sheet_names, marks, strict=True))
        self.sheets = sheets_of(self._book)

    def cells(self, name: str, top: bool = False) -> Sheet:
        with parser_errors():
            draft = draft_of(self._book, name, top)
        draft.looks = self._marks[name].looks
        for (row, column), text in self._marks[name].cells.items():
            draft.put(row, column, text)
        return draft.sheet(top)


def _stream(content: bytes) -> bytes:
    with olefile.OleFileIO(io.BytesIO(content)) as file:
        for name in filter(file.exists, ("Workbook", "Book")):
            if file.get_size(name) > len(content):
                raise ValueError("it is cut short")
            return file.openstream(name).read()
        raise InputError(_LOCKED if file.exists("EncryptedPackage") else "is an Office file, but not a workbook")


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _text_lengths(records: list[bytes]) -> Iterator[int]:
    """A text that runs on into the next record says there anew whether its characters take one byte or two."""
    data, ends, at = b"".join(records), list(accumulate(map(len, records))), 8
    while at + 3 <= len(data):
        count, flags = struct.unpack_from("<HB", data, at)
        yield count
        at, after = at + 3, 0
        for flag, size, each in ((8, 2, 4), (4, 4, 1)):  # formats and phonetic readings follow the text
            if flags & flag:
                at, after = at + size, after + each * int.from_bytes(data[at : at + size], "little")
        while at + count * (1 + flags % 2) > (end := ends[bisect_left(ends, at)]):
            count, flags, at = count - (end - at) // (1 + flags % 2), data[end], end + 1
        at += count * (1 + flags % 2) + after


def _styles(stream: bytes) -> dict[int, Style]:
    """The styles that say something, by their numbers."""
    struck: list[bool] = []
    formats: dict[int, str] = {}
    styles: list[tuple[int, ...]] = []
    for kind, data in _records(stream, 0):
        if kind == _FONT:
            struck += [bool(data[2] & 8)] * (2 if len(struck) == 3 else 1)  # no font has the number 4
        elif kind == _FORMAT and len(data) > 5:
            formats[int.from_bytes(data[:2], "little")] = data[5:].decode(
                "utf-16-le" if data[4] & 1 else "latin-1", "replace"
            )
        elif kind == _STYLE:
            styles.append(struct.unpack_from("<HH", data))
    found = (Style.of(any(struck[font : font + 1]), formats.get(number, "")) for font, number in styles)
    return {number: style for number, style in enumerate(found) if any(style)}


def _marks(stream: bytes, start: int, lengths: list[int], styles: dict[int, Style]) -> _Marks:
    marks, rows, columns = _Marks(), 0, 0
    valueless, calculated = [], False
    for kind, data in _records(stream, start):
        if kind == _ROW and data[12] & 0x20:
            marks.looks.hidden_rows.append(int.from_bytes(data[:2], "little"))
        elif kind == _COLUMNS and data[8] & 1:
            first, last = struct.unpack_from("<HH", data)
            marks.looks.hidden_columns.update(range(first, min(last, 255) + 1))
        elif kind == _EXTENT:  # for which the parser reserves room
            top, bottom, left, right = struct.unpack_from("<IIHH" if len(data) > 10 else "<HHHH", data)
            if abs(bottom - top) > 2**16 or abs(right - left) > 2**9:
                raise ValueError("a sheet is larger than the format allows")
        elif kind in _CELLS:
            row, column = place = struct.unpack_from("<HH", data)
            rows, columns = max(rows, row + 1), max(columns, column + ((len(data) - 6) // 6 if kind == _NUMBERS else 1))
            for offset, at in enumerate(range(4, len(data) - 2 if kind == _NUMBERS else 5, 6) if styles else ()):
                marks.looks.add(row, column + offset, styles.get(int.from_bytes(data[at : at + 2], "little"), Style()))
            if kind == _TEXT and (index := int.from_bytes(data[6:10], "little")) < len(lengths):
                marks.text += lengths[index]
            elif kind == _TRUTH_OR_ERROR and data[7]:
                marks.cells[place] = _ERRORS.get(data[6], "#VALUE!")
            elif kind == _FORMULA:
                result = data[6] if data[12:14] == b"\xff\xff" else None  # 2 is an error, and 3 an empty text
                if result == 2:
                    marks.cells[place] = _ERRORS.get(data[8], "#VALUE!")
                if result == 3 or not any(data[6:14]):
                    valueless.append(place)
                else:
                    calculated = True
    require_extent(rows, columns)
    marks.area = rows * columns
    marks.cells |= dict.fromkeys(() if calculated else valueless, UNSAVED)
    return marks
