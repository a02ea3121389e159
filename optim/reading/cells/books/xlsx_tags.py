"""Picking tags out of a workbook's XML, which is many times faster than parsing it."""

import html
import re

_SHEET_DATA = re.compile(rb"<([\w.-]{1,40}:)?sheetData")
_ATTRIBUTE = re.compile(rb"""\s(?:[\w.-]{1,40}:)?(\w{1,40})\s*=\s*(?:"([^"<]*+)"|'([^'<]*+)')""")


def prefix_of(xml: bytes) -> bytes:
    at = xml.find(b"sheetData")
    found = _SHEET_DATA.search(xml, max(0, at - 50), at + 10)
    return (found and found[1]) or b""


def attributes_of(tag: bytes) -> dict[str, str]:
    return {key.decode(): html.unescape((a or b).decode(errors="replace")) for key, a, b in _ATTRIBUTE.findall(tag)}


def tags_in(xml: bytes, name: bytes) -> list[dict[str, str]]:
    return [attributes_of(tag) for tag in re.findall(rb"<(?:[\w.-]{1,40}:)?%s(\s[^<]*+)" % name, xml)]


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
