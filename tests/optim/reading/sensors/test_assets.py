import random

import numpy as np
import pytest

import optim
from tests.formulations.sensor_alarm.conftest import few_trees  # noqa: F401
from tests.formulations.sensor_alarm.records import columns, fleet, instance, rows


def renamed(table, header):
    return {header if key == "pump" else key: column for key, column in table.items()}


def test_each_asset_keeps_its_readings_and_its_faults_however_they_are_filed():
    table = fleet()
    problem = optim.load(instance(table, asset="pump", lead=2))
    record = problem.record
    assert (len(record), record.sensors, record.assets) == (900, ("a", "b"), ("P1", "P2", "P3"))
    assert not record.notes
    for owner in range(3):
        alone = optim.load(instance(columns(owner, 300), lead=2)).record
        assert np.array_equal(record.positive[record.owners == owner], alone.positive)
        assert np.array_equal(record.values[record.owners == owner, 1], alone.values[:, 1])
    shuffled = random.Random(0).sample(rows(table), 900)
    files = [[row for row in shuffled if row["pump"] == name] for name in ("P3", "P1", "P2")]
    for copy in (instance(shuffled, asset="pump", lead=2), instance(files, asset="pump", lead=2), problem.to_dict()):
        assert optim.load(copy).sha256 == problem.sha256


def test_all_assets_are_cut_at_the_same_moments_with_the_gap_of_one():
    problem = optim.load(instance(fleet(count=1003), asset="pump", features=["b"]))
    times, blocks = problem.record.times, problem.split.blocks
    assert all(len(block.rows) % 3 == 0 for block in blocks)
    assert 6 <= times[blocks[1].rows[0]] - times[blocks[0].rows[-1]] <= 10  # 0.8 ** 7 = 0.2


def test_a_table_without_assets_holds_for_all_unless_it_has_their_columns():
    weather = rows({"t": np.arange(300), "air": np.arange(300) / 2})
    record = optim.load(instance([rows(fleet()), weather], asset="pump")).record
    assert np.array_equal(record.values[:, record.sensors.index("air")], record.times / 2)
    with pytest.raises(optim.InputError, match=r"asset: table 2 has no column of assets, .* whose 'a'"):
        optim.load(instance([rows(fleet()), [{"t": 1, "a": 2}]], asset="pump"))


@pytest.mark.parametrize(
    ("header", "names"),
    [("machine", (1, 2, 3)), ("Kessel", ("Ost", "West")), ("post", (1.1, 1.2)), ("变压器", (101, 205, 317, 318))],
)
def test_machines_are_never_averaged_without_asking(header, names):
    table = rows(renamed(fleet(names, 100), header))
    by_file = [[row for row in table if row[header] == name] for name in names]
    for readings in (table, table + table[:30], table[70:], by_file):
        with pytest.raises(optim.InputError, match=f"looks like a list of {len(names)} machines.*`asset: {header}`"):
            optim.load(instance(readings, features=["a"]))
    assert len(optim.load(instance(table, asset=False)).record) == 100


@pytest.mark.parametrize("keys", [{}, {"asset": "line"}])
def test_machines_that_two_columns_name_are_not_averaged_either(keys):
    table = fleet(("A1", "A2", "B1", "B2"), 100)
    names = table.pop("pump")
    table |= {"line": [name[0] for name in names], "place": [f"no. {name[1]}" for name in names]}
    with pytest.raises(optim.InputError, match="'line' and 'place' together look like the names of 4 machines"):
        optim.load(instance(table, **keys))


@pytest.mark.parametrize(("header", "in_turn"), [("Machine no.", False), ("Kessel", True)])
def test_machines_that_share_no_times_get_a_warning(header, in_turn):
    table = renamed(fleet(), header)
    table["t"] = table["t"] + np.repeat(np.arange(3), 300) * (0.1 if in_turn else 300)
    assert f"add `asset: {header}`" in str(optim.load(instance(table)).record.notes)


@pytest.mark.parametrize("rows_a_time", [1, 2, 6])
def test_states_and_coarse_sensors_of_one_machine_raise_no_question(rows_a_time):
    table, rng = columns(count=1200), np.random.default_rng(0)
    table |= {"t": table["t"] // rows_a_time, "shift": np.array(["early", "late", "night"])[table["t"] // 50 % 3]}
    table |= {f"motor speed {top}": rng.integers(top, size=1200) for top in (2, 3, 6, 18, 50)}
    assert "looks like" not in str(
        optim.load(instance(table | {"machine": [7] * 1200, "pump": table["fault"]})).record.notes
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"asset": "pmp"}, "asset: there is no column 'pmp'"),
        ({"asset": "t"}, "asset: is the same column as"),
        ({"asset": True}, "asset: must be the name of a column"),
        ({"asset": " "}, "asset: "),
        ({"asset": "pump", "max_persistence": 0}, "max_persistence: must be 1 or more"),
        ({"asset": "pump"}, "has readings at 30 different times, and validation needs 40"),
    ],
)
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(optim.InputError, match=message):
        optim.load(instance(fleet(count=30), **keys))
