"""Numbers as people write them: with either decimal mark, grouped thousands, and a currency or unit beside them."""

import functools
import math
import numbers
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from optim.reading.cells.column import Strings, filled_runs
from optim.reading.vocabulary.money import groups_thousands, sign_of
from optim.reading.vocabulary.units import is_symbol, is_unit, read_label
from optim.reading.vocabulary.words import NOT_GIVEN

SCALED = "×"  # the unit of a cell with a magnitude alone, such as `2 million`

_AFFIXED = re.compile(
    r"(?P<sign>[-+]?)(?P<before>[^\d\s.,+-]{1,6}(?:\.(?= |(?<=[rs]\.)))?)? ?"
    r"(?P<digits>[-+]?[\d.,][\d.,' ]*?(?:[eE][-+]?\d+)?)(?P<dash>(?<=[.,])(?:--?|[–—])|(?<=\d)-)? ?"
    r"(?P<after>[^\d\s.,'-]\D{0,30}|×\d[\d.]* \D{1,30})?"
)
_ONE_MARK = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_UNTELLING_LINES = re.compile(r"(?:-?[1-9][0-9]{0,2}[.,][0-9]{3}\n|[^.,\n]*+\n)*+")
_INFINITE = re.compile(r"[-+]?(inf|infinity|∞)", re.IGNORECASE)
_RESPELT = str.maketrans({"−": "-", "’": "'", "٫": ".", "\u2009": " "})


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


def is_ambiguous(text: str) -> bool:
    return len(set(readings(text).values())) > 1


def marked_cells(cells: Strings, marks: str = ".,") -> Iterator[tuple[int, str]]:
    """The rows and texts that have one of these marks."""
    for rows, texts in filled_runs(cells):
        joined = "".join(texts)
        if any(mark in joined for mark in marks):
            yield from (
                cell for cell in zip(rows.tolist(), texts, strict=True) if marks[0] in cell[1] or marks[-1] in cell[1]
            )


def evident_mark(cells: Strings) -> str | None:
    """The decimal mark shown by the first cells that can be read in only one way."""
    runs = (texts for _, texts in filled_runs(cells) if not _UNTELLING_LINES.fullmatch("\n".join(texts) + "\n"))
    read = (readings(text) for texts in runs for text in texts if "." in text or "," in text)
    votes = Counter(islice((next(iter(found)) for found in read if len(found) == 1), 50))
    return votes.most_common(1)[0][0] if votes else None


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


def parse_numbers(cells: Strings, decimal: str) -> tuple[NDArray[np.float64], list[int], dict[str, list[int]]]:
    """The values, NaN where there is none; the rows that are unreadable; and the rows that carry each unit."""
    values = np.full(len(cells), np.nan)
    unreadable: list[int] = []
    units: dict[str, list[int]] = {}
    for rows, texts in filled_runs(cells):
        if (plain := _plain_numbers(texts, decimal)) is not None:
            values[rows] = plain
            continue
        for row, text in zip(rows.tolist(), texts, strict=True):
            if found := number_and_unit(text, decimal):
                values[row] = found[0]
                if found[1]:
                    units.setdefault(found[1], []).append(row)
            elif text.casefold() not in NOT_GIVEN:
                unreadable.append(row)
    return values, unreadable, units


def _plain_numbers(texts: list[str], decimal: str) -> list[float] | None:
    """The fast way, for a run of cells that are all numbers with no unit."""
    joined, group = "\0".join(texts), "," if decimal == "." else "."
    if "_" in joined or (group in joined and not all(map(_NOTATIONS[decimal].fullmatch, texts))):
        return None
    try:
        values = list(map(float, joined.replace(group, "").replace(",", ".").split("\0")))
    except ValueError:
        return None
    return values if len(values) == len(texts) else None
