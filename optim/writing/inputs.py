"""Remembering the files that a command has read, so that none of its outputs replaces one, under any name."""

import contextlib
import os
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

_read: ContextVar[set[tuple[int, int] | str] | None] = ContextVar("files read", default=None)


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


def _identity(path: Path) -> tuple[int, int] | str:
    status = path.stat()
    # Some network and cloud drives number every file 0.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(path.resolve())
