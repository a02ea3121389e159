"""A column's texts as spans of one buffer, so that a million cells need no million Python objects.

A long column has few distinct texts, or else few shapes: `1.250,50` and `9.731,25` are both `1.111,11`. So the rules
for a cell run once a text or a shape, and NumPy does the rest.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Rows = NDArray[np.intp]
Positions = Rows | NDArray[np.bool_] | slice

WIDEST = 120  # bytes; longer cells are handled one by one
PADDING = bytes(WIDEST + 8)  # ends a buffer, so that a row of fixed width can be read from any cell
_BLOCK = 2**15  # rows whose bytes fit the processor's cache
_FEW = 16  # texts, which are sought one by one faster than all rows are sorted
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_LATER_DIGIT = re.compile(r"[1-9]|(?<=[0-9])0")


class Distinct(NamedTuple):
    """Texts in order of first appearance, and each row's index among them."""

    texts: list[str]
    places: NDArray[np.unsignedinteger]

    def groups(self) -> Iterator[tuple[str, Rows]]:
        """Each text that is not empty, with its rows."""
        if len(self.texts) <= _FEW:
            yield from ((text, np.flatnonzero(self.places == place)) for place, text in enumerate(self.texts) if text)
            return
        order = np.argsort(self.places, kind="stable")
        ends = np.cumsum(np.bincount(self.places)).tolist()
        for text, start, end in zip(self.texts, [0, *ends], ends, strict=False):
            if text:
                yield text, order[start:end]

    def where(self, test: Callable[[str], object]) -> NDArray[np.bool_]:
        return np.array([bool(test(text)) for text in self.texts], dtype=bool).take(self.places)


