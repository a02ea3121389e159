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
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_LATER_DIGIT = re.compile(r"[1-9]|(?<=[0-9])0")


class Distinct(NamedTuple):
    """Texts in order of first appearance, and each row's index among them."""

    texts: list[str]
    places: NDArray[np.unsignedinteger]

    def groups(self) -> Iterator[tuple[str, Rows]]:
        """Each text that is not empty, with its rows."""
        order = np.argsort(self.places, kind="stable")
        ends = np.cumsum(np.bincount(self.places)).tolist()
        for text, start, end in zip(self.texts, [0, *ends], ends, strict=False):
            if text:
                yield text, order[start:end]

    def where(self, test: Callable[[str], object]) -> NDArray[np.bool_]:
        return np.array([bool(test(text)) for text in self.texts], dtype=bool)[self.places]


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

    def equal_to(self, text: str) -> NDArray[np.bool_]:
        wanted = text.encode(errors="replace")
        same = self.lengths == len(wanted)
        if wanted and same.any():
            rows = np.flatnonzero(same)
            rows_alike = rows[self.take(rows).matrix(1)[:, 0] == wanted[0]]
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
        known: dict[str, int] = {}
        places = np.empty(len(self), np.uint32)
        for start in range(0, len(self), _BLOCK):
            block = self.take(slice(start, start + _BLOCK))
            alike = block._first_alike(as_shapes)
            firsts = np.flatnonzero(alike == np.arange(len(block)))
            texts = block.take(firsts).tolist()
            found = np.empty(len(block), np.uint32)
            found[firsts] = [
                known.setdefault(text, len(known)) for text in (map(shape_of, texts) if as_shapes else texts)
            ]
            places[start : start + _BLOCK] = found[alike]
        return Distinct(list(known), places.astype(np.min_scalar_type(len(known))))

    def _first_alike(self, as_shapes: bool) -> Rows:
        """For each row, the first with the same text or shape. A very long cell stands for itself."""
        alike = np.arange(len(self))
        if len(self) < 32:
            return alike
        rows = np.flatnonzero(self.lengths <= WIDEST)
        short = self if len(rows) == len(self) else self.take(rows)
        width = int(short.lengths.max(initial=0)) // 8 * 8 + 8
        cells = short.matrix(width)
        cells &= (np.tri(width, k=-1, dtype=np.uint8) * np.uint8(255)).take(short.lengths, axis=0)
        if as_shapes:
            flat = cells.ravel()
            digit = flat - np.uint8(ord("0")) < 10
            replaced = digit & (flat != ord("0"))
            replaced[1:] |= digit[1:] & digit[:-1]
            flat -= (flat - np.uint8(ord("1"))) * replaced.view(np.uint8)
        alike[rows] = rows[_first_equal(cells.view(np.uint64))]
        return alike


def shape_of(text: str) -> str:
    return _LATER_DIGIT.sub("1", text)


def whole_numbers(cells: Bytes, positions: Sequence[int]) -> NDArray[np.int64]:
    """The number that the digits at these positions spell in each row."""
    numbers = np.zeros(len(cells), np.int64)
    for position in positions:
        numbers *= 10
        numbers += cells[:, position] & 15
    return numbers


def _first_equal(words: NDArray[np.uint64]) -> Rows:
    """By a hash table, which is several times faster than sorting. Rows that collide go round again."""
    first, rows = np.empty(len(words), np.intp), np.arange(len(words))
    hashes, table = np.zeros(len(words), np.uint64), np.empty(2**16, np.intp)
    while len(rows):
        for word in words.T:
            hashes = (hashes ^ (hashes >> np.uint64(29)) ^ word) * _MIXER
        slots = (hashes >> np.uint64(48)).view(np.int64)
        table[slots] = len(rows)
        np.minimum.at(table, slots, np.arange(len(rows)))
        found = table[slots]
        first[rows] = rows[found]
        differ = np.flatnonzero(np.logical_or.reduce([word != word[found] for word in words.T]))
        rows, words, hashes = rows[differ], words[differ], hashes[differ]
    return first
