"""From the lines of a live file to readings. A bad line is reported and passed over."""

import csv
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from formulations.core.errors import InputError, listed, quote
from formulations.core.limits import LARGEST_NUMBER
from optim.answers.monitor import Reading
from optim.reading.cells.dates import read_date
from optim.reading.cells.numbers import read_number
from optim.reading.sensors.following import MAX_LINE_CHARACTERS, Line
from optim.reading.text.decoding import decode
from optim.reading.vocabulary.headers import columns_named
from optim.reading.vocabulary.words import NOT_GIVEN

MAX_LINES_ABOVE_HEADER = 50
_DELIMITERS = ",;\t| "


class _Header(NamedTuple):
    delimiter: str
    width: int
    time: int
    sensors: list[int | None]


class RowReader:
    """Any line that names the time column is a header, so a rotated file may repeat it, reorder it or leave it out."""

    def __init__(self, source: str, time: str, sensors: Sequence[str], tell: Callable[[str], None]) -> None:
        self._source, self._time, self._sensors, self._tell = source, time, sensors, tell
        self._header: _Header | None = None

    def read(self, batches: Iterable[list[Line]]) -> Iterator[list[Reading]]:
        any_text = any_reading = False
        for batch in batches:
            lines = [line for line in batch if line.text.strip(_DELIMITERS)]
            any_text |= bool(lines)
            readings = [reading for line in lines if (reading := self._reading(line))]
            any_reading |= bool(readings)
            yield readings
        if any_text and self._header is None:
            raise self._no_header()
        if not any_reading:
            self._tell(f"Warning: {self._source} held no reading to judge.")

    def _reading(self, line: Line) -> Reading | None:
        place = f"{self._source}, line {line.number}"
        try:
            reading = self._parse(line.text)
        except InputError as error:
            if not self._take_header(line.text, place):
                if self._header is None and line.number >= MAX_LINES_ABOVE_HEADER:
                    raise self._no_header() from None
                self._tell(f"Skipped {place}: {error.cause}.")
            return None
        if not line.ended:
            self._tell(f"Warning: {place} has no line end, so its last cell may be cut short.")
        return reading

    def _parse(self, text: str) -> Reading:
        if (header := self._header) is None:
            raise InputError("it comes before the header")
        if len(text) > MAX_LINE_CHARACTERS:
            raise InputError(f"it is longer than the limit of {MAX_LINE_CHARACTERS:,} characters")
        cells = _cells(text, header.delimiter)
        if len(cells) < header.width or any(cells[header.width :]):
            raise InputError(f"the header has {header.width} cells and this line has {len(cells)}")
        time = cells[header.time]
        if _number(time, header) is None and not any(read_date(time, order) for order in ("dmy", "mdy", "ymd")):
            raise InputError(f"{quote(time)} is not a time")
        values = []
        for sensor, column in zip(self._sensors, header.sensors, strict=True):
            if (value := math.nan if column is None else _value(cells[column], header)) is None:
                raise InputError(f"{sensor} is {quote(cells[column or 0])}, which is not a number")
            values.append(value)
        if all(map(math.isnan, values)):
            raise InputError("it has no value for any sensor")
        return Reading(time, values)

    def _take_header(self, text: str, place: str) -> bool:
        try:
            text = decode(text[:MAX_LINE_CHARACTERS].encode(errors="surrogateescape"))[0]
        except InputError:
            return False
        headers = []
        for delimiter in _DELIMITERS:
            cells = _cells(text, delimiter)
            while cells and not cells[-1]:
                cells.pop()
            matches = (columns_named(cells, name) for name in (self._time, *self._sensors))
            time, *sensors = (found[0] if len(found) == 1 else None for found in matches)
            if time is not None and any(column is not None for column in sensors):
                headers.append(_Header(delimiter, len(cells), time, sensors))
        if not headers:
            return False
        header = min(headers, key=lambda found: found.sensors.count(None))
        if missing := [name for name, column in zip(self._sensors, header.sensors, strict=True) if column is None]:
            cause = f"the header needs one column for each sensor, and has none, or several, for {listed(missing)}"
            if self._header is None:
                raise InputError(cause, place=place)
            self._tell(f"Warning: {place}: {cause}; rows are judged on the other sensors.")
        self._header = header
        return True

    def _no_header(self) -> InputError:
        return InputError(f"has no header with the columns {listed([self._time, *self._sensors])}", place=self._source)


def _cells(text: str, delimiter: str) -> list[str]:
    """One line at a time, so that a stray quote cannot swallow the rows after it."""
    try:
        return [cell.strip() for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])]
    except csv.Error:
        return []


def _value(cell: str, header: _Header) -> float | None:
    """NaN for an empty cell or a sensor out of range, as in the readings trained on; None for anything else."""
    if (number := _number(cell, header)) is None:
        return math.nan if cell.casefold() in NOT_GIVEN else None
    return number if abs(number) <= LARGEST_NUMBER else math.nan


def _number(cell: str, header: _Header) -> float | None:
    """A lone separator is a decimal mark, since loggers group no thousands, unless commas also part the cells."""
    if (number := read_number(cell)) is not None:
        return number
    return read_number(cell, "," if "," in cell and header.delimiter != "," else ".")
