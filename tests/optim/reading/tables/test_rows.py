import pickle
import subprocess
import sys
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import optim
from formulations.core.errors import InputError
from formulations.core.fields import Count, Name, Positive, Text
from formulations.core.model import Model
from formulations.core.tables import Grids, Table
from formulations.reliability.life_field import Life
from optim.reading.tables.frames import as_grid
from optim.reading.tables.rows import rows_of


class Row(Model):
    column_aliases: ClassVar = {"severity": ("S", "Sev")}

    name: Name
    cost: Positive
    severity: Count = 1
    spare: bool = False
    life: Life | None = None
    modes: tuple[Text, ...] = ()
    shares: dict[Name, float] | None = None
    extra: Any = None


class Holder(Model):
    rows: Table[Row] | None = None
    readings: Grids | None = None


def validate(columns):
    found = rows_of(as_grid(columns), Row)
    try:
        Holder(rows=found.rows)
    except InputError as error:
        raise found.locate(error.but(path=error.path[1:])) from None
    return found.warnings


def rows(**columns):
    return rows_of(as_grid(columns), Row).rows


def test_cells_are_parsed_only_as_far_as_their_key_wants():
    cells = {"Name": "1.10", "Cost (EUR)": "1,5", "Sev": "7.0", "spare": "Yes", "Life dist": "Weibull"}
    cells |= {"life.shape": "2", "shares.Pump 1": "0,5", "extra": "007"}
    assert rows_of(as_grid([cells]), Row).rows == [
        {"name": "1.10", "cost": 1.5, "severity": 7, "spare": True, "extra": "007"}
        | {"life": {"dist": "weibull", "shape": 2}, "shares": {"Pump 1": 0.5}}
    ]


def test_names_and_lists_say_nothing_about_the_decimal_mark():
    with pytest.raises(InputError, match="ambiguous"):
        rows(name=["1.1"], modes=["3,4"], cost=["1,200"])


def test_lists_split_at_the_first_separator_that_they_have():
    found = rows(modes=["a, b|c;d", "a, b; c", "a, 007,", "-"])
    assert [row.get("modes") for row in found] == [["a, b", "c;d"], ["a, b", "c"], ["a", "007"], None]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"name": ["a"], "cots": [1]}, "cots: unknown column; did you mean 'cost'"),
        ({"name": ["a"], "cost": [1], "severty": [1]}, "did you mean 'severity'"),
        ({"name": ["a"], "cost": [1], "life.dist": ["gamma"], "life.shpe": [1]}, "did you mean 'life.shape'"),
        ({"name": ["a"], "Cost (EUR)": [1], "cost (USD)": [2]}, "both give 'cost'"),
        ({"name": ["a"], "weight": [1]}, "has no column 'cost'; its columns are name, weight"),
        ({"name": ["a", "b"], "cost": [1, None]}, r"row 2 \(b\), cost: is empty, but needs a value"),
        ({"name": ["a"], "cost": [1], "life": ["5"], "life.shape": [2]}, "also has a value for 'life'"),
        ({"name": [], "cost": []}, "has no rows"),
        ({"name": ["a"], "cost": []}, "different lengths"),
    ],
)
def test_errors(columns, message):
    with pytest.raises(InputError, match=message):
        validate(columns)


def test_other_columns_are_listed_in_a_warning():
    warnings = validate({"name": ["a"], "cost": [1], "cost centre": [2], "model": ["x"], "modes": ["y"]})
    assert warnings == ("columns not used: cost centre, model.",)


def test_a_data_frame_gives_the_problem_that_its_rows_give():
    frame = pd.DataFrame(
        {
            "Name": [7, 8, None, "Total"],
            "Cost (EUR)": pd.array([10, 20, None, 30], dtype="Int64"),
            "life": [100, None, None, None],
            "Life dist": [None, "exponential", None, None],
            "Life mean": np.array([np.nan, 0.1, np.nan, np.nan], dtype=np.float32),
            "Supplier": ["x", pd.NA, None, None],
        }
    )
    parts = [
        {"name": "7", "cost": 10, "life": 100},
        {"name": "8", "cost": 20, "life": {"dist": "exponential", "mean": 0.1}},
    ]
    for problem in optim.RepairCycle(parts=frame), optim.load({"kind": "repair-cycle", "parts": frame}):
        assert problem.sha256 == optim.RepairCycle(parts=parts).sha256
        assert [warning[:16] for warning in problem.origin.warnings] == ["rows left out as", "columns not used"]


def test_a_data_frame_may_have_a_named_index_and_objects_in_its_cells():
    frame = pd.DataFrame(
        {"cost": [1, 2], "life": [stats.expon(scale=5), {"dist": "exponential", "mean": 3}], "modes": [["a,b"], "c|d"]},
        index=pd.Index(["x", "y"], name="name"),
    )
    found = [(row.name, row.life.mean_life(), row.modes) for row in Holder(rows=frame).rows]
    assert found == [("x", 5, ("a,b",)), ("y", 3, ("c", "d"))]


def test_grids_survive_dumping_and_pickling_and_hash_by_value():
    frame = pd.DataFrame({"T": [1.5, np.nan]}, index=pd.to_datetime(["2024-01-31", "2024-02-01"]))
    holder = Holder(readings=frame)
    written = Holder(readings=[[{"time": "31/01/2024", "t": "1,5"}, {"time": "01/02/2024"}]])
    assert holder == written == Holder(**holder.model_dump()) == pickle.loads(pickle.dumps(holder))
    assert holder.model_dump(mode="json") != Holder(readings=frame * 2).model_dump(mode="json")


def test_a_model_reads_no_file_though_its_schema_allows_one():
    for key in ("rows", "readings"):
        with pytest.raises(InputError, match=r"only optim\.load reads"):
            Holder(**{key: {"file": "parts.csv"}})
    forms = optim.RepairCycle.model_json_schema()["properties"]["parts"]["anyOf"]
    assert [form["type"] for form in forms] == ["array", "string", "object"]


def test_a_pickled_problem_takes_a_data_frame_where_optim_was_never_imported():
    program = """
import pickle, sys, pandas
problem = pickle.load(sys.stdin.buffer)
assert "optim" not in sys.modules
print(problem.replace(parts=pandas.DataFrame({"Part": ["b"], "Cost (EUR)": ["1,5"], "life": [9]})).parts[0].cost)
"""
    sent = pickle.dumps(optim.RepairCycle(parts=[{"name": "a", "cost": 1, "life": 5}]))
    done = subprocess.run([sys.executable, "-c", program], input=sent, capture_output=True, check=True)
    assert done.stdout.strip() == b"1.5"
