"""Reading tables: time and memory against pandas, and how soon a table past a limit is refused.

The files are invented. Each is read in a fresh process, and its names, dates and numbers are parsed. Times are the
least processor seconds of three readings, after one of a few rows that loads the modules; memory is the peak of the
process. The yardstick is pandas.read_csv, told the separator, encoding, marks in numbers, form of dates and types.
"""

import io
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from benchmarks.measure import Figure, in_fresh_process

_ROWS = 10**6
_TIMED = """
import time
def seconds(path):
    started = time.process_time()
    rows = read(path)
    return time.process_time() - started, rows
read({few!r})
print(*min(seconds({path!r}) for _ in range({repeats})))
"""
_OURS = """
import gc
from optim.reading.tables.opening import read_table
def read(path):
    gc.collect()
    grid = read_table(path)
    parsers = dict(n=grid.numbers, d=grid.dates, l=grid.labels)
    parsed = [parsers[sort](column) for column, sort in enumerate({sorts!r}) if sort in parsers]
    return len(grid)
"""
_PANDAS = """
import pandas
def read(path):
    sorts = {sorts!r}
    types = {{column: "category" for column, sort in enumerate(sorts) if sort == "l"}}
    used = [column for column, sort in enumerate(sorts) if sort != "-"]
    return len(pandas.read_csv(path, parse_dates=[sorts.index("d")], dtype=types, usecols=used, **{told!r}))
"""
_REFUSED = """
import time, optim
import optim.reading.cells.books.xlsx, optim.reading.instances.references, optim.reading.sensors.seam
keys = dict(kind="sensor-alarm", time="t", label="fault", costs=dict(false_alarm=1, missed=1))
started = time.process_time()
try:
    optim.load(dict(keys, readings={paths!r}))
except optim.InputError as error:
    print("limit" in error.cause, time.process_time() - started)
"""


class _Export(NamedTuple):
    """`sorts` has a letter a column: a label, a date, a number, or - for one that neither reader parses."""

    header: str
    line: Callable[[int, str, float, float], str]  # from a row's number, time, hours and cost
    sorts: str
    told: dict[str, str]


def _event(row: int) -> str:
    return "failure" if row % 3 else "preventive"


def _european(number: float) -> str:
    return f"{number:_.2f}".replace(".", ",").replace("_", ".")


_EXPORTS = {
    "a plain log": _Export(
        "asset,date,hours,event,cost\n",
        lambda row, at, hours, cost: f"P-{row % 997},{at[:10]},{hours},{_event(row)},{cost}\n",
        "ldnln",
        {},
    ),
    "a log in cp1252, with semicolons and 1.234,50": _Export(
        "asset;date;hours;event;cost\r\n",
        lambda row, at, hours, cost: (
            f"Kühler {row % 997};{at[8:10]}.{at[5:7]}.{at[:4]};{_european(hours)};{_event(row)};{_european(cost)}\r\n"
        ),
        "ldnln",
        {"sep": ";", "decimal": ",", "thousands": ".", "date_format": "%d.%m.%Y", "encoding": "cp1252"},
    ),
    "work orders, with quotes, times and free text": _Export(
        "order,asset,date,event,cost,text\r\n",
        lambda row, at, hours, cost: (
            f'WO{row},"P-{row % 997}",{at[5:7]}/{at[8:10]}/{at[:4]} {at[11:16]},"{_event(row)}",{cost},'
            f'"Seal leaks, {hours} h"\r\n'
        ),
        "-ldln-",
        {"date_format": "%m/%d/%Y %H:%M"},
    ),
    "a logger's readings": _Export(
        "time,oil,speed,load,fault\n",
        lambda row, at, hours, cost: f"{at},{hours / 40 - 9:.3f},{cost:.0f},{cost / 9000:.4f},{int(row % 99 == 0)}\n",
        "dnnnn",
        {"date_format": "ISO8601"},
    ),
}


def _values(rows: int) -> Iterator[tuple[int, str, float, float]]:
    random = np.random.default_rng(0)
    times = np.datetime_as_string(np.datetime64("2010-01-01T00:00:00") + random.integers(0, 4 * 10**8, rows)).tolist()
    hours, costs = (1000 * random.weibull(2, rows)).round(2).tolist(), random.uniform(1, 9000, rows).round(2).tolist()
    return zip(range(rows), times, hours, costs, strict=True)


def _write(path: Path, export: _Export, rows: int) -> None:
    text = export.header + "".join(export.line(*values) for values in _values(rows))
    path.write_bytes(text.encode(export.told.get("encoding", "utf-8")))


def _write_workbook(path: Path, rows: int) -> None:
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ("asset", "date", "hours", "event", "cost"))
        for row, at, hours, cost in _values(rows):
            sheet.write_row(row + 1, 0, (f"P-{row % 997}", at[:10], hours, _event(row), cost))


