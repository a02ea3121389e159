"""Column headers: the key that each names, the unit that it gives, and the one way to match it with a name."""

import functools
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Literal

from optim.reading.vocabulary.lexicon import words_for
from optim.reading.vocabulary.units import is_symbol, is_unit, is_unit_word
from optim.reading.vocabulary.words import words_of

# The columns of a table of today's condition. Those of records are in `roles`.
ITEM_HEADERS = ("name", "component", "part", "level", *words_for("headers", "name", "component", "level"))
WEAR_HEADERS = tuple(words_for("headers", "wear"))
FAILED_HEADERS = tuple(words_for("headers", "failed"))
SERVICE_DATE_HEADERS = tuple(words_for("headers", "last_service"))
DATE_HEADERS = tuple(words_for("headers", "installed", "failed_on", "removed"))  # unless they head readings of a meter
FILLER = {"of", "the", "at", "on", "in", "is", "was", "has", "date", "datum", "flag", "indicator", "bound", "s"}

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_PLAIN_BRACKETS = str.maketrans("（）［］【】", "()[][]")


def name_of(header: str, names: Iterable[str], allow: Literal["unit", "filler"] | None = None) -> str | None:
    """The first of `names` that a header gives, whatever its case, spacing, punctuation and brackets.

    Failing that, `unit` lets it end in a unit (`cost_eur`), and `filler` lets it have accents, FILLER and units of age.
    """
    spellings = [_letters(header)]
    if allow == "unit":
        words, _, last = header_key(header).rpartition("_")
        spellings += [_letters(words)] if is_unit(last) else []
    elif allow == "filler":
        spellings += ["".join(words_of(header_key(header))), "".join(header_words(header))]
    known = _by_letters(tuple(names))
    return next((known[spelling] for spelling in spellings if spelling in known), None)


def columns_named(headers: Sequence[str], name: str, as_written: bool = True) -> list[int]:
    """The columns that give a name. `as_written` prefers one that is spelt just so: `Age (h)` before `Age (km)`."""
    if as_written and headers.count(name) == 1:
        return [headers.index(name)]
    return [column for column, header in enumerate(headers) if _letters(header) == _letters(name)]


def count_named(headers: Iterable[str], names: Iterable[str]) -> int:
    """How many of the names are among the headers."""
    return len(_by_letters(tuple(names)).keys() & map(_letters, filter(None, headers)))


@functools.lru_cache(maxsize=2**12)
def header_key(header: str) -> str:
    """`Preventive cost (EUR)`, `preventiveCost` and `PREVENTIVE_COST` are all `preventive_cost`."""
    text = unicodedata.normalize("NFKC", header[:300])
    words = _split_unit(text.translate(_PLAIN_BRACKETS))[0]
    words = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)", " ", words).casefold()
    # Marks count as letters, since many scripts write vowels with them.
    letters = "".join(char if unicodedata.category(char)[0] in "LMN" else " " for char in words)
    return "_".join(letters.split()) or text.strip()


def header_words(header: str) -> list[str]:
    """What a header says apart from FILLER and any unit of age."""
    return [word for word in words_of(header_key(header)) if word not in FILLER and not is_unit_word(word)]


def header_unit(header: str) -> str:
    return _split_unit(header[:300].translate(_PLAIN_BRACKETS))[1]


def brackets_of(header: str) -> list[str]:
    return _BRACKETED.findall(header[:300].translate(_PLAIN_BRACKETS))


def is_unit_cell(text: str) -> bool:
    return is_unit(text) or not text.strip("-=:–") or bool(_BRACKETED.fullmatch(text))


@functools.lru_cache(maxsize=2**12)
def _letters(name: str) -> str:
    return header_key(name).replace("_", "")


@functools.lru_cache(maxsize=2**8)
def _by_letters(names: tuple[str, ...]) -> dict[str, str]:
    return {_letters(name): name for name in reversed(names)}


def _split_unit(header: str) -> tuple[str, str]:
    bare = _BRACKETED.sub(" ", header)
    if bare != header and bare.strip():
        return bare, _BRACKETED.findall(header)[-1].strip()
    words, comma, unit = header.rpartition(",")
    return (words, unit.strip()) if comma and is_symbol(unit.strip()) else (header, "")
