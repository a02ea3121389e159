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
from pathlib import Path
from typing import NamedTuple

from formulations.core.errors import InputError, Unreadable

POLL_SECONDS = 0.025
MAX_LINE_CHARACTERS = 100_000
_CHUNK_BYTES = 2**16
_REMEMBERED_BYTES = 1024
_LINE_END = re.compile(r"\r\n|\r|\n")
NEW_FILE = b""


class Line(NamedTuple):
    number: int
    text: str
    ended: bool


class Follower:
    """Iterates over the bytes of a file, or of standard input for `-`, with `NEW_FILE` where another file begins."""

    def __init__(self, path: Path, once: bool, tell: Callable[[str], None]) -> None:
        self.name = "standard input" if str(path) == "-" else str(path)
        self._path, self._once, self._tell = path, once, tell
        self._last = b""
        try:
            self._file = io.FileIO(sys.stdin.fileno(), closefd=False) if str(path) == "-" else io.FileIO(path)
        except (OSError, ValueError, AttributeError) as error:
            raise self._unreadable(error) from None
        self._is_stream = str(path) == "-" or not stat.S_ISREG(os.fstat(self._file.fileno()).st_mode)

    def close(self) -> None:
        self._file.close()

    def __iter__(self) -> Iterator[bytes]:
        try:
            yield from iter(lambda: self._file.read(_CHUNK_BYTES), b"") if self._is_stream else self._follow()
        except OSError as error:
            raise self._unreadable(error) from None

    def _follow(self) -> Iterator[bytes]:
        while True:
            # Looked for before reading, so that whatever reached the old file before the new one began is read too.
            replaced = self._is_replaced()
            if not self._continues():
                self._tell(f"{self.name} was rotated or emptied; reading it from the start.")
                self._file.seek(0)
                self._last = b""
                yield NEW_FILE
            if chunk := self._file.read(_CHUNK_BYTES):
                self._last = (self._last + chunk)[-_REMEMBERED_BYTES:]
                yield chunk
            elif self._once:
                return
            elif not (replaced and self._reopen()):
                time.sleep(POLL_SECONDS)

    def _is_replaced(self) -> bool:
        """Whether the name is now another file's. While that is empty, the logger may still be writing the old one."""
        with contextlib.suppress(OSError):
            named = self._path.stat()
            return named.st_size > 0 and not os.path.samestat(named, os.fstat(self._file.fileno()))
        return False

    def _reopen(self) -> bool:
        """Open the new file at the same place, since it may be the old one saved again with more rows."""
        try:
            file = io.FileIO(self._path)
        except OSError:
            return False
        file.seek(self._file.tell())
        self._file.close()
        self._file = file
        return True

    def _continues(self) -> bool:
        """Whether the bytes last read are still there. The size would not show a file emptied and filled again."""
        self._file.seek(-len(self._last), os.SEEK_CUR)
        return self._file.read(len(self._last)) == self._last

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
