import itertools
import json

import numpy as np
import pytest

import optim
from formulations.sensor_alarm.caveats import caveats
from tests.formulations.sensor_alarm.records import columns, fleet, instance
from tests.formulations.sensor_alarm.test_validation import with_faults

COSTS = {"false_alarm": 0.1, "missed": 0.2, "call_out": 3, "missed_fault": 7}


def walk(problem, table, predictions, threshold, persistence):
    """Goes through the readings one at a time, with the faults taken from the table itself."""
    record, labels = problem.record, dict(zip(zip(table["pump"], table["t"], strict=True), table["fault"], strict=True))
    first_alarms, call_outs, cost, last, streak, was_false = {}, 0, 0, None, 0, False
    for row, block, chance in zip(predictions.rows, predictions.blocks, predictions.probabilities, strict=True):
        pump, time = record.assets[record.owners[row]], int(record.times[row])
        if last != (pump, block):
            last, streak, was_false = (pump, block), 0, False
        streak = streak + 1 if chance >= threshold else 0
        on = streak >= persistence or threshold == 0
        start = next((t for t in range(time, time + int(record.lead) + 1) if labels.get((pump, t))), None)
        while start is not None and labels.get((pump, start - 1)):
            start -= 1
        if start is not None:
            first_alarms.setdefault((pump, start), []).extend([time] if on else [])
        false = on and start is None
        call_outs, was_false = call_outs + (false and not was_false), false
        cost += COSTS["false_alarm"] * false + COSTS["missed"] * (start is not None and not on)
    caught = sum(map(bool, first_alarms.values()))
    cost += COSTS["call_out"] * call_outs + COSTS["missed_fault"] * (len(first_alarms) - caught)
    return len(first_alarms), caught, call_outs, cost / len(predictions.rows)


def test_faults_call_outs_and_cost_are_those_of_a_walk_through_the_readings():
    table = fleet()
    problem = optim.load(instance(table, asset="pump", lead=2, costs=COSTS))
    for threshold, persistence in itertools.product((0, 0.2, 0.6, 1), (1, 2, 3, 7)):
        result = optim.evaluate(problem, {"threshold": threshold, "persistence": persistence})
        count, caught, call_outs, cost = walk(problem, table, problem.validation.report, threshold, persistence)
        faults = result.details["faults"]
        assert (faults["count"], faults["caught"], faults["false_alarms"]) == (count, caught, call_outs)
        assert faults["caught_share"] == caught / count
        assert faults["false_alarms_per_time"] == pytest.approx(call_outs / len(problem.validation.report.rows))
        assert result.objective == pytest.approx(cost)


def test_the_search_finds_the_best_threshold_and_persistence_together():
    table = fleet(count=150)
    problem = optim.load(instance(table, asset="pump", costs=COSTS, max_persistence=3))
    decision, search = optim.solve(problem).decision, problem.validation.search
    rules = itertools.product(np.linspace(0, 1, 26), (1, 2, 3))
    assert walk(problem, table, search, **decision)[3] <= min(walk(problem, table, search, *r)[3] for r in rules) + 1e-9


def test_persistence_rides_out_spikes_that_no_threshold_can():
    time = np.arange(2000)
    fault = (time % 50 >= 20) & (time % 50 < 30)
    level = 5 * (fault | (time % 50 == 5) | (time % 50 == 40)) + np.random.default_rng(0).random(2000)
    keys = instance({"t": time, "level": level, "fault": fault.astype(int)}, costs=COSTS | {"false_alarm": 1})
    plain, patient = optim.solve(keys), optim.solve(keys | {"max_persistence": 5})
    assert list(plain.decision) == ["threshold"]
    assert patient.decision["persistence"] == 2
    assert patient.objective < plain.objective / 5
    faults = patient.details["faults"]
    assert (faults["caught_share"], faults["false_alarms"], faults["median_warning_time"]) == (1, 0, -1)


