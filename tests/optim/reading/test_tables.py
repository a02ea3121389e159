import contextlib
import datetime
import zipfile

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from formulations.core.errors import InputError
from optim.reading.tables.opening import read_table

CLEAN = "name,cost,life\nKühler,1200.5,30000\n007,0.25,1500\n"
ROWS = [["name", "cost", "life"], ["Kühler", 1200.5, 30000], ["007", 0.25, 1500]]
VALUES = [["Kühler", "007"], [1200.5, 0.25], [30000, 1500]]


@pytest.fixture
def read(tmp_path):
    def reading(content, **settings):
        (tmp_path / "t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table("t.csv", tmp_path, **settings)

    return reading


def values(grid):
    return [
        grid.texts(grid.require("name")).tolist(),
        *(grid.numbers(grid.require(key)).tolist() for key in ROWS[0][1:]),
    ]


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def with_sheet_xml(path, cells):
    with zipfile.ZipFile(workbook(path, Sheet=ROWS)) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    parts["xl/worksheets/sheet1.xml"] = f"<worksheet><sheetData>{cells}</sheetData></worksheet>"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        for name, part in parts.items():
            book.writestr(name, part)
    return path


@pytest.mark.parametrize("expected", [(), ROWS[0]])
@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(",", " | "),
        CLEAN.replace("\n", ",,\n") + ",,,,\n  \n",
        "sep=;\n" + CLEAN.replace(",", ";"),
        f"```csv\n{CLEAN}```\n",
        "Name;Cost, EUR;LIFE [km]\nKühler;1.200,5;30.000\n\n007;0,25;1.500",
        'name, cost, life\n"Kühler" , "1,200.5", "30,000"\n"007",2.5e-1,1500\n',
        "Parts, by cost\n\n" + CLEAN,
        "Report;Parts\nExported;2024-01-31\n" + CLEAN.replace(",", ";"),
        "Details,Values,\n" + CLEAN,
        CLEAN.replace("life\n", "life\n,(EUR),km\n"),
        CLEAN.replace("life\n", "life\n,-,---\n"),
        CLEAN.replace("007", "name,cost,life\n007"),
        CLEAN + "Total,1200.75,\n",
        ',life,name,cost,notes\n0,30000,Kühler,1200.5,"two\nlines; here"\n1,1500,007,0.25\n',
    ],
)
def test_files_as_people_save_them_give_the_clean_result(read, content, expected):
    assert values(read(content, expected=expected)) == VALUES


def test_rows_keep_their_numbers_and_none_is_dropped_silently(read):
    grid = read("Parts\nsite,7\n\nname,cost,life\n,EUR,km\na,1,2\n\nname,cost,life\nb,x,4\nTotal,1,6\n")
    assert grid.row_numbers.tolist() == [6, 9]
    assert grid.warnings == (
        "t.csv: the header is row 4; rows left out above it: 2.",
        "t.csv: row 5 was read as the units of the columns.",
        "t.csv: rows left out because they repeat the header: 8.",
        "t.csv: rows left out as totals: 10.",
    )
    with pytest.raises(InputError, match=r"t\.csv, row 9, column 'cost \(EUR\)': must be a number, not 'x'"):
        grid.numbers(1)


@pytest.mark.parametrize(
    ("content", "headers", "first"),
    [
        ("hours\n1,5\n2,5\n", ("hours",), [1.5, 2.5]),
        ("Pump failures\n\nhours\n1,5\n2\n", ("hours",), [1.5, 2]),
        ("Pump failures\nhours\n10\n20\n", ("hours",), [10, 20]),
        ("10\n20\n", ("column 1",), [10, 20]),
        ("10,1\n20,0\n", ("column 1", "column 2"), [10, 20]),
        ("10,failed\n20,running\n", ("column 1", "column 2"), [10, 20]),
        ("time,1,2\n10,5,6\n20,7,8\n", ("time", "1", "2"), [10, 20]),
        ("a,b\n1.200,3\n", ("a", "b"), [1.2]),
    ],
)
def test_narrow_and_headless_files(read, content, headers, first):
    grid = read(content)
    assert (grid.headers, grid.numbers(0).tolist()) == (headers, first)


@pytest.mark.parametrize("cell", ["1.200", "1,200"])
def test_among_semicolons_either_mark_may_group_thousands(read, cell):
    with pytest.raises(InputError, match=r"row 2, column 'a': .* is ambiguous"):
        read(f"a;b\n{cell};3\n").numbers(0)
    assert read(f"a;b\n{cell};3\n", decimal=cell[1]).numbers(0) == [1.2]


