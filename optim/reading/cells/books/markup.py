"""What applications export under the name of a workbook: HTML tables, plain or as a web archive, and Excel's XML."""

import email
import html
import itertools
import re
from collections.abc import Iterator

from formulations.core.errors import InputError
from optim.reading.cells.books.book import Draft, DraftBook, require_extent
from optim.reading.cells.column import UNSAVED
from optim.reading.cells.dates import is_date
from optim.reading.cells.limits import MAX_SHEET_CELLS, MAX_TABLE_COLUMNS, far_past, require_size, too_many_rows
from optim.reading.cells.sheet import Merged

_CHARSET = re.compile(rb"""<(?:meta\s[^<>]*?charset|\?xml\s[^<>]*?encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
# Exports leave tags and attributes unclosed and unquoted, so this is a scan, not a parser.
_PIECE = re.compile(
    r"<!\[CDATA\[(?P<raw>.*?)(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)|<(?P<skipped>script|style|comment)[\s>].*?(?:</(?P=skipped)|\Z)"
    r"|<(?P<end>/?)(?:\w++:)?(?P<tag>[a-z]\w*+)(?P<attributes>[^<>]*+)>|(?P<text>[^<]++|<)",
    re.IGNORECASE | re.DOTALL,
)
_ATTRIBUTE = re.compile(r"""\s(?:\w++:)?(\w++)(?:\s*=\s*(?:"([^"]*+)"|'([^']*+)'|([^\s>]++)))?""")
_PAGE_NUMBER = re.compile(r"^\w{0,8}\W*\d+\s*(?:/|of|von|de|sur)\s*\d+\W*$|^(?:page|seite|trang)\W*\d+$", re.IGNORECASE)
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def page_of(content: bytes) -> tuple[bytes, str | None]:
    """The page, out of any web archive, and the encoding that it declares."""
    charset = None
    if content[:100].lstrip(b"\xef\xbb\xbf \r\n").lower().startswith(b"mime-version:"):
        parts = email.message_from_bytes(content.lstrip(b"\xef\xbb\xbf \r\n")).walk()
        pages = [part for part in parts if part.get_content_type() == "text/html"]
        content = b"".join(page for part in pages if isinstance(page := part.get_payload(decode=True), bytes))
        charset = pages[0].get_content_charset() if pages else None
    declared = _CHARSET.search(content[:4096])
    return content, charset or (declared[1].decode() if declared else None)


def read_markup(text: str, most_rows: int) -> DraftBook:
    """Each table is a sheet. One within a cell of another is a sheet too, since pages are laid out so."""
    if sum(map(text.count, ("<td", "<TD", "<Cell", ":Cell "))) > MAX_SHEET_CELLS:
        raise InputError(f"has more cells than the limit of {MAX_SHEET_CELLS:,}")
    require_size(rows := sum(map(text.count, ("<tr", "<TR", "<Row"))), 1)
    if rows > far_past(most_rows):
        raise too_many_rows(most_rows)
    drafts: dict[str, Draft] = {}
    tables: list[_Table] = []
    numbers = itertools.count(1)
    name, cells, last, between = "", 0, None, ""
    for tag, closing, attributes, words in _pieces(text):
        if tag == "worksheet":
            name = _attributes(attributes).get("name", "")
        elif tag == "table" and not closing:
            tables.append(table := _Table(name if name and name not in drafts else f"table {next(numbers)}", between))
            drafts[table.name] = table.draft
        elif tables and tag == "table":
            (table := tables.pop()).end_cell()
            if not name and last and _continues(last, table.draft, table.caption):
                last.extend(drafts.pop(table.name))
            else:
                last = table.draft
            between = ""
            if (cells := cells + len(table.draft.rows) * table.draft.width) > MAX_SHEET_CELLS:
                raise InputError(f"has more cells than the limit of {MAX_SHEET_CELLS:,}")
        elif tables:
            tables[-1].add(tag, closing, attributes, words)
        elif len(between) < 200:
            between += words.strip()
    for table in tables:
        table.end_cell()
    if not any(draft.rows for draft in drafts.values()):
        framed = "is a web page whose sheets are files in a folder beside it" if "<frameset" in text else ""
        raise InputError(f"{framed or 'is HTML or XML with no table in it'}; save it as CSV or XLSX")
    return DraftBook({name: draft for name, draft in drafts.items() if draft.rows})


