from pathlib import Path

import pandas as pd
import pytest

import optim
import optim.reading.sensors.columns  # before a test lowers a limit that it copies
from formulations.core.errors import InputError
from optim.reading.instances.references import resolve_fits

PARTS = [
    {"name": "007", "cost": 1200, "life": 500},
    {"name": "no", "cost": 30, "life": {"dist": "weibull", "shape": 2, "scale": 900}},
]
TABLE = "name,cost,life,life.dist,life.shape,life.scale\n007,1200,500,,,\nno,30,,weibull,2,900\n"
RECORDS = "hours,event\n1,failed\n2,failed\n3,failed\n4,failed\n5,failed\n" + "6,running\n" * 100


@pytest.fixture
def load(tmp_path):
    def loading(instance, overrides=None, **tables):
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text)
        (tmp_path / "i.yaml").write_text(instance if "kind" in instance else f"kind: repair-cycle\n{instance}")
        return optim.load(tmp_path / "i.yaml", overrides)

    return loading


def test_a_table_file_gives_the_problem_that_its_rows_give(load):
    expected = optim.RepairCycle(parts=PARTS).sha256
    assert load("parts: p.csv", p=TABLE).sha256 == expected
    assert load("parts: {file: p.csv, decimal: comma}", p=TABLE.replace("1200", "1.200")).sha256 == expected


@pytest.mark.parametrize("header", ["Part", "COMPONENT", "item", "Part name"])
def test_names_may_stand_under_the_usual_headers(load, header):
    assert load("parts: p.csv", p=TABLE.replace("name", header)).sha256 == optim.RepairCycle(parts=PARTS).sha256
    assert load("parts: p.csv", p=f"{header},name,cost,life\n1,seal,2,3\n").parts[0].name == "seal"
    machine = optim.load(Path(__file__).parents[3] / "instances/gearbox.yaml")
    frame = pd.DataFrame(machine.to_dict()["components"]).rename(columns={"name": header})
    assert machine.replace(components=frame).sha256 == machine.sha256


@pytest.mark.parametrize("name", ["parts.csv", "Parts.XLSX"])
def test_a_table_given_as_the_instance_is_told_where_it_belongs(tmp_path, name):
    (tmp_path / name).write_text(TABLE)
    with pytest.raises(InputError, match="is a table, not an instance: name it in one"):
        optim.load(tmp_path / name)


@pytest.mark.parametrize("parts", ["p.csv", "{file: p.csv, decimal: point}"])
def test_overrides_reach_into_a_table_file(load, parts):
    assert load(f"parts: {parts}", {"parts.007.cost": 5}, p=TABLE).parts[0].cost == 5


def test_warnings_reach_the_result(load):
    problem = load("parts: p.csv", p="name,cost,life,maker\na,1,2,x\nTotal,1,,\n")
    assert {"p.csv: rows left out as totals: 3.", "p.csv: columns not used: maker."} <= set(
        optim.solve(problem).warnings
    )


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            "Parts\n\nName,Cost (EUR),life\na,1,2\n\nb,-1,2",
            r"p\.csv, row 6 \(b\), column 'Cost \(EUR\)': must be 0 or more",
        ),
        (TABLE.replace(",2,", ",,"), r"p\.csv, row 3 \(no\), column 'life.shape': is empty, but needs a value"),
        (TABLE.replace("500", ""), r"row 2 \(007\), column 'life': is empty"),
        (TABLE.replace("500", "long"), r"row 2, column 'life': must be a number, not 'long'"),
        ("\n" + TABLE.replace("no", "007"), r"row 4 \(007\), column 'name': '007' is used twice, first in row 3"),
        ("name,life\na,1\n", r"p\.csv: has no column 'cost'; its columns are name, life"),
        ("name,cost,life\n", r"p\.csv: has no rows"),
    ],
)
def test_errors_are_placed_in_the_table(load, table, message):
    with pytest.raises(InputError, match=message):
        load("parts: p.csv", p=table)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ("absent.csv", r"i\.yaml, line 2: parts: .*absent\.csv cannot be read"),
        ("{file: p.csv, shet: A}", r"i\.yaml, line 2: parts\.shet: unknown key; did you mean 'sheet'"),
        ("{path: p.csv}", "parts: must be a list of rows, the path of a table, or a mapping with `file`"),
    ],
)
def test_errors_in_naming_a_table_are_placed_in_the_instance(load, parts, message):
    with pytest.raises(InputError, match=message):
        load(f"parts: {parts}", p=TABLE)


def test_a_table_within_a_row_of_another(load):
    instance = "kind: service-interval\nhorizon: 100\nrepair_time: 2\nlevels: levels.csv"
    levels = "name,service_time,records.table,records.periods,records.interval\nA,1,f.csv,400,50\n"
    failures = "Usage,Cause\n" + "".join(f"{usage},Wear\n" for usage in range(10, 50))
    assert len(load(instance, levels=levels, f=failures).levels[0].records.table) == 40
    with pytest.raises(InputError, match=r"f\.csv, row 42, column 'Usage'"):
        load(instance, f=failures + "-1,wear\n")


def test_fits_are_resolved_inline_in_cells_and_in_untyped_trees(load, tmp_path):
    inline = load("parts: [{name: a, cost: 1, life: {fit: r.csv}}]", r=RECORDS)
    assert inline.parts[0].life.shape == pytest.approx(1.2155449)
    assert load("parts: p.csv", p="name,cost,life.fit\na,1,r.csv\n").sha256 == inline.sha256
    tree, _ = resolve_fits({"events": {"fit": 0.1, "a": {"fit": "r.csv"}}}, tmp_path)
    assert tree["events"]["fit"] == 0.1
    assert tree["events"]["a"]["scale"] == pytest.approx(71.83222)
    with pytest.raises(InputError, match=r"p\.csv, row 2 \(a\).*absent\.csv cannot be read"):
        load("parts: p.csv", p="name,cost,life.fit\na,1,absent.csv\n")


def test_the_limit_on_cells_holds_for_all_readings_together(load, monkeypatch):
    monkeypatch.setattr("optim.reading.cells.limits.MAX_TABLE_CELLS", 500)
    with pytest.raises(InputError, match="more cells than the limit of 500, with the tables before it"):
        load("{kind: sensor-alarm, readings: [r.csv, r.csv, r.csv]}", r=RECORDS)