@dataclass(frozen=True, eq=False)
class Texts:
    buffer: bytes | bytearray
    starts: NDArray[np.int32]
    lengths: NDArray[np.int32]

    @classmethod
    def of(cls, texts: Sequence[str]) -> Self:
        encoded = [text.encode(errors="replace") for text in texts]
        lengths = np.fromiter(map(len, encoded), np.int32, len(encoded))
        return cls(b"".join([*encoded, PADDING]), np.cumsum(lengths, dtype=np.int32) - lengths, lengths)

    @classmethod
    def empty(cls, rows: int) -> Self:
        zeros = np.broadcast_to(np.int32(0), rows)
        return cls(PADDING, zeros, zeros)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, row: int) -> str:
        start = int(self.starts[row])
        return self.buffer[start : start + int(self.lengths[row])].decode(errors="ignore")

    def take(self, rows: Positions) -> "Texts":
        return Texts(self.buffer, self.starts[rows], self.lengths[rows])

    def tolist(self) -> list[str]:
        buffer, spans = self.buffer, zip(self.starts.tolist(), (self.starts + self.lengths).tolist(), strict=True)
        return [buffer[start:end].decode("utf-8", "ignore") for start, end in spans]

    def heads(self, size: int) -> "Texts":
        """The first bytes of each. Half a character is left out of the text."""
        return Texts(self.buffer, self.starts, np.minimum(self.lengths, size))

    def tails(self, size: int) -> "Texts":
        lengths = np.minimum(self.lengths, size)
        return Texts(self.buffer, self.starts + self.lengths - lengths, lengths)

    def bytes_at(self, offset: int | NDArray[np.int32]) -> Bytes:
        """One byte of each cell, or of whatever follows it."""
        return np.frombuffer(self.buffer, np.uint8).take(self.starts + offset)

    def equal_to(self, text: str) -> NDArray[np.bool_]:
        wanted = text.encode(errors="replace")
        same = self.lengths == len(wanted)
        if wanted and same.any():
            rows = np.flatnonzero(same)
            rows_alike = rows[self.take(rows).bytes_at(0) == wanted[0]]
            same[rows] = False
            same[rows_alike] = self.take(rows_alike).distinct.where(text.__eq__)
        return same

    def matrix(self, width: int) -> Bytes:
        """A row of bytes from the start of each cell. Past its end, they are whatever follows it."""
        windows = np.ndarray(len(self.buffer) - width + 1, f"V{width}", self.buffer, strides=(1,))
        return windows[self.starts].view(np.uint8).reshape(len(self), width)

    @cached_property
    def distinct(self) -> Distinct:
        return self._classes(as_shapes=False)

    @cached_property
    def shapes(self) -> Distinct:
        """Each digit becomes 1, except a 0 that comes first in its run: `0,125` cannot be thousands, as `1,125` can."""
        return self._classes(as_shapes=True)

    def _classes(self, as_shapes: bool) -> Distinct:
        """The first of each class within a block stands for it, and those are then compared among themselves."""
        firsts, among_firsts, count = [np.arange(0)], np.empty(len(self), np.int32), 0
        for start in range(0, len(self), _BLOCK):
            alike = self.take(slice(start, start + _BLOCK))._first_alike(as_shapes)
            own = np.flatnonzero(alike == np.arange(len(alike)))
            numbers = np.empty(len(alike), np.int32)
            numbers[own] = np.arange(count, count := count + len(own))
            among_firsts[start : start + _BLOCK] = numbers.take(alike)
            firsts.append(own + start)
        chosen = self.take(np.concatenate(firsts))
        if len(self) > _BLOCK and 2 * count < len(self):
            texts, places = chosen._classes(as_shapes)
        else:
            known: dict[str, int] = {}
            spelt = map(shape_of, chosen.tolist()) if as_shapes else chosen.tolist()
            found = [known.setdefault(text, len(known)) for text in spelt]
            texts, places = list(known), np.array(found, np.min_scalar_type(len(known)))
        return Distinct(texts, places.take(among_firsts))

    def _first_alike(self, as_shapes: bool) -> Rows:
        """For each row, the first with the same text or shape. A very long cell stands for itself."""
        alike = np.arange(len(self))
        if len(self) < 32:
            return alike
        if (longest := int(self.lengths.max())) > WIDEST:
            rows = np.flatnonzero(self.lengths <= WIDEST)
            alike[rows] = rows[self.take(rows)._first_alike(as_shapes)]
            return alike
        cells = self.matrix(width := longest // 8 * 8 + 8)
        cells &= (np.tri(width, k=-1, dtype=np.uint8) * np.uint8(255)).take(self.lengths, axis=0)
        if as_shapes:
            flat = cells.ravel()
            digit = flat - np.uint8(ord("0")) < 10
            replaced = digit & (flat != ord("0"))
            replaced[1:] |= digit[1:] & digit[:-1]
            flat -= (flat - np.uint8(ord("1"))) * replaced.view(np.uint8)
        return _first_equal(cells.view(np.uint64))


def in_blocks(rows: Rows) -> Iterator[Rows]:
    return (rows[start : start + _BLOCK] for start in range(0, len(rows), _BLOCK))


def shape_of(text: str) -> str:
    return _LATER_DIGIT.sub("1", text)


def whole_numbers(cells: Bytes, positions: Sequence[int]) -> NDArray[np.int64]:
    """The number that the digits at these positions spell in each row."""
    numbers: NDArray[np.signedinteger] = np.zeros(len(cells), np.int64 if len(positions) > 9 else np.int32)
    for position in positions:
        numbers *= 10
        numbers += cells[:, position] & 15
    return numbers.astype(np.int64, copy=False)


def count_of(byte: int, content: bytes | bytearray) -> int:
    """Several times as fast as `bytes.count`."""
    every = np.frombuffer(content, np.uint8)
    return sum(int(np.count_nonzero(every[at : at + 8 * _BLOCK] == byte)) for at in range(0, len(every), 8 * _BLOCK))


def _first_equal(words: NDArray[np.uint64]) -> Rows:
    """By a hash table, which is several times faster than sorting. Rows that collide go round again."""
    first, rows = np.zeros(len(words), np.intp), np.arange(len(words))
    if np.array_equal(words[1:], words[:-1]):
        return first
    hashes, table = np.zeros(len(words), np.uint64), np.empty(2**16, np.intp)
    while len(rows):
        for word in words.T:
            hashes = (hashes ^ (hashes >> np.uint64(29)) ^ word) * _MIXER
        slots = (hashes >> np.uint64(48)).view(np.int64)
        table[slots] = len(rows)
        np.minimum.at(table, slots, np.arange(len(rows)))
        found = table.take(slots)
        first[rows] = rows.take(found)
        differ = np.flatnonzero(words != words.take(found, axis=0)) // words.shape[1]
        differ = differ[np.diff(differ, prepend=-1) > 0]
        rows, words, hashes = rows[differ], words[differ], hashes[differ]
    return first
