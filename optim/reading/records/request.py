"""What the user says about the records, and how advice to say more is written."""

import enum
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from formulations.core.errors import InputError, quote, suggest
from formulations.core.fields import as_text

_CHOICES = {"layout": ("ages", "cumulative", "cycles", "inspections"), "repair": ("renewal", "minimal")}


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

    def option(self, key: str, value: str = "") -> str:
        if self is Advice.FLAGS:
            return f"--{key.replace('_', '-')} {value}".rstrip()
        return f"`{key}: {value}`" if value else f"`{key}`"

    @property
    def as_of(self) -> str:
        return self.option("as_of")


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
    since: object = None
    layout: object = None
    failures: object = None
    repair: object = None
    skip_bad_rows: object = None
    words: object = None
    folder: Path = Path()
    advice: Advice = Advice.FLAGS
    repairs: Mapping[str, str] = field(default_factory=dict)  # by part, in place of `repair`
    as_log: bool = False  # whether rows of installation and removal must give each part's history too

    def choice(self, key: str) -> str | None:
        """The `layout` or the `repair`, if it was given."""
        if (value := getattr(self, key)) is None:
            return None
        if (word := text_of(value, key).lower()) not in _CHOICES[key]:
            raise InputError(f"unknown {key} {quote(value)}; {suggest(word, _CHOICES[key])}", (key,))
        return word

    @property
    def minimal_repair(self) -> bool:
        return self.choice("repair") == "minimal"

    @property
    def skips(self) -> bool:
        if not isinstance(self.skip_bad_rows, bool | None):
            raise InputError(f"must be true or false, not {quote(self.skip_bad_rows)}", ("skip_bad_rows",))
        return bool(self.skip_bad_rows)


def text_of(value: object, key: str) -> str:
    try:
        return as_text(value).strip()
    except InputError as error:
        raise error.under(key) from None