def test_warning_times_are_in_the_instances_unit_and_lead_the_answer(cli, tmp_path):
    step = np.arange(2000) % 50
    times = (np.datetime64("2025-01-01T00:00") + 30 * np.arange(2000)).astype(str)
    level = 5 * ((step >= 17) & (step < 25)) + np.random.default_rng(0).random(2000)
    keys = instance({"t": times, "level": level, "fault": (step // 5 == 4).astype(int)}, lead="90 minutes")
    in_days, in_hours = (optim.solve(keys | {"units": {"time": unit}}).details["faults"] for unit in ("", "hours"))
    assert (in_hours["median_warning_time"], in_hours["time_unit"]) == (1.5, "hours")
    assert (in_days["median_warning_time"], in_days["time_unit"]) == (1.5 / 24, "days")
    (tmp_path / "a.json").write_text(json.dumps(keys))
    headline = cli("solve", tmp_path / "a.json").out.splitlines()[0]
    assert "caught 20 of 20 faults, with the median alarm 90 minutes before the fault began" in headline


def test_the_new_keys_change_the_hash_only_when_they_are_on():
    keys = instance(columns(count=200))
    off = keys | {"asset": False, "max_persistence": 1, "costs": keys["costs"] | {"call_out": 0, "missed_fault": 0}}
    on = [
        keys | {"max_persistence": 2},
        *(keys | {"costs": keys["costs"] | {k: 1}} for k in ("call_out", "missed_fault")),
    ]
    assert optim.load(off).sha256 == optim.load(keys).sha256
    assert len({optim.load(each).sha256 for each in (keys, *on)}) == 4


def test_an_alarm_that_is_cheap_because_it_never_stops_is_pointed_out():
    costs = {"false_alarm": 0, "missed": 0, "call_out": 1, "missed_fault": 50}
    assert "one that stays on" in str(optim.solve(instance(columns(signal=False), costs=costs)).warnings)


def test_faults_that_are_merely_near_each_other_are_not_said_to_continue():
    keys = with_faults(*((start, start + 10) for start in range(15, 1000, 25)))
    for row in keys["readings"]:
        row["age"] = row["t"]  # which makes the gap longer than the pauses
    result = optim.solve(keys)
    assert result.details["gap"] > 15
    assert "continue a fault" not in str(result.warnings)


@pytest.mark.parametrize(
    ("column", "gives_away"),
    [
        (lambda fault, noise: fault, True),
        (lambda fault, noise: 1 - np.roll(fault, 1), True),
        (lambda fault, noise: fault * np.where(noise > 0, 17, 42), True),
        (lambda fault, noise: fault * np.abs(noise), True),
        (lambda fault, noise: np.where(fault, noise, np.nan), True),
        (lambda fault, noise: fault + noise / 1000, True),
        (lambda fault, noise: np.abs(noise) * (2 * fault - 1), True),
        (lambda fault, noise: fault * (np.arange(1000) < 300), True),
        (lambda fault, noise: noise > 2.5 - 2 * fault, False),
        (lambda fault, noise: 8 * fault + noise, False),
        (lambda fault, noise: np.round(3 * fault + noise), False),
        (lambda fault, noise: noise > 0, False),
        (lambda fault, noise: 0 * noise, False),
    ],
)
@pytest.mark.parametrize("lead", [0, 10])
def test_a_column_that_gives_the_label_away_is_named_and_a_good_sensor_is_not(column, gives_away, lead):
    fault, rng = (np.arange(1000) % 100 // 20 == 2).astype(int), np.random.default_rng(0)
    table = {"t": np.arange(1000), "a": rng.normal(size=1000), "x": 1.0 * column(fault, rng.normal(size=1000))}
    problem = optim.load(instance(table | {"fault": fault}, lead=lead))
    assert ("given away by 'x'" in str(list(caveats(problem.record, problem.split)))) == gives_away
