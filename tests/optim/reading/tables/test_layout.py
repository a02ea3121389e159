"""What stands above, between and under the rows of a table."""

import pytest

import optim
from optim.reading.tables.opening import read_table
from tests.optim.reading.tables.saving import HEADER, PARTS, as_html, as_ods, as_text, as_xlsx, parts_of, read

NUMBERED = [["No", *HEADER], *([number, *part] for number, part in enumerate(PARTS, 1))]
# Each sheet holds PARTS and no more, and a warning must say this of the rest.
SHEETS = {
    "numbered columns": ([HEADER, [1, 2, 3], *PARTS], "row 2 was left out"),
    "in brackets": ([HEADER, ["(1)", "(2)", "(3)"], *PARTS], "row 2 was left out"),
    "in circles": ([HEADER, ["①", "②", "③"], *PARTS], "row 2 was left out"),
    "roman": ([HEADER, ["I", "II", "III"], *PARTS], "row 2 was left out"),
    "after a stem": ([HEADER, ["甲", 1, 2], *PARTS], "row 2 was left out"),
    "after a word": ([HEADER, ["栏次", 1, 2], *PARTS], "row 2 was left out"),
    "with a column deleted": ([HEADER, [2, 3, 5], *PARTS], "row 2 was left out"),
    "with a column moved": ([HEADER, [2, 3, 1], *PARTS], "row 2 was left out"),
    "with a column added": (
        [[*HEADER, "Bin"], [1, 2, 3, "new"], *([*part, "top"] for part in PARTS)],
        "row 2 was left",
    ),
    "above the units": ([HEADER, [1, 2, 3], ["", "EUR", "h"], *PARTS], "row 3 was read as the units"),
    "on each page": ([HEADER, [1, 2, 3], *PARTS[:2], HEADER, [1, 2, 3], PARTS[2]], "repeat the header: 5, 6"),
    "two header rows": ([["Name", "Data", ""], ["", "Cost", "Life"], *PARTS], "rows 1 and 2"),
    "signatures": ([HEADER, *PARTS, [], ["Người lập biểu", "", "Giám đốc"], [], ["An", "", "Bình"]], " on: 6, 8"),
    "a dated approval": ([HEADER, *PARTS, ["Approved by:", "", "12.03.2024"]], " on: 5"),
    "a page number": ([HEADER, *PARTS, ["Page 1 of 1"]], " on: 5"),
    "a count of rows": ([HEADER, *PARTS, ["(3 rows affected)"]], " on: 5"),
    "a time of printing": ([HEADER, *PARTS, [], ["12/03/2024 10:15"]], " on: 6"),
    "a short note": ([HEADER, *PARTS, ["以上价格均含税"]], " on: 5"),
    "counted notes": ([HEADER, *PARTS, ["Notes"], [1, "Prices of 2024"]], " on: 5, 6"),
    "a rule": ([HEADER, *PARTS, ["=====", "=====", "====="]], " on: 5"),
    "spare lines": ([*NUMBERED, [4], [5]], " on: 5, 6"),
    "another table": ([HEADER, *PARTS, [], ["Stock"], ["Item", "Qty", "Bin"], ["seal", 4, 12]], " on: 6, 7, 8"),
    "a titled block": ([HEADER, *PARTS, [], ["Assumptions"], ["Labour rate", 45]], "row 6 ('Assumptions') to row 7"),
    "headings": ([HEADER, ["I. Wet end"], *PARTS[:2], ["II. Drive"], PARTS[2]], "2 ('I. Wet end'), 5 ('II. Drive')"),
    "counted headings": ([NUMBERED[0], ["I", "Phần cơ"], *NUMBERED[1:]], "headings: 2"),
}


@pytest.mark.parametrize("save", [as_text, as_xlsx, as_ods, as_html])
@pytest.mark.parametrize(("rows", "warning"), SHEETS.values(), ids=SHEETS)
def test_only_the_parts_are_read_and_the_rest_is_named(tmp_path, save, rows, warning):
    grid = read(save(tmp_path / "parts.xls", rows))
    assert parts_of(grid) == PARTS
    assert warning in " ".join(grid.warnings)


@pytest.mark.parametrize("first", [["valve", 1, 2], ["A", 1, 3000], ["Page bolt", 5, 4000]])
def test_a_part_with_small_numbers_is_a_part(tmp_path, first):
    assert parts_of(read(as_text(tmp_path / "t", [HEADER, first, *PARTS]))) == [first, *PARTS]


def test_a_numbered_part_with_small_numbers_is_a_part(tmp_path):
    grid = read(as_text(tmp_path / "t", [NUMBERED[0], [1, "valve", 2, 3], *NUMBERED[2:]]))
    assert parts_of(grid)[0] == ["valve", 2, 3]


@pytest.mark.parametrize("place", [1, 3])
def test_a_part_that_is_not_filled_in_is_asked_about(tmp_path, place):
    path = as_text(tmp_path / "t", [HEADER, *PARTS[:place], ["gearbox"], *PARTS[place:]])
    with pytest.raises(optim.InputError, match="gearbox"):
        optim.load({"kind": "repair-cycle", "parts": path})


def test_a_block_like_the_table_is_read_and_named(tmp_path):
    grid = read(as_text(tmp_path / "t", [HEADER, *PARTS, [], ["Stop", 300, 1]]))
    assert len(grid) == 4
    assert "row 6 ('Stop'), was read as part of it" in grid.warnings[0]


def test_headings_stay_in_records_since_they_may_name_the_machine(tmp_path):
    rows = [["date", "event", "by"], ["I. Pump 1"], ["2024-01-05", "failure", "An"], ["2024-03-05", "failure", "An"]]
    assert len(read_table(as_text(tmp_path / "t", rows))) == 3


def test_a_header_of_two_rows_gives_nested_keys(tmp_path):
    rows = [["Name", "Cost", "Life", "", ""], ["", "", "dist", "shape", "scale"], ["seal", 40, "weibull", 2, 900]]
    (part,) = optim.load({"kind": "repair-cycle", "parts": as_text(tmp_path / "t", rows)}).parts
    assert (part.life.shape, part.life.scale) == (2, 900)


def test_a_header_that_is_repeated_in_part_does_not_end_the_table(tmp_path):
    header, failed, running = ["unit", "installed", "failed"], ["P1", "2020-01-05", "2021-03-01"], ["P2", "2022-01-05"]
    assert len(read_table(as_text(tmp_path / "t", [header, failed, failed, [], header[:2], running]))) == 3


def test_the_example_in_a_form_is_named(tmp_path):
    assert "only an example" in read(as_text(tmp_path / "t", [HEADER, ["e.g. belt", 10, 900], *PARTS])).warnings[0]


def test_numbers_outside_the_table_do_not_settle_its_decimal_mark(tmp_path):
    path = as_xlsx(tmp_path / "t", [HEADER, [1, 2, 3], ["seal", "1.200", "4.000"], ["pump", "2.500", "8.000"]])
    assert "if it is 1200" in " ".join(optim.solve({"kind": "repair-cycle", "parts": path}).warnings)