def _continues(first: Draft, second: Draft, caption: str) -> bool:
    """Pages cut a table in two to keep its header in view, or to print it. A caption would tell the two apart."""
    alike = first.width == second.width > 1 and not _PAGE_NUMBER.sub("", caption)
    return alike and (len(first.rows) == 1 or first.rows[0] == second.rows[0])


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("hidden", "0") != "0" or "display:none" in attributes.get("style", "").replace(" ", "")


def _pieces(text: str) -> Iterator[tuple[str, bool, str, str]]:
    for piece in _PIECE.finditer(text):
        raw, _, end, tag, attributes, words = piece.groups("")
        yield tag.lower(), bool(end), attributes, raw or html.unescape(words)


def _attributes(text: str) -> dict[str, str]:
    return {key.lower(): html.unescape("".join(values)) for key, *values in _ATTRIBUTE.findall(text)} if text else {}


def _number(attributes: dict[str, str], key: str, otherwise: int) -> int:
    text = attributes.get(key, "").strip()
    return int(text) if text.isdecimal() and len(text) < 10 else otherwise


class _Table:
    def __init__(self, name: str, caption: str) -> None:
        self.name, self.caption, self.draft = name, caption, Draft()
        self._unseen, self._raised = "", False  # the tag that hides the text at hand, and whether it is a superscript
        self._row, self._column, self._next_column = -1, 0, 0
        self._covered_until: dict[int, int] = {}  # the last row that a cell from above takes, by column
        self._cell: dict[str, str] | None = None
        self._words: list[str] = []

    def add(self, tag: str, closing: bool, attributes: str, words: str) -> None:
        if tag in ("tr", "row", "td", "th", "cell"):
            self.end_cell()
            if not closing:
                (self._start_row if tag in ("tr", "row") else self._start_cell)(_attributes(attributes))
        elif self._unseen:
            self._unseen = "" if closing and tag == self._unseen else self._unseen
        elif tag in ("span", "div") and _is_hidden(_attributes(attributes)):  # such as a key to sort by
            self._unseen = tag
        elif self._cell is not None:
            if tag in ("s", "strike", "del"):
                self.draft.looks.struck_rows.append(self._row)
            self._raised = not closing if tag == "sup" else self._raised
            self._words.append(
                " " if tag in ("br", "p", "div") else words.translate(_RAISED) if self._raised else words
            )
            if tag == "data":
                self._cell |= _attributes(attributes)

    def end_cell(self) -> None:
        if (cell := self._cell) is None:
            return
        text = " ".join("".join(self._words).split())
        text = text[2:-1] if text.startswith('="') and text.endswith('"') else text  # which keeps the zeros of 007
        value: object = text
        # Excel's pages give a cell's exact number beside the rounded one that they show.
        if number := (text if cell.get("type") == "Number" else cell.get("num") if ":" not in text else None):
            value = float(number) if re.fullmatch(r"-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?", number) else text
            value = text if "num" in cell and is_date(text) else value
        if value != "" or "formula" in cell:
            self.draft.put(self._row, self._column, UNSAVED if value == "" and "type" not in cell else value)
        self._cell, self._words, self._unseen, self._raised = None, [], "", False

    def _start_row(self, attributes: dict[str, str]) -> None:
        self._row, self._next_column = max(self._row + 1, _number(attributes, "index", 0) - 1), 0
        if _is_hidden(attributes):
            self.draft.looks.hidden_rows.append(self._row)

    def _start_cell(self, attributes: dict[str, str]) -> None:
        self._row, column = max(self._row, 0), max(self._next_column, _number(attributes, "index", 0) - 1)
        while self._covered_until.get(column, -1) >= self._row:
            column += 1
        down = max(_number(attributes, "rowspan", 1) - 1, _number(attributes, "mergedown", 0))
        across = max(_number(attributes, "colspan", 1) - 1, _number(attributes, "mergeacross", 0))
        require_extent(0, column)
        if down or across:
            self.draft.merged.append(Merged(self._row, column, self._row + down, column + across))
        if down:
            self._covered_until |= dict.fromkeys(
                range(column, column + min(across, MAX_TABLE_COLUMNS) + 1), self._row + down
            )
        self._cell, self._column, self._next_column = attributes, column, column + across + 1