def _timed(reader: str, few: Path, path: Path, rows: int, repeats: int = 3) -> tuple[float, float]:
    printed, megabytes = in_fresh_process(reader + _TIMED.format(few=str(few), path=str(path), repeats=repeats))
    seconds, read = printed.split()
    if int(read) != rows:
        raise AssertionError(f"{read} rows were read, not {rows}")
    return float(seconds), megabytes


def _speeds(few: Path, path: Path) -> Iterator[Figure]:
    for name, export in _EXPORTS.items():
        _write(few, export, 100)
        _write(path, export, _ROWS)
        ours, megabytes = _timed(_OURS.format(sorts=export.sorts), few, path, _ROWS)
        pandas, _ = _timed(_PANDAS.format(sorts=export.sorts, told=export.told), few, path, _ROWS)
        measured = f"{ours:.2f} s, {ours / pandas:.1f} times pandas' {pandas:.2f} s; {megabytes:.0f} MB"
        yield Figure(f"A million rows of {name}", measured, "4 times, 400 MB", ours <= 4 * pandas and megabytes <= 400)
    _write_workbook(few, 100)
    _write_workbook(path, 10**5)
    seconds, megabytes = _timed(_OURS.format(sorts="ldnln"), few, path, 10**5, repeats=1)
    yield Figure("100,000 rows of the plain log as XLSX", f"{seconds:.2f} s; {megabytes:.0f} MB")


def _oversized(path: Path) -> Iterator[str]:
    path.write_text("a,b\n" + "1,2\n" * 40_000_000)
    yield "40 million rows"
    path.write_text("a\n" + "1\n" * 1_000_000 + "1," * 1_500)
    yield "a million rows, one of them 1,500 cells long"
    for what, cells in (("one far cell", [(10**6, 16_000)]), ("one long text in 40,000 cells", np.ndindex(4000, 10))):
        with xlsxwriter.Workbook(path) as book:
            sheet, text = book.add_worksheet(), "x" * 32_000
            for row, column in ((0, 0), *cells):
                sheet.write_string(row, column, text)
        yield f"a workbook with {what}"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book, book.open("xl/workbook.xml", "w") as part:
        for _ in range(400):
            part.write(b" " * 2**20)
    yield "a workbook that unpacks to 400 MB"
    path.write_text("<table>" + "<tr><td>1" * 2_100_000)
    yield "a web page of 2,100,000 rows"
    _write_wide_workbook(path, 25_000, 250)
    yield "a workbook with 25,000 readings of 250 sensors"


def _write_wide_workbook(path: Path, rows: int, sensors: int) -> None:
    with xlsxwriter.Workbook(headers := io.BytesIO()) as book:
        book.add_worksheet().write_row(0, 0, ["t", "fault", *(f"s{number}" for number in range(sensors))])
    cells = "".join(f'<c r="{xl_col_to_name(column)}@"><v>0</v></c>' for column in range(sensors + 2))
    body = "".join(f'<row r="@">{cells}</row>'.replace("@", str(row)) for row in range(2, rows + 2)) + "</sheetData>"
    with zipfile.ZipFile(headers) as parts, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as whole:
        for name in parts.namelist():
            whole.writestr(name, parts.read(name).decode().replace("</sheetData>", body))


def _oversized_readings(folder: Path) -> Iterator[tuple[str, list[str]]]:
    def write(name: str, rows: int, sensors: int, first_minute: int = 0) -> str:
        times = np.datetime_as_string(np.datetime64("2020-01-01T00:00") + first_minute + np.arange(rows)).tolist()
        header = "t,fault" + "".join(f",{name}{number}" for number in range(sensors))
        (folder / name).write_text(header + "\n" + "".join(f"{time},0{',12.34' * sensors}\n" for time in times))
        return str(folder / name)

    yield "97,000 readings of 250 sensors", [write("a", 97_000, 250)]
    yield "two files of 23 million cells each", [write("a", 1_900_000, 10), write("b", 1_900_000, 10)]
    yield "two files that join to 48 million values", [write("a", 120_000, 100), write("b", 120_000, 100, 120_000)]
    yield (
        "four files of 1,900,000 rows that share no times",
        [write("abcd"[n], 1_900_000, 1, n * 1_900_000) for n in range(4)],
    )


def _refusal(what: str, paths: list[str]) -> Figure:
    printed, megabytes = in_fresh_process(_REFUSED.format(paths=paths))
    refused, seconds = printed.split()
    met = refused == "True" and float(seconds) <= 5 and megabytes <= 1024
    return Figure(f"Refusing {what}", f"{float(seconds):.2f} s, {megabytes:.0f} MB", "5 s, 1 GB", met)


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield from _speeds(folder / "few", path := folder / "table")
        yield from (_refusal(what, [str(path)]) for what in _oversized(path))
        yield from (_refusal(what, paths) for what, paths in _oversized_readings(folder))
