"""Reading tables: time and memory as the rows grow tenfold, and how soon a table past a limit is refused.

Each file is a made-up maintenance log (asset, date, hours, event, cost). It is read in a fresh process, and every
column is parsed. Times are CPU seconds, imports excluded; memory is the peak of the process. The yardstick is
pandas.read_csv, told the separator and the types, on the same file.
"""

import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xlsxwriter

from benchmarks.measure import Figure, in_fresh_process

_OURS = """
import time
from formulations.core.errors import InputError
from optim.reading.tables.opening import read_table
import optim.reading.cells.books.xlsx
started = time.process_time()
try:
    grid = read_table({path!r})
    grid.labels(0), grid.dates(1), grid.numbers(2), grid.labels(3), grid.numbers(4)
    print(len(grid), end=" ")
except InputError as error:
    print(0 if "limit" in error.cause else -1, end=" ")
print(time.process_time() - started)
"""
_READINGS = """
import time, optim
started = time.process_time()
try:
    optim.load(dict(kind="sensor-alarm", readings={paths!r}, time="t", label="fault"))
except optim.InputError as error:
    print("limit" in error.cause, time.process_time() - started)
"""
_PANDAS = """
import time, pandas
started = time.process_time()
pandas.read_csv({path!r}, parse_dates=["date"], dtype={{"asset": "category", "event": "category"}})
print(time.process_time() - started)
"""


def _log(rows: int) -> Iterator[tuple[str, str, float, str, float]]:
    random = np.random.default_rng(0)
    days = np.datetime_as_string(np.datetime64("2010-01-01") + random.integers(0, 5000, rows)).tolist()
    hours, costs = (1000 * random.weibull(2, rows)).round(2).tolist(), random.uniform(1, 9000, rows).round(2).tolist()
    for row in range(rows):
        yield f"P-{row % 997}", days[row], hours[row], "failure" if row % 3 else "preventive", costs[row]


def _write(path: Path, form: str, rows: int) -> None:
    header = ("asset", "date", "hours", "event", "cost")
    if form == "XLSX":
        with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, header)
            for number, row in enumerate(_log(rows), 1):
                sheet.write_row(number, 0, row)
    elif form == "plain CSV":
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in (header, *_log(rows))))
    else:
        marks = str.maketrans(".,", ",.")
        lines = (
            f"{asset};{day[8:]}.{day[5:7]}.{day[:4]};" + f"{hours};{event};{cost:,.2f}\n".translate(marks)
            for asset, day, hours, event, cost in _log(rows)
        )
        path.write_text(";".join(header) + "\n" + "".join(lines))


def _read(path: Path) -> tuple[int, float, float]:
    printed, megabytes = in_fresh_process(_OURS.format(path=str(path)))
    rows, seconds = printed.split()
    return int(rows), float(seconds), megabytes


def _growth(path: Path) -> Iterator[Figure]:
    for form, rows in (("XLSX", 10**5), ("CSV with semicolons and 1.234,50", 10**6), ("plain CSV", 10**6)):
        _write(path, form, rows // 10)
        small = _read(path)[1]
        _write(path, form, rows)
        read, large, megabytes = _read(path)
        measured = f"{large / small:.1f} times ({large:.2f} s, {megabytes:.0f} MB)"
        what = f"Reading {rows:,} rows against a tenth as many: {form}"
        yield Figure(what, measured, "at most 13 times", read == rows and large <= 13 * small)
    pandas = float(in_fresh_process(_PANDAS.format(path=str(path)))[0])
    yield Figure("Reading that plain CSV, against pandas.read_csv", f"{large / pandas:.1f} times its {pandas:.2f} s")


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


def _oversized_readings(folder: Path) -> Iterator[tuple[str, list[str]]]:
    def write(name: str, rows: int, sensors: int, first_minute: int = 0) -> str:
        times = np.datetime_as_string(np.datetime64("2020-01-01T00:00") + first_minute + np.arange(rows)).tolist()
        header = "t,fault" + "".join(f",{name}{number}" for number in range(sensors))
        (folder / name).write_text(header + "\n" + "".join(f"{time},0{',12.34' * sensors}\n" for time in times))
        return str(folder / name)

    yield "97,000 readings of 250 sensors", [write("a", 97_000, 250)]
    yield "two files of 23 million cells each", [write("a", 1_900_000, 10), write("b", 1_900_000, 10)]
    yield "two files that join to 48 million values", [write("a", 120_000, 100), write("b", 120_000, 100, 120_000)]


def _refusal(what: str, refused: bool, seconds: float, megabytes: float) -> Figure:
    met = refused and seconds <= 5 and megabytes <= 1024
    return Figure(f"Refusing {what}", f"{seconds:.2f} s, {megabytes:.0f} MB", "5 s, 1 GB", met)


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table"
        yield from _growth(path)
        for what in _oversized(path):
            rows, seconds, megabytes = _read(path)
            yield _refusal(what, rows == 0, seconds, megabytes)
        for what, paths in _oversized_readings(Path(folder)):
            printed, megabytes = in_fresh_process(_READINGS.format(paths=paths))
            refused, taken = printed.split()
            yield _refusal(what, refused == "True", float(taken), megabytes)
