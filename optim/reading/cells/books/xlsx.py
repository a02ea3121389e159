"""XLSX workbooks. The parser is given a copy with only the parts that were measured, and sees nothing else."""

import html
import io
import re
import zipfile

from python_calamine import CalamineWorkbook

from formulations.core.errors import InputError, listed
from optim.reading.cells.books.book import parser_errors, require_unpacked_size, unpack
from optim.reading.cells.books.calamine import draft_of, sheets_of
from optim.reading.cells.books.xlsx_limits import measure, require_rows, text_lengths
from optim.reading.cells.books.xlsx_looks import looks_of, styles_of
from optim.reading.cells.books.xlsx_tags import attributes_of, prefix_of, tags_in
from optim.reading.cells.column import UNSAVED
from optim.reading.cells.looks import Looks
from optim.reading.cells.sheet import Sheet

_TOP_BYTES = 2**19
_TO_BE_CALCULATED = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")


class Xlsx:
    """Only the top of each sheet is unpacked, until one is wanted whole."""

    def __init__(self, packed: zipfile.ZipFile, most_rows: int) -> None:
        self._packed, self._most_rows = packed, most_rows
        found = {part.filename: part for part in packed.infolist() if part.filename.lower().endswith((".xml", ".rels"))}
        self._parts = list(found.values())
        if not any(name.lower().endswith("workbook.xml") for name in found):
            raise InputError("is an archive, but not an XLSX or ODS workbook; save the table as XLSX or CSV")
        require_unpacked_size(self._parts)
        self._index = self._part("workbook.xml")
        self._text_lengths = text_lengths(self._part("sharedstrings.xml"))
        self._marks: dict[str, tuple[Looks, list[str]]] = {}  # each part's looks and notes
        self._styles = styles_of(self._part("styles.xml"))
        self._cut: set[str] = set()
        self._tops = self._parsed(whole=set())
        self.sheets = sheets_of(self._tops)

    def cells(self, name: str, top: bool = False) -> Sheet:
        with parser_errors():
            part = self._part_of_sheet(name)
            wanted = set() if top else self._cut & {part} if part else self._cut
            draft = draft_of(self._parsed(wanted) if wanted else self._tops, name, top)
        draft.looks, draft.notes = self._marks.get(part, (Looks(), []))
        return draft.sheet(top)

    def _part(self, ending: str) -> bytes:
        return next((unpack(self._packed, part) for part in self._parts if part.filename.lower().endswith(ending)), b"")

    def _part_of_sheet(self, name: str) -> str:
        links = {
            tag.get("Id"): tag.get("Target", "") for tag in tags_in(self._part("workbook.xml.rels"), b"Relationship")
        }
        link = next((tag.get("id") for tag in tags_in(self._index, b"sheet") if tag.get("name") == name), "")
        ending = "/" + links.get(link, "").lstrip("./").lower()
        return next((part.filename for part in self._parts if f"/{part.filename.lower()}".endswith(ending)), "")

    def _parsed(self, whole: set[str]) -> CalamineWorkbook:
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as unpacked:
            for part in self._parts:
                xml = (None if part.filename in whole else self._top(part)) or unpack(self._packed, part)
                if b"sheetData" in xml:
                    if part.filename in whole:
                        require_rows(xml, self._most_rows)
                    measure(xml, self._text_lengths)
                    xml = xml.replace(b' t="e"', b' t="str"')  # or the parser would read #DIV/0! as an empty cell
                    xml, notes = _marking_formulas(xml, bool(_TO_BE_CALCULATED.search(self._index)))
                    self._marks[part.filename] = looks_of(xml, self._styles), notes
                elif part.filename.lower().endswith("sharedstrings.xml"):
                    xml = re.sub(rb"""\s(?:uniqueC|c)ount\s*=\s*["']\d+["']""", b"", xml, count=2)
                unpacked.writestr(part.filename, xml)
        copy.seek(0)
        return CalamineWorkbook.from_filelike(copy)

    def _top(self, part: zipfile.ZipInfo) -> bytes | None:
        """The first rows of a long sheet, as a sheet."""
        if part.file_size <= _TOP_BYTES:
            return None
        xml = unpack(self._packed, part, _TOP_BYTES)
        prefix = prefix_of(xml)
        rows, row_end, _ = xml.rpartition(b"</%srow>" % prefix)
        if not row_end or xml.count(b"sheetData") != 1:
            return None
        self._cut.add(part.filename)
        return rows + row_end + b"</%ssheetData></%sworksheet>" % (prefix, prefix)


def _marking_formulas(xml: bytes, to_be_calculated: bool) -> tuple[bytes, list[str]]:
    """With UNSAVED in each cell whose formula was never calculated, and a warning about those that may not have been.

    Scripts write such a formula with no value, or with 0, and ask for the workbook to be calculated when it is opened.
    """
    prefix = prefix_of(xml)
    formula = rb"<@f(?=[\s>/])[^<]*+(?:</@f>)?\s*+(?:<@v\s*/>|<@v>([^<]*+)</@v>)?\s*+</@c>".replace(
        b"@", re.escape(prefix)
    )
    empty: list[tuple[int, int, str]] = []  # the start, end and address of each cell
    zero: list[tuple[int, int, str]] = []
    calculated = False
    for found in re.finditer(formula, xml):
        if found[1] not in (None, b"", b"0"):
            calculated = True
        elif (start := xml.rfind(b"<%sc" % prefix, max(0, found.start() - 500), found.start())) >= 0:
            cell = attributes_of(xml[start : found.start()])
            if found[1] or cell.get("t") != "str":  # a text may well be empty
                (zero if found[1] else empty).append((start, found.end(), cell.get("r", "")))
    notes = []
    if to_be_calculated and not calculated:
        empty = sorted(empty + zero)
    elif zero and (to_be_calculated or not calculated):
        cells = listed(address or "?" for *_, address in zero)
        notes = [f"formulas that were saved as 0, as a script may leave them, were read as 0: {cells}."]
    pieces, done = [], 0
    for start, end, address in empty:
        place = f' r="{html.escape(address)}"' if address else ""
        marked = f'<@c{place} t="inlineStr"><@is><@t>{html.escape(UNSAVED)}</@t></@is></@c>'
        pieces += [xml[done:start], marked.encode().replace(b"@", prefix)]
        done = end
    return b"".join([*pieces, xml[done:]]) if pieces else xml, notes
