"""Following a file as it grows, is emptied or is rotated, and cutting what arrives into lines."""

import codecs
import contextlib
import io
import os
import re
import stat
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from formulations.core.errors import InputError, Unreadable

POLL_SECONDS = 0.025
MAX_LINE_CHARACTERS = 100_000
_CHUNK_BYTES = 2**16
_BACKLOG_BYTES = 2**24
_REMEMBERED_BYTES = 1024
_LOOKS_BEFORE_TELLING = 400
_LINE_END = re.compile(r"\r\n|\r|\n")
NEW_FILE = b""


class Line(NamedTuple):
    number: int
    text: str
    ended: bool


class _Look(NamedTuple):
    """What a file holds past the place reached. `chunk` is None if the bytes last read are not there before it."""

    chunk: bytes | None
    status: os.stat_result


class Follower:
    """Iterates over the bytes of a file, or of standard input for `-`, with `NEW_FILE` where another file begins.

    A file is open only during a look, since Windows lets nobody rename an open one. It is known again by the bytes last
    read from it: its size would not show that it was emptied and filled, and some drives give every file the number 0.
    """

    def __init__(self, path: Path, once: bool, tell: Callable[[str], None]) -> None:
        self.name = "standard input" if str(path) == "-" else str(path)
        self.behind = False  # rows that were there at the start are still to come
        self._path, self._once, self._tell = path, once, tell
        self._offset, self._last = 0, b""
        self._stream: io.FileIO | None = None
        self._renamed: Path | None = None
        self._failures = 0
        try:
            if str(path) == "-":
                self._stream = io.FileIO(sys.stdin.fileno(), closefd=False)
            elif not stat.S_ISREG(path.stat().st_mode):
                self._stream = io.FileIO(path)
            else:
                # Read at once, so that a file which is packed or deleted during training loses no row.
                self._backlog, self._status = self._look(path, _BACKLOG_BYTES)
                self._size_at_start = self._status.st_size
        except (OSError, ValueError, AttributeError) as error:
            raise self._unreadable(error) from None

    def close(self) -> None:
        if self._stream is not None:
            self._stream.close()

    def __iter__(self) -> Iterator[bytes]:
        try:
            yield from iter(partial(self._stream.read, _CHUNK_BYTES), b"") if self._stream else self._follow()
        except OSError as error:
            raise self._unreadable(error) from None

    def _follow(self) -> Iterator[bytes]:
        backlog, self._backlog = self._backlog or b"", None
        for start in range(0, len(backlog), _CHUNK_BYTES):
            yield self._taken(backlog[start : start + _CHUNK_BYTES])
        del backlog
        while True:
            # Looked at first, so that whatever reached the old file before the new one began is read too.
            named = self._look_at_name()
            same = named is not None and named.chunk is not None and named.status.st_ino == self._status.st_ino
            # While the new file is empty, the logger may still be writing the old one.
            begun = named is not None and named.status.st_size > 0
            if not same and (rest := self._rest_of_old_file(search=begun or self._failures == 1)):
                yield self._taken(rest)
            elif named is not None and begun and named.chunk is None:
                self._tell(f"{self.name} was rotated or emptied; reading it from the start.")
                self._offset, self._last, self._size_at_start = 0, b"", 0
                self._status, self._renamed = named.status, None
                yield NEW_FILE
            elif named is not None and named.chunk:  # the same file, or that file saved again with more rows
                self._status, self._renamed = named.status, None
                yield self._taken(named.chunk)
            elif self._once:
                return
            else:
                if named is not None and begun:
                    self._status, self._renamed = named.status, None
                time.sleep(POLL_SECONDS)

    def _taken(self, chunk: bytes) -> bytes:
        self._offset, self._last = self._offset + len(chunk), (self._last + chunk)[-_REMEMBERED_BYTES:]
        self.behind = self._offset < self._size_at_start
        return chunk

    def _look(self, path: Path, most: int = _CHUNK_BYTES) -> _Look:
        with path.open("rb") as file:
            status = os.fstat(file.fileno())
            file.seek(self._offset - len(self._last))
            continues = file.read(len(self._last)) == self._last
            return _Look(file.read(most) if continues else None, status)

    def _look_at_name(self) -> _Look | None:
        """None while the file is away, or locked by its logger."""
        try:
            named = self._look(self._path)
        except OSError as error:
            if self._once and self._offset < self._size_at_start:
                raise
            self._failures += 1
            if self._failures == _LOOKS_BEFORE_TELLING:
                self._tell(f"Warning: {self._unreadable(error)}; waiting for it.")
            return None
        self._failures = 0 if named.status.st_size else self._failures + 1
        return named

    def _rest_of_old_file(self, search: bool) -> bytes | None:
        """Rows written since the last look, if the file was renamed or copied within its folder."""
        with contextlib.suppress(OSError):
            if self._renamed is None and search:
                self._renamed = next(filter(self._is_old_file, self._path.parent.iterdir()), None)
            return self._look(self._renamed).chunk if self._renamed else None
        return None

    def _is_old_file(self, path: Path) -> bool:
        with contextlib.suppress(OSError):
            status, seen = path.stat(), self._status
            if path.name == self._path.name or not stat.S_ISREG(status.st_mode) or status.st_size < self._offset:
                return False
            # Earlier files have the same header, so it takes rows to know this one by its bytes.
            has_rows = len(self._last) == _REMEMBERED_BYTES or len(self._last.strip().splitlines()) > 1
            numbered = seen.st_ino != 0 and os.path.samestat(status, seen)
            if numbered or (has_rows and status.st_mtime_ns >= seen.st_mtime_ns):
                return self._look(path).chunk is not None
        return False

    def _unreadable(self, error: Exception) -> InputError:
        return InputError(Unreadable(getattr(error, "strerror", None) or str(error)), place=self.name)


def lines_of(chunks: Iterable[bytes]) -> Iterator[list[Line]]:
    """The lines that each chunk completes. A line without an end is held back until its file is over."""
    splitter = _Splitter()
    for chunk in chunks:
        if chunk == NEW_FILE:
            yield splitter.rest()
            splitter = _Splitter()
        else:
            yield splitter.feed(chunk)
    yield splitter.rest()


class _Splitter:
    def __init__(self) -> None:
        self._decoder: codecs.IncrementalDecoder | None = None
        self._held = ""
        self._count = 0
        self._after_return = False

    def feed(self, chunk: bytes) -> list[Line]:
        if self._decoder is None:
            # Bytes that are not UTF-8 are kept, so that a header in a legacy code page can be decoded later.
            wide = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}.get(chunk[:2])
            self._decoder = codecs.getincrementaldecoder(wide or "utf-8")("replace" if wide else "surrogateescape")
        # A file emptied under a logger that keeps its place begins with NULs.
        text = self._decoder.decode(chunk).replace("\0", "").replace("\ufeff", "")
        *texts, held = _LINE_END.split(self._held + (text.removeprefix("\n") if self._after_return else text))
        self._held, self._after_return = held[: MAX_LINE_CHARACTERS + 1], text.endswith("\r")
        lines = [Line(number, text, True) for number, text in enumerate(texts, self._count + 1)]
        self._count += len(lines)
        return lines

    def rest(self) -> list[Line]:
        return [Line(self._count + 1, self._held, False)] if self._held else []
