import datetime

import numpy as np
import pytest

import optim
from tests.optim.api.fitting.support import read


def dated(text):
    """`@5` stands for the fifth day after the start of 2024."""
    start, (head, *rest) = datetime.date(2024, 1, 1), text.split("@")
    for piece in rest:
        digits = len(piece) - len(piece.lstrip("0123456789"))
        head += str(start + datetime.timedelta(int(piece[:digits]))) + piece[digits:]
    return head


@pytest.mark.parametrize(
    "text",
    [
        "installed,failed,removed / @0,@10, / @5,@25,@27 / @0,,@30 / @60,,",
        "Install date,Removal date,Reason / @0,@10,failure / @5,@25,Breakdown / @0,@30,planned / @60,,",
        "installed,failed,removed / 45292,45302, / 45297,45317, / 45292,,45322 / 45352,,",
        "install date,end date,failed / 20240101,20240111,1 / 20240106,20240126,1 / 20240101,20240131,0 / 20240301,,0",
        "start,end,failed / @0,@10,1 / @5,@25,1 / @0,@30,0 / @60,,0",
        "Date installed,Date of failure / @0,@10 / @5,@25 / @70,still running / @60,running",
        "installed,date,censored / @0,@10,no / @5,@25,no / @0,@30,yes / @60,@100,yes",
    ],
)
def test_lives_from_dates_of_installation(table, text):
    assert read(table(dated(text)), as_of=dated("@100"))[:2] == ([10, 20], [30, 40])


def test_records_end_at_as_of_or_else_at_their_latest_date(table):
    path = table(dated("installed,failed / @0,@14 / @0,@70 / @42,"))
    failures, running, warnings = read(path, unit="weeks")
    assert (failures, running) == ([2, 10], [4])
    assert "up to 2024-03-11" in warnings
    failures, running, warnings = read(path, as_of=datetime.date(2024, 1, 31))
    assert (failures, running) == ([14], [30])
    assert "Row 3: ended after --as-of" in warnings
    assert "Row 4: installed after --as-of" in warnings


def test_readings_at_installation_and_removal(table):
    assert read(table("installed km,removed km,failed / 100,350,1 / 350,400,0"))[:2] == ([250], [50])


def test_a_date_from_which_a_part_was_watched_is_late_entry(table):
    path = table(dated("installed,observed from,failed / @0,@20,@50 / @30,@20,@90"))
    assert optim.fit_life(path).observations.entry.tolist() == [20, 0]


@pytest.mark.parametrize(
    ("rows", "failures", "running", "warning"),
    [
        ("A,@0,installed / A,@30,failure / A,@70,PM / B,@10,installed / B,@60,failure", [30, 50], [30, 40, 40], ""),
        (
            "B,@60,Failed / A,@70,preventive / a,@30,failure / B,@10,install / A,@0,install",
            [30, 50],
            [30, 40, 40],
            "case",
        ),
        (
            "A,@0,installed / A,@9,inspection / A,@30,failure / A,@50,lubrication",
            [30],
            [70],
            "Rows 3, 5: taken to renew",
        ),
        ("A,@0,installed / A,@30,installed / A,@30,failure / A,@30,failure", [30], [70], "Row 5: the same"),
        ("A,@20,failure / A,@50,failure", [30], [50], "Row 2: no installation comes before this"),
        (
            "A,@0,install / A,@30,failure / A,@45,install / A,@95,failure",
            [30, 50],
            [],
            "Row 5: no installation follows",
        ),
        ("A,@0,install / A,@30,failure / A,@32,replacement / A,@82,failure", [30, 50], [18], "Row 4: the time since"),
        (
            "A,@0,install / A,@30,failure / A,@50,failure / A,@90,install",
            [20, 30],
            [10, 40],
            "Row 5: an installation with",
        ),
        (
            "A,@0,install / A,@30,failure / A,@80,replaced",
            [30],
            [20, 50],
            "Row 4: a replacement or removal with no reason",
        ),
        ("A,@0,install / A,@30,failure / A,@80,scrapped", [30], [50], ""),
        ("A,@0,install / A,@30,failure / A,@130,failure", [30], [70], "Row 4: after --as-of"),
    ],
)
def test_each_span_between_renewals_is_a_life(table, rows, failures, running, warning):
    found = read(table(dated(f"asset,date,event / {rows}")), as_of=dated("@100"))
    assert found[:2] == (failures, running)
    assert warning in found[2]


