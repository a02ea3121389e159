import pandas as pd
import pytest

import optim
from optim.reading.vocabulary.events import Event, meaning_of
from tests.optim.api.fitting.support import read


@pytest.mark.parametrize(
    "text",
    [
        "time,event / 10,1 / 20,1 / 20,1 / 35,0",
        "time,censored / 10,0 / 20,0 / 20,0 / 35,1",
        "time,Is censored? / 10,no / 20,no / 20,no / 35,yes",
        "time,censored / 10, / 20, / 20, / 35,x",
        "time,censoring / 10,none / 20,none / 20,none / 35,right",
        "time,failed,censored / 10,1,0 / 20,1,0 / 20,1,0 / 35,0,1",
        "time,failures,suspensions / 10,1,0 / 20,2, / 35,0,1",
        "Operating hours,F/S,Qty / 10,F,1 / 20,F,2 / 35,S,1 / 50,F,0",
        "Age at failure (h),Status / 10,FAILED / 20,broken / 20,Failure / 35,Not failed",
        "n,mileage,failed / 1,10,TRUE / 2,20,TRUE / 3,20,TRUE / 4,35,FALSE",
        "type,x,note / big,10,failed / big,20,failed / small,20,failed / big,35,running",
        "cycle count,state / 10,failed / 20,failed / 20,failed / 35,in service",
        "unit,hours,downtime hours,event / a,10,3,1 / b,20,4,1 / c,20,9,1 / d,35,1,0",
        "unit,date,age,event / a,2024-01-01,10,1 / a,2024-02-01,20,1 / b,2024-03-01,20,1 / b,2024-04-01,35,0",
        "Laufzeit;Zustand / 10;Ausfall / 20;defekt / 20,0;Ausfall / 35;läuft",
        "Thời gian,Trạng thái / 10,hỏng / 20,Hỏng / 20,hỏng / 35,chưa hỏng",
        "时间,状态 / 10,故障 / 20,故障 / 20,故障 / 35,运行中",
        "lower,upper / 10,10 / 20,20 / 20,20 / 35,",
        "left,right / 10,10 / 20,20 / 20,20 / 35,inf",
    ],
)
def test_one_set_of_lives_however_it_is_laid_out(table, text):
    assert read(table(text))[:2] == ([10, 20, 20], [35])


@pytest.mark.parametrize(
    "text",
    [
        "lower,upper / ,5 / 5,9 / 7,7 / 9,",
        "lower,upper,event / 5,5,Left / 5,9,Interval / 7,7,Exact / 9,9,Right",
        "time,lower,upper,failed / ,0,5,1 / ,5,9,1 / 7,,,1 / 9,,,0",
        "time,upper,type / 5,,left-censored / 5,9,interval censored / 7,,failure / 9,,right censored",
    ],
)
def test_left_and_interval_censoring(table, text):
    assert read(table(text))[:2] == ([(0, 5), (5, 9), 7], [9])


def test_frames_rows_columns_and_bare_lists_agree():
    columns = {"hours": [10, 20, 35.0], "failed": [True, True, False]}
    frame = pd.DataFrame(columns)
    for records in (columns, frame, frame.to_dict("records")):
        assert read(records)[:2] == ([10, 20], [35])
    for ages in ([10, 20], frame.hours[:2], frame.hours.to_numpy()[:2]):
        failures, _, warnings = read(ages)
        assert failures == [10, 20]
        assert "all were taken as failures" in warnings


def test_the_user_settles_columns_and_words(table):
    path = table("hours,miles,c / 1,10,7 / 2,20,7 / 3,35,8")
    assert read(path, columns={"time": "Miles", "event": "c"}, events={7: "failure", "8": "running"})[:2] == (
        [10, 20],
        [35],
    )
    assert read(path, unit="hours")[0] == [1, 2, 3]
    assert read(table("time,event / 1,0 / 2,1"), columns={"censored": "event"})[:2] == ([1], [2])


