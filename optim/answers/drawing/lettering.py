"""Measuring and wrapping users' text, and finding fonts that have its letters."""

import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

import matplotlib
from matplotlib import font_manager, ft2font
from matplotlib.ft2font import FT2Font

from optim.answers.drawing.style import FONT_SIZE

FAMILY = "DejaVu Sans"  # comes with Matplotlib, and is wider than the fonts that browsers put in its place
_BREAKS = re.compile("[\t\n\r\x85\u2028\u2029]+")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_PREFERRED = ("Noto Sans CJK SC", "Noto Sans SC", "Microsoft YaHei", "PingFang SC", "Noto Sans")
_NO_LETTERS = ("Last Resort", "LastResort", "Color Emoji")
# Matplotlib 3.9 has only the constant.
_UNHINTED = ft2font.LoadFlags.NO_HINTING if hasattr(ft2font, "LoadFlags") else vars(ft2font)["LOAD_NO_HINTING"]


def escaped(text: str) -> str:
    """With control characters spelt out, as the terminal does."""
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def one_line(text: str) -> str:
    return unicodedata.normalize("NFC", escaped(_BREAKS.sub(" ", text)))


def text_width(text: str, size: float = FONT_SIZE) -> float:
    """Of the longest line, in points."""
    return size * max(sum(map(_advance, line)) for line in text.split("\n"))


def wrapped(text: str, width: float, most_lines: int, size: float = FONT_SIZE) -> list[str]:
    """Broken at spaces or, failing that, anywhere. What does not fit is taken from the middle: names end in numbers."""
    lines: list[str] = []
    while (end := _fitting(text, width / size)) < len(text):
        if len(lines) == most_lines - 1:
            half = width / size / 2 - 0.5
            return [*lines, f"{text[: _fitting(text, half)]}…{text[-_fitting(text[::-1], half) :]}"]
        space = text.rfind(" ", 0, end + 1)
        word = text[space + 1 : space + end + 2].partition(" ")[0]
        if space > end // 3 or (space > 0 and text_width(word, size) <= width):
            end = space
        lines.append(text[:end])
        text = text[end:].lstrip(" ")
    return [*lines, text]


def drawable(text: str) -> str:
    """With the code of each letter that no installed font has, where Matplotlib would warn and draw a box."""
    return "".join(char if _family_with(char) else char.encode("unicode_escape").decode() for char in text)


def families_for(text: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(_family_with, text))))


def _fitting(text: str, ems: float) -> int:
    """How many characters fit, and at least one."""
    for count, char in enumerate(text):
        if (ems := ems - _advance(char)) < -1e-6:
            return max(count, 1)
    return len(text)


def _own_font() -> FT2Font:
    return font_manager.get_font(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"))


@cache
def _advance(char: str) -> float:
    """In ems. A letter that another font supplies is taken to be square, and an emoji wider still."""
    font = _own_font()
    if ord(char) >= 0x1F000 or not font.get_char_index(ord(char)):
        return 1.3 if unicodedata.category(char) == "So" else 1.03
    font.set_size(100, 72)
    return font.load_char(ord(char), _UNHINTED).linearHoriAdvance / 65536 / 100


@cache
def _family_with(char: str) -> str | None:
    if _own_font().get_char_index(ord(char)):
        return FAMILY
    return next((name for name, face in _other_fonts() if ord(char) in _characters(*face)), None)


@cache
def _other_fonts() -> list[tuple[str, tuple[str, int]]]:
    """Each with its file and its place there. Before 3.11, Matplotlib knows only a file's first face."""
    regular = {
        entry.name: (entry.fname, getattr(entry, "index", 0))
        for entry in font_manager.fontManager.ttflist
        if (entry.style, entry.stretch) == ("normal", "normal")
        and entry.weight in (400, "normal", "regular")
        and not any(word in entry.name for word in _NO_LETTERS)
    }
    return sorted(regular.items(), key=lambda font: (font[0] not in _PREFERRED, "Sans" not in font[0], font[0]))


@lru_cache(maxsize=1024)
def _characters(path: str, face: int) -> frozenset[int]:
    try:
        return frozenset((FT2Font(path, face_index=face) if face else FT2Font(path)).get_charmap())
    except (OSError, RuntimeError):  # removed since Matplotlib listed it, or damaged
        return frozenset()
