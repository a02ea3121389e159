"""Formats of workbook, and what their cells show beyond their values."""

import datetime
from pathlib import Path

import pytest

import optim
from tests.optim.reading.tables.saving import HEADER, PARTS, as_html, as_ods, as_xlsx, ods_cell, ods_row, parts_of, read

# Each sheet holds PARTS, with what its name says.
OLD_EXCEL = Path(__file__).with_name("parts.xls")
ROWS = [HEADER, *PARTS]
COVERED = "<table:covered-table-cell/>"
STRUCK = '<style:style style:name="x"><style:text-properties style:text-line-through-style="solid"/></style:style>'


def old(sheet):
    return lambda path: {"file": OLD_EXCEL, "sheet": sheet}


def xlsx(touch, rows=ROWS):
    return lambda path: as_xlsx(path, rows, touch)


def ods(*rows, styles=""):
    return lambda path: as_ods(path, rows, styles)


@pytest.mark.parametrize(
    ("save", "warning"),
    [
        (xlsx(lambda sheet, _: sheet.set_row(2, options={"hidden": True})), "hidden rows were read like the others: 3"),
        (ods(*ROWS[:2], ods_row(PARTS[1], 'table:visibility="filter"'), PARTS[2]), "hidden rows were read"),
        (old("hidden row"), "hidden rows were read like the others: 3"),
        (xlsx(lambda sheet, _: sheet.set_column(1, 1, options={"hidden": True})), "like the others: Cost"),
        (ods('<table:table-column/><table:table-column table:visibility="collapse"/>', *ROWS), "the others: Cost"),
        (old("hidden column"), "hidden columns were read like the others: Cost"),
        (xlsx(lambda sheet, style: sheet.write(2, 0, "pump", style({"font_strikeout": True}))), "struck through"),
        (ods(*ROWS[:3], [ods_cell("shaft", 'table:style-name="x"'), 9000, 16000], styles=STRUCK), "struck through"),
        (old("struck"), "struck through were read like the others: 3"),
    ],
)
def test_what_is_out_of_sight_or_struck_is_read_and_named(tmp_path, save, warning):
    grid = read(save(tmp_path / "t"))
    assert parts_of(grid) == PARTS
    assert [warning in each for each in grid.warnings] == [True]


def test_a_hidden_column_that_is_not_used_is_harmless(tmp_path):
    rows = [[*row, "Bin"] for row in ROWS]
    assert not read(as_xlsx(tmp_path / "t", rows, lambda sheet, _: sheet.set_column(3, 3, 0))).warnings


@pytest.mark.parametrize(
    "save",
    [
        xlsx(lambda sheet, _: sheet.merge_range("C2:C3", 4000), [HEADER, ["seal", 1200], ["pump", 2500], PARTS[2]]),
        ods(HEADER, ["seal", 1200, ods_cell(4000, 'table:number-rows-spanned="2"')], ["pump", 2500, COVERED], PARTS[2]),
        old("merged"),
    ],
)
def test_a_merged_cell_holds_for_all_its_rows(tmp_path, save):
    assert [life for *_, life in parts_of(read(save(tmp_path / "t")))] == [4000, 4000, 16000]


def test_a_merged_header_stands_over_the_column_that_has_cells(tmp_path):
    rows = [["", "", "Cost", "Life"], *(["", *part] for part in PARTS)]
    assert parts_of(read(as_xlsx(tmp_path / "t", rows, lambda sheet, _: sheet.merge_range("A1:B1", "Name")))) == PARTS


def test_a_second_line_of_a_merged_record_is_named(tmp_path):
    def merge(sheet, _):
        sheet.merge_range("A2:A3", "P1")
        sheet.merge_range("B2:B3", 900)

    rows = [["unit", "hours", "remark"], ["", "", "leak"], ["", "", "noise"], ["P2", 700, "leak"]]
    assert "rows of their own: 3" in read(as_xlsx(tmp_path / "t", rows, merge)).warnings[0]


