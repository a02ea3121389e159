"""What the user says about the records, and how advice to say more is written."""

import enum
from dataclasses import dataclass
from pathlib import Path

from formulations.core.errors import quote


class Advice(enum.Enum):
    """Advice names an option as this user would write it: as a flag of `optim fit`, or as a key beside `fit:`."""

    FLAGS = enum.auto()
    KEYS = enum.auto()

    def column(self, role: str, header: str = "NAME") -> str:
        """`header` is as the message shows it, or empty to give the role to no column."""
        return f"--column {role}={header}" if self is Advice.FLAGS else f"`columns: {{{role}: {header or 'null'}}}`"

    def event(self, meaning: str, word: str | None = None) -> str:
        if self is Advice.FLAGS:
            return f"--event WORD={meaning}" if word is None else f"--event {quote(f'{word}={meaning}')}"
        return f"`events: {{{'WORD' if word is None else quote(word)}: {meaning}}}`"

    @property
    def as_of(self) -> str:
        return "--as-of" if self is Advice.FLAGS else "`as_of`"


@dataclass(frozen=True)
class Request:
    """The options of `fit_life`, which are also the keys beside `fit:`. Each is checked where it is read."""

    by: object
    columns: object
    events: object
    unit: object
    sheet: str | None
    encoding: str | None
    decimal: str | None
    dates: str | None
    as_of: object = None
    folder: Path = Path()
    advice: Advice = Advice.FLAGS
