"""Warnings that arise deep inside validation, such as a data frame's unused columns, on their way to the Problem."""

import contextlib
from collections.abc import Iterable, Iterator
from contextvars import ContextVar

_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


@contextlib.contextmanager
def collected_notes() -> Iterator[list[str]]:
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


def note(warnings: Iterable[str]) -> None:
    if (notes := _notes.get()) is not None:
        notes.extend(warnings)
