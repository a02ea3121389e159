import datetime
import random
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optim
from tests.formulations.sensor_alarm.conftest import few_trees  # noqa: F401
from tests.formulations.sensor_alarm.records import columns, instance, rows

START = datetime.datetime(2025, 3, 1)


def clean():
    table = {key: np.round(column, 2) for key, column in columns(count=200).items() if key in ("a", "b", "fault")}
    return rows({"t": [str(START + datetime.timedelta(minutes=10 * step)) for step in range(200)], **table})


def write(path, table, *keys):
    lines = [keys, *([row[key] for key in keys] for row in table)]
    path.write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    return str(path)


def test_files_split_by_column_and_by_period_shuffled_and_repeated_are_the_clean_record(tmp_path):
    table = clean()
    messy = table + table[:7]
    random.Random(0).shuffle(messy)
    files = [
        write(tmp_path / "b.csv", messy, "b", "t"),
        write(tmp_path / "late.csv", table[100:], "t", "a", "fault"),
        write(tmp_path / "early.csv", table[:100], "fault", "t", "a"),
    ]
    problem = optim.load(instance(files))
    assert problem.sha256 == optim.load(instance(table)).sha256 == optim.load(instance(pd.DataFrame(table))).sha256
    said = " ".join(optim.solve(problem).warnings)
    assert "Rows out of order were sorted by time" in said
    assert "b.csv, row" in said
    assert "if any row says so: 7." in said
    assert "taken as one sensor: a." in said


def test_a_repeated_time_is_the_mean_and_a_fault_if_any_row_is():
    table = clean()
    table[0] |= {"a": 1, "fault": 1}
    record = optim.load(instance([*table, table[0] | {"a": 2, "fault": 0}, table[0] | {"a": None}])).record
    assert (len(record), record.values[0, 0], record.positive[0]) == (200, 1.5, True)


def test_what_was_done_with_each_blemish_is_said(tmp_path):
    table = [row | {"site": "north"} for row in clean()]
    table[3]["a"], table[4]["a"], table[5]["fault"], table[6]["t"] = "", "ERR", "", "reboot"
    table[7] |= {"a": "", "b": "NA"}
    del table[50:60]
    result = optim.solve(instance(write(tmp_path / "log.csv", table, "t", "a", "b", "site", "fault")))
    assert result.details["readings"] == 187
    for words in (
        "without numbers were left out: site.",
        "Rows without a readable time were left out: 1 (first at",
        "Cells that are not numbers were taken as empty: 1 (first at",
        "Times with no label were left out: 1.",
        "no sensor's value were left out: 1.",
        "Empty cells of a were kept as missing values, which the forest allows for: 2.",
        "left unfilled: 1 (longest 1:50:00).",
    ):
        assert words in " ".join(result.warnings)


@pytest.mark.parametrize(
    "keys",
    [
        {"lead": "30 minutes"},
        {"lead": "0.5h"},
        {"lead": 30, "units": {"time": "minutes"}},
        {"lead": "0.5 Stunden"},
        {"lead": 0.5, "units": {"time": "giờ"}},
    ],
)
def test_lead_is_a_span_of_time_and_not_of_rows(keys):
    table = [row for index, row in enumerate(clean()) if index % 7]
    times = [datetime.datetime.fromisoformat(row["t"]) for row in table]
    faults = [time for time, row in zip(times, table, strict=True) if row["fault"]]
    expected = [any(0 <= (fault - time).total_seconds() <= 1800 for fault in faults) for time in times]
    assert optim.load(instance(table, **keys)).record.positive.tolist() == expected


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"label": "falut"}, "label: there is no column 'falut' in the readings; did you mean 'fault'"),
        ({"time": "when"}, "time: there is no column 'when'"),
        ({"label": "t"}, "label: is the same column as `time`"),
        ({"label": "a"}, "row 1, a: must be 1 for a fault and 0 otherwise"),
        ({"features": ["a", "fault"]}, "features: 'fault' is the time, the label"),
        ({"readings": [{"t": 1, "a": 2, "fault": None}]}, "label: the column 'fault' is empty"),
        ({"lead": 3}, "lead: needs a unit, since the times are dates"),
        ({"lead": "5 ms"}, "lead: must be a number, 0 or more, or a span"),
        ({"lead": "1 month"}, "lead: must be a number, 0 or more, or a span"),
        ({"lead": -1}, "lead: must be a number, 0 or more"),
        ({"lead": "3 days", "readings": rows(columns(count=100))}, "lead: must be a plain number"),
        ({"readings": [clean(), [{"t": 1, "c": 2}]]}, "dates in one table and plain numbers in another"),
        ({"readings": [{"t": 1, "fault": 0}]}, "has no column of numbers besides"),
        ({"readings": [[{"t": 1, "fault": 0}], [{"t": 2, "a": 1}]]}, "joined on times that are exactly equal"),
        ({"readings": [{"t": 1, "fault": 0} | {f"s{n}": 1 for n in range(201)}]}, "limit of 200 sensors"),
    ],
)
def test_bad_input_names_its_cause(keys, message):
    with pytest.raises(optim.InputError, match=message):
        optim.load(instance(clean()) | keys)


@pytest.mark.parametrize(("start", "hour", "unit"), [(45_000, 1 / 24, "days"), (1.7e9, 3600, "seconds")])
def test_dates_stored_as_numbers_are_not_taken_for_hours(start, hour, unit):
    table = columns(count=400)
    keys = instance(table | {"t": start + hour * table["t"]}, lead="2 hours")
    with pytest.raises(optim.InputError, match=f"lead: is ambiguous.*set that to {unit}"):
        optim.load(keys | {"units": {"time": "hours"}})
    positive = optim.load(keys | {"units": {"time": unit}}).record.positive
    assert np.array_equal(positive, optim.load(instance(table, lead=2)).record.positive)


ODD = st.sampled_from([0, 1, -1, 1e-30, 1e30, 1e308, -1e308, 5e-324, float("inf"), float("nan"), None, "x", True])


@settings(max_examples=25)
@given(st.sampled_from(["t", "a", "fault"]), st.sampled_from([1, 2, 50]), ODD, st.sampled_from([0, 1e-30, 2, 1e30]))
def test_odd_cells_end_in_a_result_or_an_input_error(column, every, cell, size):
    table = rows(columns(count=80, persistence=0))
    for row in table[::every]:
        row[column] = cell
    try:
        with mock.patch("formulations.sensor_alarm.forest.TREES", 2):
            result = optim.solve(instance(table, lead=min(size, 1), costs={"false_alarm": size, "missed": size}))
    except optim.InputError:
        return
    assert result.objective >= 0
    assert result.std_error >= 0
