"""Numbers as people write them: with either decimal mark, grouped thousands, and a currency or unit beside them."""

import functools
import math
import numbers
import re
import unicodedata

import numpy as np

from optim.reading.vocabulary.money import groups_thousands, sign_of
from optim.reading.vocabulary.units import is_symbol, is_unit, read_label

DIRECTION_MARKS = "\u200e\u200f\u202a\u202b\u202c\u202d\u202e"  # unseen; Windows puts them in dates and numbers
SCALED = "×"  # the unit of a cell with a magnitude alone, such as `2 million`

_AFFIXED = re.compile(
    r"(?P<sign>[-+]?)(?P<before>[^\d\s.,+-]{1,6}(?:\.(?= |(?<=[rs]\.)))?)? ?"
    r"(?P<digits>[-+]?[\d.,][\d.,' ]*?(?:[eE][-+]?\d+)?)(?P<dash>(?<=[.,])(?:--?|[–—])|(?<=\d)-)? ?"
    r"(?P<after>[^\d\s.,'-]\D{0,30}|×\d[\d.]*(?: \D{1,30})?)?"
)
_BESIDE_NUMBER = re.compile(r"([^\W\d]+\.?) \d[\d.,' ]*|\d[\d.,' ]*([^\W\d][^\d]{0,20})")
_ONE_MARK = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
RAISED_DIGIT = re.compile(
    r"[\d.,][⁰¹²³⁴-⁹₀-₉①-⑳]"
)  # a power or a footnote, which would otherwise become one more digit
_INFINITE = re.compile(r"[-+]?(inf|infinity|∞)", re.IGNORECASE)
_RESPELT = str.maketrans({"−": "-", "’": "'", "٫": ".", "\u2009": " "} | dict.fromkeys(DIRECTION_MARKS))


def _notation(decimal: str, group: str) -> re.Pattern[str]:
    # The last form of grouping is the Indian one, 12,34,567.
    grouped = rf"[1-9]\d{{0,2}}(?:(?:[{group}]\d{{3}})+|(?:[ ']\d{{3}})+)|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


def number_and_unit(text: str, decimal: str) -> tuple[float, str] | None:
    """The number that a cell spells with this decimal mark, and the unit beside it, if it has one."""
    if len(text) > 400:
        return None
    if _NOTATIONS[decimal].fullmatch(text):
        return float(text.translate(_TO_PYTHON[decimal])), ""
    if RAISED_DIGIT.search(text):
        return None
    text = unicodedata.normalize("NFKC", text).translate(_RESPELT)
    if _INFINITE.fullmatch(text):
        return (-math.inf if text[0] == "-" else math.inf), ""
    parts = _AFFIXED.fullmatch(text)
    if parts is None or (affix := _affix(parts["before"] or "", parts["after"] or "", " " in text)) is None:
        return None
    unit, factor = affix
    digits = parts["sign"] + parts["digits"]
    if parts["dash"] and digits[-1].isdigit():  # as SAP writes a negative number; 120,- has no cents
        digits = f"-{digits}"
    if not _NOTATIONS[decimal].fullmatch(digits):
        return None
    currency, marked = read_label(unit).currency, _ONE_MARK.fullmatch(digits)
    if currency and factor == 1 and marked and marked[1] == decimal and groups_thousands(currency, decimal):
        return None
    number = float(digits.translate(_TO_PYTHON[decimal]))
    return (number / 100, "") if unit == "%" else (number if factor == 1 else float(f"{number * factor:.15g}"), unit)


@functools.lru_cache(maxsize=2**10)
def _affix(before: str, after: str, spaced: bool) -> tuple[str, float] | None:
    """The unit that stands around a number, and the magnitude: `Tsd. km` is km and 1000."""
    currency = read_label(before).currency
    # A letter before digits makes a name, such as S1 or D20.
    if before and (not (currency or is_symbol(before)) or (before.isalpha() and not spaced and before != "Rp")):
        return None
    text = f"{before} {'mio' if currency and after == 'M' else after}".strip()
    if not text or is_symbol(text):
        return text.casefold(), 1
    label = read_label(text)
    if label.factor == 1:
        return (text.casefold(), 1) if is_unit(text) else None
    if is_unit(text):
        return (min(label.units).name if label.units else sign_of(label.currency)), label.factor
    return (SCALED, label.factor) if label.whole and not label.units and after.casefold() != "k" else None


def readings(text: str) -> dict[str, float]:
    """A cell's value under each decimal mark that makes it a number."""
    return {mark: found[0] for mark in ".," if (found := number_and_unit(text, mark))}


def unknown_affix(text: str) -> str:
    """The word that keeps a cell such as `5 Taler` from being a number; empty if the cell is of another form."""
    found = _BESIDE_NUMBER.fullmatch(text[:100])
    return "" if found is None else (found[1] or found[2]).strip()


def is_ambiguous(text: str) -> bool:
    return len(set(readings(text).values())) > 1


def read_number(cell: object, decimal: str | None = None) -> float | None:
    """One cell on its own. None if it is empty, no number, or ambiguous; without `decimal`, 1.200 is 1.2."""
    if isinstance(cell, numbers.Real):
        return float(cell) if abs(cell) <= np.finfo(float).max.item() else None  # type: ignore[operator]
    if not isinstance(cell, str):
        return None
    found = readings(cell.strip())
    if decimal is None and "," in cell and len(set(found.values())) > 1:
        return None
    return found.get(decimal) if decimal else found.get(".", found.get(","))
