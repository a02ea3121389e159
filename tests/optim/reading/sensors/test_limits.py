"""Readings past a limit are refused, and those within it never are."""

import datetime

import pytest
import xlsxwriter

import optim
from optim.reading.sensors import columns

ROWS = 100
COSTS = {"costs": {"false_alarm": 1, "missed": 1}}
FORMS = {
    "plain": {},
    "title and semicolons": {"title": "Export\n\n", "separator": ";"},
    "quoted": {"cell": '"{}"'},
    "empty lines": {"end": "\r\n\r\n"},
    "utf-16": {"encoding": "utf-16", "separator": "\t"},
    "day first": {"dates": "%d.%m.%Y %H:%M"},
}


@pytest.fixture
def write(tmp_path):
    def table(name, sensors, start=0, title="", separator=",", cell="{}", end="\n", encoding="utf-8", dates="%F %R"):
        first = datetime.datetime(2024, 1, 10) + datetime.timedelta(hours=start)
        rows = [["Fault", "Note", "Time", *(f"{name}{n}" for n in range(sensors))]]
        for row in range(ROWS):
            rows.append(
                [int(row % 25 == 12), "fine", f"{first + datetime.timedelta(hours=row):{dates}}", *[row % 7] * sensors]
            )
        text = title + "".join(separator.join(map(cell.format, cells)) + end for cells in rows)
        (tmp_path / name).write_bytes(text.encode(encoding))
        return str(tmp_path / name)

    return table


def outcome(readings, **keys):
    try:
        optim.load({"kind": "sensor-alarm", "readings": readings, "time": "time", "label": "fault"} | COSTS | keys)
    except optim.InputError as error:
        return str(error)
    return "read"


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_too_many_sensors(write, form):
    assert outcome(write("a", 200, **form)) == "read"
    assert "limit of 200 sensors" in outcome([write("a", 200, **form), write("b", 1)])


def test_a_workbook_with_too_many_sensors_is_refused_by_its_first_rows(tmp_path):
    def book(sensors):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as made:
            sheet = made.add_worksheet()
            sheet.write_row(0, 0, ["Time", "Fault", *(f"s{n}" for n in range(sensors))])
            for row in range(ROWS):
                sheet.write_row(row + 1, 0, [row, int(row % 25 == 12), *[row % 7] * sensors])
        return str(tmp_path / "a.xlsx")

    assert "a.xlsx: has more than the limit of 200 sensors" in outcome(path := book(201))
    assert outcome(path, features=["s0"]) == outcome(book(200)) == "read"


def test_listed_features_count_in_place_of_the_columns(write):
    assert outcome(write("a", 201), features=["a0", "a1"]) == "read"


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_too_many_cells_in_all_files(write, monkeypatch, form):
    monkeypatch.setattr("optim.reading.cells.limits.MAX_TABLE_CELLS", 2 * ROWS * 10)
    files = [write(name, 7, **form) for name in "abc"]
    assert outcome(files[:2]) == "read"
    assert f"{files[2]}: has more cells than the limit of 2,000" in outcome(files)


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_too_many_values_once_joined(write, monkeypatch, form):
    monkeypatch.setattr(columns, "MAX_VALUES", 10 * ROWS)
    assert outcome([write("a", 5, **form), write("b", 5)]) == "read"
    assert "1,000 values in all" in outcome([write("a", 5, **form), write("b", 5, start=1)])
