"""A job's date is the day on which it falls due."""

import datetime
import re

import pandas as pd
import pytest

import optim
from tests.optim.planning.machines import cycle, dates

START = datetime.date(2027, 1, 1)


def offsets(interval, unit, days, **keys):
    found = dates(interval, unit, START, START + datetime.timedelta(days), **keys)
    return [(datetime.date.fromisoformat(date) - START).days for date in found]


@pytest.mark.parametrize(
    ("interval", "unit", "usage", "numerator", "denominator"),
    [
        (10.7, "days", None, 107, 10),
        (0.3, "km", 0.1, 3, 1),  # 0.3/0.1 is 2.9999999999999996 in floating point
        (100 / 3, "Days", None, 100, 3),
        (1.1, "weeks", None, 77, 10),
        (31_000, "km", 450, 620, 9),
        (0.7e-6, "cycles", 0.1e-6, 7, 1),
    ],
)
def test_dates_round_down_and_never_drift(interval, unit, usage, numerator, denominator):
    days = 1000 * numerator // denominator
    assert offsets(interval, unit, days, usage_per_day=usage) == [k * numerator // denominator for k in range(1, 1001)]


def test_an_interval_just_short_of_a_day_is_not_rounded_up():
    assert offsets(9.9999999999, "days", 20) == [9, 19]


@pytest.mark.parametrize(("interval", "unit", "months"), [(1, "months", 1), (0.25, "years", 3), (1, "năm", 12)])
@pytest.mark.parametrize("start", ["2027-01-31", "2028-02-29", "2027-06-15"])
def test_months_and_years_follow_the_calendar(interval, unit, months, start):
    expected = [str((pd.Timestamp(start) + pd.DateOffset(months=months * k)).date()) for k in range(1, 81)]
    assert dates(interval, unit, start, expected[-1]) == expected


def test_part_of_a_month_is_measured_in_that_month():
    assert dates(0.5, "months", "2027-01-01", "2027-03-01") == ["2027-01-16", "2027-02-01", "2027-02-15", "2027-03-01"]


def test_months_count_from_the_last_service():
    found = dates(1, "months", "2027-02-15", "2027-04-30", last_service={"a": "2027-01-31"})
    assert found == ["2027-02-28", "2027-03-31", "2027-04-30"]


def test_an_interval_past_the_end_of_the_calendar_has_no_jobs():
    assert dates(1e12, "years", "2027-01-01", "9998-12-31") == []


def test_intervals_under_a_day_give_several_jobs_a_day():
    schedule = optim.schedule(*cycle({"a": 8}, "hours"), start=START, until="2027-01-02", usage_per_day=24)
    assert [job.date.day for job in schedule.jobs] == [1, 1, 2, 2, 2]
    assert len({job.uid for job in schedule.jobs}) == 5
    assert "shorter than a day" in schedule.warnings[0]


@pytest.mark.parametrize("unit", ["hours", "km", "operating days", "10 days", ""])
def test_other_units_need_a_usage(unit):
    with pytest.raises(optim.InputError, match="--usage-per-day"):
        dates(10, unit, START, START)


def test_a_usage_of_calendar_units_is_used_with_a_warning():
    schedule = optim.schedule(*cycle({"a": 5}), start=START, until="2027-01-11", usage_per_day=0.5)
    assert [job.date.day for job in schedule.jobs] == [11]
    assert "taken as usage" in schedule.warnings[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"start": "03/04/2027"}, "the day or the month may come first"),
        ({"start": "2027-02-30"}, "start: must be a date"),
        ({"start": None}, "start: must be a date"),
        ({"start": pd.NaT}, "start: must be a date"),
        ({"until": "2026-12-31"}, "is before the start"),
        ({"until": "9999-12-31"}, "1901 to 9998"),
        ({"usage_per_day": 0}, "greater than 0"),
        ({"usage_per_day": float("nan")}, "usage_per_day"),
        ({"usage_per_day": 1e12}, "more than the limit of 20,000"),
    ],
)
def test_bad_arguments_are_named(keys, message):
    with pytest.raises(optim.InputError, match=re.escape(message)):
        optim.schedule(*cycle({"a": 10}), **{"start": START, "until": "2030-01-01"} | keys)


def test_too_many_parts_in_all_are_refused():
    with pytest.raises(optim.InputError, match="renewals of parts"):
        optim.schedule(*cycle({f"p{n}": 1 for n in range(300)}), start=START, until="2050-01-01")
