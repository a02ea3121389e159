"""Telling the formats apart by their content. Each one's reader is loaded only for a file of its own."""

import contextlib
import io
import re
import zipfile

from optim.reading.cells.books.book import Book, parser_errors
from optim.reading.text.decoding import decode

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(
    rb"[\s\xef\xbb\xbf\xfe\xff]*+(?:<[?!]|<(?:html|head|body|meta|style|table|div|form|h\d|\w*:?workbook)\b|mime-version:)",
    re.IGNORECASE,
)
_AFTER_TITLE = re.compile(rb'[^<,;\t"|]{0,300}<[a-zA-Z]')  # a cell of a CSV file may hold a page too
_TABLE = re.compile(rb"<table[\s>][^\0]*<t[dh][\s>]", re.IGNORECASE)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_OFFICE))


def is_markup(content: bytes) -> bool:
    top = content[: 2**13].replace(b"\0", b"")  # in UTF-16 too
    return bool(_MARKUP.match(top) or (_AFTER_TITLE.match(top) and _TABLE.search(top)))


def open_workbook(content: bytes, most_rows: int) -> Book:
    with parser_errors():
        if content.startswith(_OLD_OFFICE):
            from optim.reading.cells.books.xls import Xls

            return Xls(content)
        packed = zipfile.ZipFile(io.BytesIO(content))
        if "content.xml" in packed.namelist():
            from optim.reading.cells.books.ods import read_ods

            return read_ods(packed)
        from optim.reading.cells.books.xlsx import Xlsx

        return Xlsx(packed, most_rows)


def open_markup(content: bytes, encoding: str | None, remedy: str, most_rows: int) -> tuple[Book, list[str]]:
    """The tables of a page, and warnings about any guess at its encoding."""
    from optim.reading.cells.books.markup import page_of, read_markup

    page, declared = page_of(content)
    text, warnings = decode(page, encoding or _if_true(declared, page), remedy)
    return read_markup(text, most_rows), warnings


def _if_true(declared: str | None, page: bytes) -> str | None:
    """Pages often declare another encoding than they have, and valid UTF-8 is hardly ever anything else."""
    for encoding in ("utf-8", {"iso-8859-1": "cp1252", "gb2312": "gb18030"}.get((declared or "").lower(), declared)):
        with contextlib.suppress(ValueError, LookupError):
            if encoding and b"\0" not in page[:100] and page.decode(encoding):
                return encoding
    return None