def test_units_are_converted_column_by_column(table):
    fit = optim.fit_life(table("age (days),entry (weeks) / 14,1 / 28,0 / 70,2"), unit="weeks")
    assert (*fit.observations.lower, *fit.observations.entry) == pytest.approx([2, 4, 10, 1, 0, 2])


def test_a_unit_censored_at_zero_is_left_out_with_a_warning(table):
    assert "Row 3: a life of length 0" in read(table("time,event / 4,1 / 0,0 / 5,1"))[2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,event / 4,1 / -2,1", r"row 3, column 'time': an age cannot be negative"),
        ("time,event / 4,1 / 0,1", r"row 3, column 'time': a failure at age 0"),
        ("time,event / 4,1 / inf,1", r"row 3, column 'time': inf is outside the limits"),
        ("time,event,entry / 4,1,0 / 5,1,6", r"row 3, column 'entry': the entry is after the exit"),
        ("time,event,count / 4,1,1 / 5,1,2.5", r"row 3, column 'count': a count must be a whole number"),
        ("time,event / 4,1 / 5, / 6,0", r"row 3, column 'event': is empty"),
        ("time,status / 4,1 / 5,2", r"row 3, column 'status': cannot tell what is meant by '2'.*--event"),
        ("time,mode / 4,seal / 5,Censored", r"row 2, column 'mode': cannot tell what is meant by 'seal'"),
        ("time,c / 4,1 / 5,0", r"column 'c': may say which units failed.*--column censored='c'"),
        ("time,failed,censored / 4,1,0 / 5,1,1", r"row 3: the columns 'failed', 'censored' disagree"),
        ("hours,miles / 4,9 / 5,8", r"could be in any of the columns 'hours', 'miles'"),
        ("colour,price / red,9 / blue,8", r"no column is recognised as the time"),
        ("lower,upper / 4,9 / 5,3", r"row 3: the lower age 5 is above the upper age 3"),
        ("lower,upper,event / 4,9,right / 5,6,interval", r"row 2: is marked as not failed"),
        ("time,event / 4,interval / 5,failed", r"row 2: .* needs the columns 'lower' and 'upper'"),
        ("time,event / 4,0 / 5,0", r"records.csv: there are no failures among 2 lives"),
        ("time,event", r"no rows"),
    ],
)
def test_bad_records_are_refused_by_row_and_cause(table, text, message):
    with pytest.raises(optim.InputError, match=message):
        optim.fit_life(table(text))


@pytest.mark.parametrize(
    ("event", "labels"),
    [
        (
            Event.FAILURE,
            "Fail|BREAKDOWN|corrective maintenance|unplanned replacement|replaced after failure|uncensored",
        ),
        (Event.PREVENTIVE, "PM|preventive_replacement|Planned change|overhaul|replaced, not failed|scheduled removal"),
        (Event.INSTALLATION, "install|Installed|commissioning|new|Einbau"),
        (
            Event.RUNNING,
            "inspection|preventive inspection|no fault found|non-failure|meter reading|oil change|Survived",
        ),
        (Event.REPLACEMENT, "replaced|Renewal"),
        (Event.RETIRED, "scrapped|decommissioned|removed"),
        (Event.UNKNOWN, "failed test|repair|not running|PM cancelled|not ok|ZM01|?"),
    ],
)
def test_words_for_events(event, labels):
    assert {label: meaning_of(label) for label in labels.split("|")} == dict.fromkeys(labels.split("|"), event)


def test_grouping_by_mode_of_failure_is_said_to_shorten_the_lives():
    records = {"age": [1, 2, 3, 5], "Failure mode": ["seal", "shaft"] * 2, "site": ["north", "south"] * 2}
    assert "too short" in str(optim.fit_life(records, by="Failure mode").warnings)
    assert "too short" not in str(optim.fit_life(records, by="site").warnings)


def test_a_long_column_of_remarks_is_no_column_of_events():
    with pytest.raises(optim.InputError, match="more than 5,000 different entries"):
        optim.fit_life({"age": [1.0] * 50_001, "event": [f"job {number}" for number in range(50_001)]})
