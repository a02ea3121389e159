"""Finding where the cells of a text begin and end, with NumPy, a block at a time so that memory stays small."""

import csv
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from formulations.core.errors import InputError
from optim.reading.cells.column import Column
from optim.reading.cells.limits import require_size
from optim.reading.cells.sheet import Sheet
from optim.reading.cells.texts import PADDING, Bytes, Rows, Texts, count_of

CELL_END, ROW_END = "\0", "\r"  # decoded text has neither
_BLOCK = 2**19
_QUOTE, _LINE_END = b'"\n'
# The spaces beyond ASCII, which all take three bytes.
_WIDE_SPACES = [int.from_bytes(chr(code).encode()) for code in (*range(0x2000, 0x200B), 0x2028, 0x2029, 0x202F, 0x3000)]


def split_cells(text: bytearray, cell_end: str = CELL_END, row_end: str = ROW_END) -> Sheet:
    """The cells of a text without quotes, less the spaces around them. The sheet keeps `text`."""
    text += b"" if text.endswith(row_end.encode()) else row_end.encode()
    size, rows = len(text), count_of(ord(row_end), text)
    text += PADDING
    starts, lengths = np.zeros((2, 0, rows), np.int32)
    widths, row = np.empty(rows, np.intp), 0
    for offset, block in _blocks(text, size, ord(row_end)):
        is_end = (block == ord(cell_end)) | (block == ord(row_end))
        ends = np.flatnonzero(is_end)
        last_cells = np.flatnonzero(block[ends] == ord(row_end))
        counts = widths[row : row + len(last_cells)] = np.diff(last_cells, prepend=-1)
        begins = np.concatenate([[0], ends[:-1] + 1])
        if np.count_nonzero(block - np.uint8(33) > 0xE1 - 33) > len(counts):  # any space, besides the ends of rows
            begins, ends = _trimmed(block, is_end, begins, ends)
        if (long := ends - begins > csv.field_size_limit()).any():
            cause = f"a cell is longer than the limit of {csv.field_size_limit():,} characters"
            raise InputError(cause, place=f"row {row + last_cells.searchsorted(long.argmax()) + 1}")
        if (width := int(counts.max())) > len(starts):
            require_size(rows - 1, width)
            starts, lengths = _widened(starts, width, row), _widened(lengths, width, row)
        for whole, part in ((starts, begins + offset), (lengths, ends - begins)):
            if counts.min() == width:
                whole[:width, row : row + len(counts)] = part.reshape(-1, width).T
            else:
                within = np.arange(len(ends)) - np.repeat(last_cells - counts + 1, counts)
                whole[within, row + np.repeat(np.arange(len(counts)), counts)] = part
        row += len(counts)
    return Sheet([Column(Texts(text, *spans)) for spans in zip(starts, lengths, strict=True)], widths)


def unquoted(text: bytearray, delimiter: str) -> bytearray | None:
    """With CELL_END and ROW_END in place of separators and quotes. None unless all quotes are around whole cells."""
    plain, start = bytearray(), 0
    while start < len(text):
        end = text.find(_LINE_END, start + _BLOCK) + 1 or len(text)
        odd, most = count_of(_QUOTE, text[start:end]) % 2, end + _BLOCK
        while odd and end < min(len(text), most):  # a cell of several lines
            line, end = end, text.find(_LINE_END, end) + 1 or len(text)
            odd ^= text.count(_QUOTE, line, end) % 2
        block = np.frombuffer(text[start:end].removesuffix(b"\n") + b"\n", np.uint8)
        is_quote, is_end = block == _QUOTE, (block == ord(delimiter)) | (block == _LINE_END)
        quotes, ends = np.flatnonzero(is_quote), np.flatnonzero(is_end)
        opening, closing, borders = quotes[::2], quotes[1::2], is_quote | is_end
        if odd or not (borders[opening - 1].all() and borders[closing + 1].all()):
            return None
        ends = ends[~np.logical_xor.accumulate(is_quote)[ends]]
        block[ends] = np.where(block[ends] == _LINE_END, ord(ROW_END), ord(CELL_END))
        is_quote[closing[is_quote[closing + 1]]] = False  # of a doubled quote, one stays
        plain += block[~is_quote].tobytes()
        start = end
    return plain


def _blocks(text: bytearray, size: int, row_end: int) -> Iterator[tuple[int, Bytes]]:
    start = 0
    while start < size:
        end = text.find(row_end, start + _BLOCK, size) + 1 or size
        yield start, np.frombuffer(text, np.uint8, end - start, start)
        start = end


def _widened(spans: NDArray[np.int32], width: int, rows_done: int) -> NDArray[np.int32]:
    wider = np.zeros((width, spans.shape[1]), np.int32)
    wider[: len(spans), :rows_done] = spans[:, :rows_done]
    return wider


def _trimmed(block: Bytes, is_end: NDArray[np.bool_], begins: Rows, ends: Rows) -> tuple[Rows, Rows]:
    space = ((block == ord(" ")) | (block - np.uint8(9) < 5)) & ~is_end
    if len(leads := np.flatnonzero(block - np.uint8(0xE2) < 2)):
        codes = block[leads].astype(np.intp) << 16 | block[leads + 1].astype(np.intp) << 8 | block[leads + 2]
        space[leads[np.isin(codes, _WIDE_SPACES)][:, None] + np.arange(3)] = True
    if not ((space[1:] & is_end[:-1]).any() or (space[:-1] & is_end[1:]).any() or space[0]):
        return begins, ends
    # A run of spaces at the start of a cell moves its start, and one at its end moves its end.
    edges = np.flatnonzero(np.diff(space, prepend=False))
    run_starts, run_ends = edges[::2], edges[1::2]
    leading, trailing = space[begins], space[ends - 1]
    begins[leading] = run_ends[is_end[run_starts - 1]]
    ends[trailing] = run_starts[is_end[run_ends]]
    return begins, np.maximum(begins, ends)