@pytest.mark.parametrize(
    "save",
    [
        xlsx(lambda sheet, _: sheet.write_formula("B2", "=600*2")),
        xlsx(lambda sheet, _: sheet.write_formula("B2", "=600*2", value="")),
        ods(HEADER, ["seal", '<table:table-cell table:formula="of:=600*2"/>', 4000], *PARTS[1:]),
        old("formula"),
    ],
)
def test_a_formula_that_was_never_calculated_is_refused(tmp_path, save):
    with pytest.raises(optim.InputError, match="row 2, column 'Cost': holds a formula"):
        parts_of(read(save(tmp_path / "t")))


def test_a_calculated_formula_is_its_value_and_an_unused_one_is_harmless(tmp_path):
    calculated = as_xlsx(tmp_path / "a", ROWS, lambda sheet, _: sheet.write_formula("B2", "=600*2", value=1200))
    unused = as_xlsx(tmp_path / "b", [[*HEADER, "Rate"], *PARTS], lambda sheet, _: sheet.write_formula("D2", "=B2/C2"))
    assert parts_of(read(calculated)) == parts_of(read(unused)) == PARTS


def lives_shown_as(*cells):
    def touch(sheet, style):
        for row, (value, shown) in enumerate(cells, 1):
            sheet.write(row, 2, value, style({"num_format": shown}))

    return xlsx(touch)


@pytest.mark.parametrize(
    "save",
    [
        lives_shown_as((4, '0 "days"'), (8, '0 "days"'), (16, '#,##0\\ "days"')),
        lives_shown_as((96, '0" h"'), (8, '0 "Tage"'), (16 / 7, '0.0 "weeks"')),
        lives_shown_as((4, "[h]:mm"), (8, "[h]:mm:ss"), (16, "[hh]:mm")),
        ods(HEADER, *([*part[:2], ods_cell(part[2] // 1000, shown="4 days")] for part in PARTS)),
        old("days"),
        old("elapsed"),
    ],
)
def test_a_unit_that_only_the_format_shows_is_kept(tmp_path, save):
    problem = optim.load({"kind": "repair-cycle", "units": {"time": "hours"}, "parts": save(tmp_path / "t")})
    assert [part.life for part in problem.parts] == pytest.approx([96, 192, 384])


@pytest.mark.parametrize(
    "save",
    [xlsx(None, [["day"], [datetime.date(2024, 3, 1)]]), ods(["day"], [datetime.date(2024, 3, 1)]), old("date")],
)
def test_dates(tmp_path, save):
    assert read(save(tmp_path / "t")).dates(0).tolist() == [datetime.datetime(2024, 3, 1)]


def test_a_cell_repeated_a_billion_times_is_refused(tmp_path):
    vast = ods_row([ods_cell(1, 'table:number-columns-repeated="1000"')], 'table:number-rows-repeated="1000000"')
    with pytest.raises(optim.InputError, match="limit"):
        read(as_ods(tmp_path / "t", [vast]))


@pytest.mark.parametrize("size", [100, 600, 3000])
def test_an_old_workbook_that_is_cut_short_is_refused(tmp_path, size):
    (tmp_path / "t").write_bytes(OLD_EXCEL.read_bytes()[:size])
    with pytest.raises(optim.InputError, match="workbook"):
        read(tmp_path / "t")


def test_a_status_that_was_never_calculated_is_no_word_to_explain(tmp_path):
    def touch(sheet, _):
        sheet.write_column("B2", [900, 700])
        for row in (1, 2):
            sheet.write_formula(row, 0, "=IF(B2>800,1,0)")

    with pytest.raises(optim.InputError, match="column 'status': holds a formula"):
        optim.fit_life(as_xlsx(tmp_path / "t", [["status", "hours"]], touch))


@pytest.mark.parametrize("save", [as_xlsx, as_html])
def test_a_long_workbook_is_refused_by_a_count_of_its_rows(tmp_path, monkeypatch, save):
    monkeypatch.setattr("optim.reading.cells.limits._QUICK_ROWS", 0)
    monkeypatch.setattr("optim.reading.cells.books.xlsx._TOP_BYTES", 2000)
    path = save(tmp_path / "t", [HEADER, *PARTS * 30])
    assert len(read(path, most_rows=90)) == 90
    with pytest.raises(optim.InputError, match="more rows than the limit of 40"):
        read(path, most_rows=40)
