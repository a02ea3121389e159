"""From the lines of a live file to readings. A bad line is reported and passed over."""

import csv
import math
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from formulations.core.errors import InputError, listed, quote, suggest
from formulations.core.limits import LARGEST_NUMBER
from optim.answers.monitor import Monitor, Reading
from optim.reading.cells.dates import read_date
from optim.reading.cells.numbers import read_number
from optim.reading.sensors.assets import names_an_asset
from optim.reading.sensors.following import MAX_LINE_CHARACTERS, Line
from optim.reading.text.decoding import decode
from optim.reading.vocabulary.headers import columns_named
from optim.reading.vocabulary.words import NOT_GIVEN, truth_of

MAX_LINES_ABOVE_HEADER = 50
_MOST_SUSPECTS = 1000
_DELIMITERS = ",;\t| "


class _Header(NamedTuple):
    delimiter: str
    width: int
    time: int
    sensors: list[int | None]
    asset: int | None
    suspect: int | None  # a column that is named like one of assets, but not read as such


class LiveColumns(NamedTuple):
    """The headers to look for."""

    time: str
    sensors: Sequence[str]
    asset: str | None = None


def live_columns(monitor: Monitor, chosen: Mapping[str, str]) -> LiveColumns:
    """The instance's headers, but for those `chosen` by `time`, by `asset`, or by the header that they replace."""
    headers = [*monitor.sensors, monitor.time, monitor.asset or ""]
    keys = list(headers)
    for key, header in chosen.items():
        role = {"time": [-2], "asset": [-1]}.get(key.casefold(), [])
        found = (columns_named(keys, key) or role) if key else []
        if len(found) != 1:
            cause = f"{quote(key)} is not a column to watch; {suggest(key, ['time', 'asset', *monitor.sensors])}"
            raise InputError(cause, place="--column")
        if not header and found[0] not in (-1, len(keys) - 1):
            raise InputError(f"{quote(key)} needs a header after the =", place="--column")
        headers[found[0]] = header
    if repeated := [header for header in headers if headers.count(header) > 1]:
        raise InputError(f"the column {quote(repeated[0])} would be read as two things", place="--column")
    return LiveColumns(headers[-2], headers[:-2], headers[-1] or None)


class RowReader:
    """Any line that names the time column is a header, so a rotated file may repeat it, reorder it or leave it out."""

    def __init__(self, source: str, columns: LiveColumns, tell: Callable[[str], None]) -> None:
        self._source, self._tell = source, tell
        self._time, self._sensors, self._asset = columns
        self._header: _Header | None = None
        self._suspects: list[str] = []
        self._questioned = False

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
        asset = "" if header.asset is None else unicodedata.normalize("NFC", _legible(cells[header.asset]))
        if header.asset is not None and not asset:
            raise InputError("it names no asset")
        if header.suspect is not None:
            self._question(cells[header.suspect], header.suspect)
        return Reading(time, values, asset)

    def _question(self, name: str, column: int) -> None:
        """Warns once if a name comes back after another. Row numbers never do, and on and off are no names."""
        if len(self._suspects) >= _MOST_SUSPECTS or self._questioned or self._suspects[-1:] == [name]:
            return
        if name in self._suspects and None in map(truth_of, self._suspects):
            self._questioned = True
            self._tell(
                f"Warning: column {column + 1} of {self._source} seems to name several machines, whose rows are taken "
                "as one machine's. If so, name it with --column asset=HEADER."
            )
        self._suspects.append(name)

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
            matches = (columns_named(cells, name) for name in (self._time, self._asset or "", *self._sensors))
            time, asset, *sensors = (found[0] if len(found) == 1 else None for found in matches)
            if time is not None and any(column is not None for column in sensors):
                spare = (column for column in range(len(cells)) if column not in (time, *sensors))
                suspect = next((column for column in spare if names_an_asset(cells[column])), None)
                assets = (asset, None) if self._asset else (None, suspect)
                headers.append(_Header(delimiter, len(cells), time, sensors, *assets))
        if not headers:
            return False
        header = min(headers, key=lambda found: found.sensors.count(None))
        if missing := [name for name, column in zip(self._sensors, header.sensors, strict=True) if column is None]:
            cause = f"the header needs one column for each sensor, and has none, or several, for {listed(missing)}"
            if self._header is None:
                raise InputError(f"{cause}; --column SENSOR=HEADER names one", place=place)
            self._tell(f"Warning: {place}: {cause}; rows are judged on the other sensors.")
        if self._asset and header.asset is None:
            cause = f"the header has no column {quote(self._asset)} to name each row's asset"
            if self._header is None:
                hint = "--column asset=HEADER names another, and --column asset= says that there is one machine"
                raise InputError(f"{cause}; {hint}", place=place)
            self._tell(f"Warning: {place}: {cause}; rows are taken as one machine's.")
        self._header = header
        return True

    def _no_header(self) -> InputError:
        cause = f"has no header with the columns {listed([self._time, *self._sensors])}"
        return InputError(f"{cause}; --column time=HEADER or SENSOR=HEADER names another", place=self._source)


def _legible(cell: str) -> str:
    """A name that a logger wrote in a legacy code page."""
    try:
        cell.encode()
    except UnicodeEncodeError:
        return cell.encode(errors="surrogateescape").decode("cp1252", "backslashreplace")
    return cell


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
