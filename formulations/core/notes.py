"""What passes between a Problem and the reader of its data frames, deep inside validation: units in, warnings out."""

import contextlib
from collections.abc import Iterable, Iterator
from contextvars import ContextVar

_making: ContextVar[tuple[list[str], object] | None] = ContextVar("making", default=None)


@contextlib.contextmanager
def collected_notes(units: object = None) -> Iterator[list[str]]:
    notes: list[str] = []
    token = _making.set((notes, units))
    try:
        yield notes
    finally:
        _making.reset(token)


def note(warnings: Iterable[str]) -> None:
    if making := _making.get():
        making[0].extend(warnings)


def units_in_force() -> object:
    """The `units` of the Problem that is being made, as they were given."""
    return making[1] if (making := _making.get()) else None
