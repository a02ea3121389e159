"""Any command's answer, for the terminal and for reports alike, as plain text that is not yet escaped for either."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

MOST_ROWS = 500  # of a table on a page
_DIGITS = re.compile(r"[\d.,e+\-−–%±× ]*")


class InWords(str):
    """A cell that stands for a number, such as "never", and so lines up with numbers."""

    __slots__ = ()


ALWAYS, NEVER, UNBOUNDED = InWords("always"), InWords("never"), InWords("unbounded")


def in_digits(cell: str) -> bool:
    """By its look, so that a user's own values and part numbers line up too."""
    return bool(_DIGITS.fullmatch(cell))


@dataclass(frozen=True)
class TextTable:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class LongTable(TextTable):
    """The first rows of a table that has `total`."""

    total: int


class KeyFigure(NamedTuple):
    """A figure that a page shows large."""

    label: str
    value: str
    unit: str = ""
    note: str = ""


@dataclass(frozen=True)
class Summary:
    """`opening` is the headline's first sentence, where it may have several."""

    headline: str
    facts: Sequence[str] = ()
    tables: Sequence[TextTable] = ()
    warnings: Sequence[str] = ()
    opening: str = ""

    @classmethod
    def of(
        cls, sentences: Sequence[str], facts: Sequence[str], tables: Sequence[TextTable], warnings: Sequence[str]
    ) -> Self:
        return cls(" ".join(sentences), facts, tables, warnings, sentences[0])
