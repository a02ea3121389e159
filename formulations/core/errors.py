"""The one exception for bad input, and the wording that its messages share."""

import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Missing:
    """A key without a value. `detail` ends the sentence."""

    detail: str = ""

    def __str__(self) -> str:
        return f"is required but missing{self.detail}"


@dataclass(frozen=True)
class UsedTwice:
    name: str
    first_row: int  # from 1

    def __str__(self) -> str:
        return f"{quote(self.name)} is used twice, first in row {self.first_row}"


@dataclass(frozen=True)
class Unreadable:
    reason: str

    def __str__(self) -> str:
        return f"cannot be read: {self.reason}"


# The causes that another module words again, as when it knows the cell that a value came from.
Fault = Missing | UsedTwice | Unreadable


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the key and the cause.

    `path` leads to the offending value by keys and by row numbers from 0; `place` is its file and line, if it has one.
    """

    def __init__(
        self, cause: str | Fault, path: KeyPath = (), place: str = "", row_names: Mapping[int, str] | None = None
    ) -> None:
        super().__init__(str(cause), path, place, row_names)
        self.cause = str(cause)
        self.fault = cause if isinstance(cause, Fault) else None
        self.path = tuple(path)
        self.place = place
        self._row_names = dict(row_names or {})

    def __str__(self) -> str:
        return ": ".join(part for part in (self.place, self._path_in_words(), self.cause) if part)

    def but(self, path: KeyPath | None = None, place: str | None = None) -> "InputError":
        """The same error with another path or place."""
        names = self._row_names if path is None else None
        path, place = self.path if path is None else path, self.place if place is None else place
        return InputError(self.fault or self.cause, path, place, names)

    def under(self, *keys: str | int) -> "InputError":
        """The same error, seen from the mapping that holds `keys`."""
        names = {depth + len(keys): name for depth, name in self._row_names.items()}
        return InputError(self.fault or self.cause, (*keys, *self.path), self.place, names)

    def at(self, place: str) -> "InputError":
        """The same error in a file, unless it already names a more exact place."""
        return self.but(place=self.place or place)

    def within(self, file: object) -> "InputError":
        """The same error with the file's name before its line or row, unless it is there already."""
        named = self.place.startswith(str(file))
        return self if named else self.but(place=", ".join(filter(None, (str(file), self.place))))

    def naming_rows(self, data: object) -> "InputError":
        """The same error, with the `name` of each row on its path through `data`."""
        names = dict(self._row_names)
        for depth, key in enumerate(self.path):
            if not isinstance(data, Mapping | list | tuple):
                break
            try:
                data = data[key]  # type: ignore[index]
            except (LookupError, TypeError):
                break
            if isinstance(key, int) and isinstance(data, Mapping):
                name = data.get("name")
                if isinstance(name := getattr(name, "spelling", name), str):
                    names[depth] = name
        return InputError(self.fault or self.cause, self.path, self.place, names)

    def _path_in_words(self) -> str:
        words = ""
        for depth, key in enumerate(self.path):
            if isinstance(key, int):
                name = f" ({shorten(self._row_names[depth])})" if self._row_names.get(depth, "").strip() else ""
                words += f", row {key + 1}{name}"
            else:
                words += (", " if depth and isinstance(self.path[depth - 1], int) else ".") + shorten(key)
        return words[1:].lstrip()


def shorten(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def quote(value: object) -> str:
    """A user's value as a message shows it."""
    if isinstance(value, Mapping):
        return "a mapping"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number that long"
    return "nothing" if value is None else shorten(repr(value) if isinstance(value, str) else str(value))


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is probably a misspelling of."""
    folded = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word[:100].casefold(), folded, n=1, cutoff=0.7)
    return folded[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word: the close match, or else what there is to choose from."""
    known = list(choices)
    match = closest(word, known[:2000])
    if match is not None:
        return f"did you mean {match!r}?"
    return f"choose from {listed(known, 16)}" if known else "there are none to choose from"


def listed(words: Iterable[str], most: int = 8) -> str:
    """Words joined by commas, cut short where there are many."""
    every = list(words)
    rest = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(shorten(word) for word in every[:most]) + rest
