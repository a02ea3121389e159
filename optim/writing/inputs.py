"""Remembering the files that a command has read, so that none of its outputs replaces one, under any name."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

_read: ContextVar[set[tuple[int, int]] | None] = ContextVar("files read", default=None)


@contextlib.contextmanager
def protecting_inputs() -> Iterator[None]:
    token = _read.set(set())
    try:
        yield
    finally:
        _read.reset(token)


def note_input(path: Path) -> None:
    if (read := _read.get()) is not None:
        read.add(_identity(path))


def is_input(path: Path) -> bool:
    return path.is_file() and _identity(path) in (_read.get() or ())


def _identity(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_dev, status.st_ino
