"""Starting from the present state."""

import datetime
import math
import re
from itertools import accumulate, pairwise
from operator import mul

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optim
from tests.optim.planning.machines import cycle, seal

START = datetime.date(2027, 1, 31)


def ago(days):
    return START - datetime.timedelta(days)


def stops(intervals, ages, days, costs=None):
    last = {name: ago(age) for name, age in ages.items()}
    schedule = optim.schedule(*cycle(intervals, costs=costs), start=START, until=ago(-days), last_service=last)
    return [((job.date - START).days, "".join(job.parts)) for job in schedule.jobs]


PARTS = st.lists(
    st.tuples(st.integers(1, 3), st.floats(0, 1.2), st.sampled_from([0, 1, 30, 1000])), min_size=1, max_size=5
)


@settings(max_examples=100)
@given(PARTS, st.sampled_from([(7, "days"), (3.25, "days"), (0.75, "days"), (1, "months")]))
def test_any_state_ends_up_nested_and_no_part_outstays_its_interval(parts, base):
    (shortest, unit), names = base, [f"p{n}" for n in range(len(parts))]
    days_a_unit = 31 if unit == "months" else 1
    multiples = accumulate((ratio for ratio, _, _ in parts), mul)
    intervals = {name: shortest * multiple for name, multiple in zip(names, multiples, strict=True)}
    last = {name: ago(int(part[1] * intervals[name] * days_a_unit)) for name, part in zip(names, parts, strict=True)}
    problem, plan = cycle(intervals, unit, {name: part[2] for name, part in zip(names, parts, strict=True)})
    until = ago(-math.ceil(2.2 * intervals[names[-1]] * days_a_unit))
    jobs = optim.schedule(problem, plan, start=START, until=until, last_service=last).jobs

    assert jobs[0].date >= START
    for job in jobs:
        longest = max(intervals[name] for name in job.parts)
        fresh = {name for name in names if last[name] == START and job.elapsed == 0}
        assert set(job.parts) == {name for name in names if intervals[name] <= longest} - fresh
    settled = next(job for job in jobs if names[-1] in job.parts)
    for name, interval in intervals.items():
        own = [job for job in jobs if name in job.parts]
        assert len(own) >= 2
        if unit == "days":
            times = [job.elapsed for job in own]
            assert times[0] <= max((last[name] - START).days + interval, 0)
            assert all(0 < b - a <= interval for a, b in pairwise([*times, (until - START).days + 1]))
            assert all(b - a == interval for a, b in pairwise(times) if a >= settled.elapsed)
            assert [(job.date - START).days for job in own] == list(map(math.floor, times))
            continue
        for before, after in pairwise([last[name], *(job.date for job in own)]):
            due = pd.Timestamp(before) + pd.DateOffset(months=interval)
            # The last day of a short month stands for the 29th to the 31st.
            due += pd.offsets.MonthEnd(0) if pd.Timestamp(before).is_month_end else pd.Timedelta(0)
            assert after <= max(due.date(), START)


def test_a_state_that_follows_the_plan_moves_nothing():
    found = stops({"a": 10, "b": 20, "c": 40}, {"a": 3, "b": 13, "c": 13}, 50)
    assert found == [(7, "ab"), (17, "a"), (27, "abc"), (37, "a"), (47, "ab")]


def test_a_cheap_job_comes_forward_rather_than_a_dear_one():
    intervals, ages = {"a": 100, "b": 200}, {"a": 50, "b": 52}
    assert stops(intervals, ages, 250, {"a": 10, "b": 9000}) == [(50, "a"), (148, "ab"), (248, "a")]
    assert stops(intervals, ages, 250, {"a": 9000, "b": 10}) == [(50, "ab"), (150, "a"), (250, "ab")]


def test_overdue_parts_are_done_at_the_start_and_said_to_be():
    last = [{"name": "a", "date": ago(2)}, {"name": "b", "date": ago(500)}, {"name": "c", "date": START}]
    problem, plan = cycle({"a": 10, "b": 20, "c": 10}, stop_cost=7)
    schedule = optim.schedule(problem, plan, start=START, until=ago(-10), last_service=pd.DataFrame(last))
    first, second = schedule.jobs
    assert (first.date, first.parts, first.cost, first.overdue, first.early) == (START, ("a", "b"), 27, ("b",), ("a",))
    assert (second.parts, second.overdue, second.early) == (("a", "c"), (), ())
    assert schedule.warnings == [
        "Already overdue, and so dated at the start: b.",
        "First done early, to keep the jobs nested: a.",
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("pump,2027-01-01", "last.csv: has no row for 'valve'"),
        ("pump,2027-01-01\nvalv,2027-01-01", "row 3, column 'name': the instance has nothing named 'valv'; did you"),
        ("pump,2027-01-01\nvalve,2027-01-01\npump,2026-01-01", "'pump' is given twice, first in row 2"),
        ("pump,2027-01-01\nvalve,2027-02-01", "2027-02-01 is after the start"),
        ("pump,2027-01-01\nvalve,", "row 3, column 'date': is empty"),
        ("pump,01/02/2026\nvalve,03/04/2026", "--dates dmy"),
    ],
)
def test_a_faulty_table_is_refused_at_its_row(tmp_path, rows, message):
    (path := tmp_path / "last.csv").write_text(f"name,date\n{rows}\n")
    with pytest.raises(optim.InputError, match=re.escape(message)):
        optim.schedule(*cycle({"pump": 10, "valve": 20}), start=START, until=START, last_service=path)


def test_a_plan_with_one_job_takes_one_row():
    def scheduled(last):
        return optim.schedule(seal(), {"age": 100}, start=START, until=ago(-99), last_service=last)

    assert [job.date for job in scheduled({"seal": ago(40)}).jobs] == [ago(-60)]
    assert not scheduled({"seal": ago(40)}).warnings
    assert "was taken as that of 'seal'" in scheduled({"P1": ago(40)}).warnings[0]
    with pytest.raises(optim.InputError, match="needs one row"):
        scheduled({"P1": START, "P2": START})