@pytest.mark.parametrize("meter", ["odometer", "km", "Meter reading (h)"])
def test_a_meter_log_ends_at_the_last_reading_of_each_asset(table, meter):
    rows = "1,0,installed / 1,300,failure / 1,450,reading / 2,100,installed / 2,900,failure"
    failures, running, warnings = read(table(f"truck,{meter},event / {rows}"))
    assert (failures, running) == ([300, 800], [150])
    assert "Row 6: no later reading" in warnings


def test_a_log_with_dates_and_a_meter_uses_the_dates_unless_asked(table):
    path = table(dated("asset,date,km,event / A,@0,50,install / A,@10,350,failure / A,@30,450,inspection"))
    failures, running, warnings = read(path)
    assert (failures, running) == ([10], [20])
    assert "--column meter='km'" in warnings
    assert read(path, unit="km")[:2] == read(path, columns={"meter": "km"})[:2] == ([300], [100])


def test_components_of_one_asset_have_lives_of_their_own(table):
    rows = "A,seal,@0,install / A,shaft,@0,install / A,seal,@10,failure / A,shaft,@60,failure / A,seal,@40,failure"
    path = table(dated(f"asset,component,date,event / {rows}"))
    fits = optim.fit_life(path, "exponential", by="component", as_of=dated("@100"))
    assert {name: fit.life["mean"] for name, fit in fits.items()} == pytest.approx({"seal": 50, "shaft": 100})
    assert "--by 'component'" in read(path)[2]


def test_a_shuffled_log_of_an_age_policy_gives_the_lives_that_made_it():
    rng, rows, ages, failed = np.random.default_rng(0), [], [], []
    for asset in range(30):
        now, event = 0.0, "installation"
        while now < 1000:
            rows.append({"machine": asset, "hour meter": now, "event": event})
            life = 100 * rng.weibull(3)
            ages.append(min(life, 110, 1000 - now))
            failed.append(ages[-1] == life)
            now, event = now + min(life, 110), "failure" if life < 110 else "preventive replacement"
    from_log = optim.fit_life([rows[index] for index in rng.permutation(len(rows))], as_of=1000)
    assert from_log.life == pytest.approx(optim.fit_life({"time": ages, "event": failed}).life)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("installed,failed / @9,@3 / @0,@4", {}, "row 2, column 'installed': ends before it was installed"),
        (
            "installed,failed / @0,@3 / @0,soon / @0,@5",
            {},
            "row 3, column 'failed': must be a date .*, not 'soon'",
        ),
        ("installed,removed,event / @0,@3,1 / @0,,1", {}, "row 3, column 'event': is marked as failed, but does not"),
        ("installed,failed / @0, / @1,", {"as_of": "2025-01-01"}, "no failures"),
        ("installed,failed / @0,@3", {"as_of": "yesterday"}, "as_of: must be a date"),
        ("installed,failed / @0,@3", {"unit": "km"}, "dates, which cannot give ages in 'km'"),
        ("time / 1 / 2", {"as_of": "2025-01-01"}, "as_of: applies to dates and logs"),
        ("asset,date / A,@0 / A,@5", {}, "only with a column of installation dates"),
        ("asset,date,event / A,@0,install / A,@5,repair", {}, "row 3, column 'event': cannot tell .* 'repair'"),
        ("asset,date,event / A,@0,install / A,,failure", {}, "row 3, column 'date': is empty"),
        ("asset,date,event / A,@0,install / ,@4,failure", {}, "row 3, column 'asset': is empty"),
        ("asset,date,event / A,@0,failure / B,@5,failure", {}, "no failures.*Rows 2, 3: no installation comes before"),
        ("asset,date,km,event / A,@0,90,install / A,@5,20,failure", {"unit": "km"}, "row 3.*below an earlier reading"),
        ("asset,date,event,make / A,@0,install,p / A,@5,failure,q", {"by": "make"}, "changes within one asset"),
        ("asset,hours,event / A,1,1 / A,5,1 / A,9,0 / B,2,1 / B,4,1 / B,8,1", {}, "it may be a meter"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(table, text, options, message):
    with pytest.raises(optim.InputError, match=message):
        optim.fit_life(table(dated(text)), **options)