@pytest.mark.parametrize(
    ("content", "settings", "message"),
    [
        ("", {}, r"t\.csv: is empty"),
        (CLEAN + "x,1,5,7\n", {}, r"t\.csv, row 4: has more cells than the header"),
        ('name,cost\n"a,1\nb,2\n', {}, "row 2: a quote opens here"),
        ('name,cost\n"a,1\nb,2\n"c",3\n', {}, "row 2: a quote opens here"),
        ("a,b\n" + "x" * 200_000 + ",1", {}, "row 2: .* longer than the limit"),
        ("<html><table>", {}, "is HTML"),
        (b"\xd0\xcf\x11\xe0", {}, "damaged workbook"),
        (b"PK\x03\x04 cut short", {}, "damaged workbook"),
        (CLEAN, {"sheet": "A"}, "is not a workbook"),
        (CLEAN, {"dates": "myd"}, "dates: must be 'dmy'"),
        ("a," * 3000, {}, "more columns than the limit"),
        ("1\n" * 2_100_000, {}, "more rows than the limit"),
        ("a,b\n" * 20_000 + "1," * 1500, {}, "more cells than the limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_errors(read, content, settings, message):
    with pytest.raises(InputError, match=message):
        read(content, **settings)


def test_a_logger_file_may_have_rows_that_run_together(read):
    grid = read("a,b\n1,2\n3,45,6\n7\n", ragged=True)
    np.testing.assert_array_equal(grid.numbers(1), [2, 45, np.nan])
    assert "more cells than the header" in grid.warnings[0]


def test_a_workbook_is_known_by_its_content_and_keeps_the_types_of_its_cells(tmp_path):
    rows = [["Title"], [], ["name", "x", "day"], [7, 1.234, datetime.date(2024, 3, 4)], [True, "3,5", "25/03/2024"]]
    grid = read_table(workbook(tmp_path / "book.csv", Sheet=rows))
    assert grid.texts(0).tolist() == ["7", "true"]
    assert grid.numbers(1).tolist() == [1.234, 3.5]
    assert grid.dates(2).tolist() == [datetime.datetime(2024, 3, 4), datetime.datetime(2024, 3, 25)]
    assert grid.row_numbers.tolist() == [4, 5]


def test_sheets_are_named_or_found(tmp_path):
    path = workbook(tmp_path / "a#1.xlsx", Empty=[], Notes=[["Read me"]], Other=[["x"], [1]], Parts=ROWS)
    for source in (f"{path}#Parts", {"file": path, "sheet": "parts"}):
        grid = read_table(source)
        assert (values(grid), grid.warnings) == (VALUES, ())
    grid = read_table(path, expected=["cost"])
    assert values(grid) == VALUES
    assert "#Parts: this sheet was read, and not Notes, Other" in grid.warnings[0]
    assert read_table(path).headers == ("x",)
    with pytest.raises(InputError, match="has no sheet 'Prts'; did you mean 'Parts'"):
        read_table(path, sheet="Prts")


def test_a_formula_error_is_not_an_empty_cell(tmp_path):
    cells = '<row><c t="s"><v>0</v></c></row><row><c><v>1</v></c></row><row><c t="e"><v>#DIV/0!</v></c></row>'
    with pytest.raises(InputError, match="row 3, column 'name': must be a number, not '#DIV/0!'"):
        read_table(with_sheet_xml(tmp_path / "b.xlsx", cells)).numbers(0)


@pytest.mark.parametrize(
    "far",
    [
        '<row r="900000"><c r="ZZ900000"><v>1</v></c></row>',
        "<row><c t='n' r='zz900000'><v>1</v></c></row>",
        '<row r="900000">' + "<c><v>1</v></c>" * 50 + "</row>",
    ],
    ids=["addressed", "oddly addressed", "unaddressed"],
)
def test_a_far_cell_is_refused_before_the_sheet_is_built(tmp_path, far):
    with pytest.raises(InputError, match=r"more cells than the limit.*clear any cells far"):
        read_table(with_sheet_xml(tmp_path / "b.xlsx", '<row r="1"><c r="A1"><v>1</v></c></row>' + far))


def test_a_far_cell_with_only_a_format_does_no_harm(tmp_path):
    cells = '<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="XFD1048576" s="0"/></row>'
    assert read_table(with_sheet_xml(tmp_path / "b.xlsx", cells)).numbers(0) == [1]


def test_workbooks_that_swell_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("optim.reading.cells.books.book.MAX_TABLE_BYTES", 2**20)
    monkeypatch.setattr("optim.reading.cells.books.xlsx_limits.MAX_TABLE_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read_table(with_sheet_xml(tmp_path / "b.xlsx", " " * 2**21))
    with pytest.raises(InputError, match="more text than the limit of 1 MB"):
        read_table(workbook(tmp_path / "c.xlsx", Sheet=[["x" * 30_000] * 10] * 10))


PIECES = [
    *'\n\n\n,,,;\t". -e:/',
    "1",
    "200",
    "1e999",
    "Total",
    "name",
    "€",
    "2024-01-31",
    "sep=",
    "\0",
    "é",
    "%",
    "²",
    "٣",
]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=40), st.sampled_from(["utf-8", "cp1252", "utf-16-le"]))
def test_any_file_gives_a_table_or_an_input_error(tmp_path_factory, pieces, encoding):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes("".join(pieces).encode(encoding, "ignore"))
    with contextlib.suppress(InputError):
        grid = read_table(path, expected=["name"])
        for column in range(len(grid.headers)):
            for parse in (grid.numbers, grid.dates, grid.texts, grid.flags):
                with contextlib.suppress(InputError):
                    assert len(parse(column)) == len(grid)
