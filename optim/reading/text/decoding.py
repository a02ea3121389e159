"""Bytes from a user's file, and the text that they spell."""

import codecs
import re
from pathlib import Path

from formulations.core.errors import InputError, Unreadable, quote
from optim.writing.inputs import note_input

# UTF-32 goes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL_BYTES = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_FENCED = re.compile(r"(\s*+)```\w*(\n.*\n)```\s*", re.DOTALL)
_SAMPLE = 2**16


def read_bytes(path: Path, most: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(most + 1)
        note_input(path)
    except (OSError, ValueError) as error:
        raise InputError(Unreadable(getattr(error, "strerror", None) or str(error)), place=str(path)) from None
    if len(content) > most:
        raise InputError(f"is larger than the limit of {most / 2**20:g} MB", place=str(path))
    return content


def decode(content: bytes, encoding: str | None = None, remedy: str = "save it as UTF-8") -> tuple[str, list[str]]:
    """The text with \\n line ends, and warnings about any guess at its encoding. A byte-order mark always decides."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    known = (marked if marked != "utf-8" else None) or (None if marked else encoding or _wide_encoding(content))
    text, warnings = (_decode_as(content, known), []) if known else _decode_unknown(content, remedy)
    if "\r" in text:  # \r\r\n is what a line end becomes when it is converted for Windows twice
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _as_it_looks(text), warnings


def _as_it_looks(text: str) -> str:
    """Without what copying and pasting leaves: invisible marks, no-break spaces and a code fence. Lines stay put."""
    if not text.isascii():
        text = text.replace("\ufeff", "").replace("\u200b", "").replace("\xa0", " ")
    text = text.rstrip("\0\x1a")
    fenced = _FENCED.fullmatch(text)
    return fenced[1] + fenced[2] if fenced else text


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        if codecs.lookup(encoding).name in ("punycode", "idna", "unicode-escape", "raw-unicode-escape", "utf-7"):
            raise LookupError
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"is not valid {encoding} text", place=f"line {line}") from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {quote(encoding)}; try one such as utf-8, cp1252 or gbk") from None


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 without its mark shows in the zero that is half of each digit, comma and line end."""
    even, odd = content[:_SAMPLE:2], content[1:_SAMPLE:2]
    for zeros, others, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 4 + 4 * others.count(0):
            return name
    return None


def _decode_unknown(content: bytes, remedy: str) -> tuple[str, list[str]]:
    sample = content[:_SAMPLE]
    if len(_CONTROL_BYTES.findall(sample)) > 2 + len(sample) / 50 or sample.startswith((b"%PDF", b"\x1f\x8b")):
        raise InputError("is not a text file")
    try:
        return content.decode(), []
    except UnicodeDecodeError as error:
        first = error.start
    line = content.count(b"\n", 0, first) + 1
    nearby = content[max(0, first - _SAMPLE) : first + _SAMPLE].decode(errors="surrogateescape")
    if _is_mostly_utf8(nearby) or content.startswith(codecs.BOM_UTF8):
        strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        text = content.decode(errors="surrogateescape").translate(strays)
        return text, [f"line {line} is not UTF-8 like the rest, and was read as cp1252; check the names there."]

    from optim.reading.text.code_pages import guess_code_page

    (encoding, example), *rivals = guess_code_page(content, first)
    guess = f"is not UTF-8, and was read as {encoding}, which gives {quote(example)}"
    guess += "".join(f" where {rival.encoding} would give {quote(rival.example)}" for rival in rivals)
    return content.decode(encoding, "replace"), [f"{guess}; if that is wrong, {remedy}."]


def _is_mostly_utf8(text: str) -> bool:
    """Text in a code page is valid UTF-8 here and there by chance, but hardly for a whole word."""
    words = [word for word in re.findall("[A-Za-z\x80-\U0010ffff]+", text) if not word.isascii()]
    broken = sum(bool(_STRAY_BYTE.search(word)) for word in words)
    return len(words) - broken >= broken and max(map(len, re.findall("[\udc80-\udcff]+", text)), default=0) <= 2
