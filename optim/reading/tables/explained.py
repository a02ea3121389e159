"""The user's own words: each is put in words that the reader knows, before any cell is parsed."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from optim.reading.cells.column import Column
from optim.reading.cells.dates import is_date
from optim.reading.cells.numbers import readings
from optim.reading.cells.texts import Texts
from optim.reading.tables.grid import Grid
from optim.reading.vocabulary.money import ANY_CURRENCY

_SPECIAL = {"currency": ANY_CURRENCY, "empty": ""}
_BRACKETED = re.compile(r"[(\[（【].*[)\]）】]")


def explained(grid: Grid, words: Mapping[str, str | None], numbers_only: bool = False) -> Grid:
    """With each word replaced where it is a whole cell, stands in a number or a date, or is in a header's brackets."""
    meanings = {_key(word): _SPECIAL.get(_key(meaning or ""), meaning or "") for word, meaning in words.items() if word}
    if not meanings:
        return grid
    any_word = "|".join(map(re.escape, sorted(meanings, key=len, reverse=True)))
    pattern = re.compile(rf"(?<![^\W\d])(?:{any_word})(?![^\W\d])")

    def within(text: str) -> str:
        changed, count = pattern.subn(lambda found: f" {_as_affix(meanings[found[0]])} ", _key(text))
        return " ".join(changed.split()).replace("( ", "(").replace(" )", ")") if count else text

    def cell(text: str) -> str:
        if not numbers_only and _key(text) in meanings:
            return meanings[_key(text)]
        changed = within(text)
        if changed != text and not readings(changed) and not is_date(changed):
            changed = re.sub(r" ?([-./]) ?", r"\1", changed)
            return changed if is_date(changed) else text
        return changed

    headers = tuple(
        header if numbers_only else _BRACKETED.sub(lambda found: within(found[0]), header) for header in grid.headers
    )
    return replace(grid, headers=headers, columns=tuple(rewritten(column, cell) for column in grid.columns))


def rewritten(column: Column, change: Callable[[str], str]) -> Column:
    texts, places = column.written.distinct
    changed = list(map(change, texts))
    return column if changed == list(texts) else replace(column, written=Texts.of(changed).take(places.astype(np.intp)))


def _key(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def _as_affix(meaning: str) -> str:
    """Beside a number, a meaning such as `8 h` multiplies it."""
    return f"×{meaning}" if meaning[:1].isdigit() else meaning
