"""Tables of ages in other shapes, the columns that a reading leaves out, and bad rows."""

import pytest

import optim
from tests.optim.api.fitting.support import read

COUNTED = "300,F,1 / 450,F,2 / 600,F,1 / 700,S,15 / 800,F,1 / 900,F,1 / 1000,S,22"


@pytest.mark.parametrize(
    "text",
    [
        "failures,suspensions / 300,500 / 100,700 / 200,",
        "Time to failure,Right censored / 300,500 / 100,700 / 200,",
        "No,Failures,Suspensions / 1,300,500 / 2,100,700 / 3,200,",
    ],
)
def test_two_lists_side_by_side(table, text):
    assert read(table(text))[:2] == ([100, 200, 300], [500, 700])


def test_two_lists_under_unknown_headers_are_asked_about(table):
    path = table("Qz,Zq / 300,500 / 100,700 / 200,")
    with pytest.raises(optim.InputError, match="failure_ages"):
        read(path)
    assert read(path, columns={"failure_ages": "Qz", "running_ages": "Zq"})[:2] == ([100, 200, 300], [500, 700])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("hours,inspected,failed / 10,3,1 / 20,3,2", {}),
        ("hours,Qty inspected,Qty failed / 10,3,1 / 20,3,2", {}),
        ("hours,failed,survived / 10,1,2 / 20,2,1", {"layout": "inspections"}),
    ],
)
def test_units_that_were_inspected_once(table, text, options):
    assert read(table(text), **options)[:2] == ([(0, 10), (0, 20), (0, 20)], [10, 10, 20])


def test_rows_that_follow_one_batch(table):
    periods = read(table("hours,inspected,failed / 10,7,1 / 20,6,2 / 30,4,1 / 40,2,1"))
    assert periods[:2] == ([(0, 10), (10, 20), (10, 20), (20, 30), (30, 40)], [30, 40])
    for text in (
        "failures,still running / 10,1,5 / 20,2,3 / 30,1,2 / 40,1,1",
        "cumulative failures,suspensions / 10,1,0 / 20,3,0 / 30,4,0 / 40,5,1",
    ):
        assert read(table(f"hours,{text}"))[:2] == ([10, 20, 20, 30, 40], [40])


@pytest.mark.parametrize("mark", ["*", "-1"])
@pytest.mark.parametrize("header", ["lower,upper,count", "Start,End,Freq"])
def test_open_ends(table, header, mark):
    path = table(f"{header} / {mark},10,1 / 10,20,2 / 20,{mark},1")
    assert read(path)[:2] == ([(0, 10), (10, 20), (10, 20)], [20])


@pytest.mark.parametrize("header", ["installed,failed", "Year built,Year of failure"])
def test_bare_years_give_lives_in_years(table, header):
    path = table(f"{header} / 1980,2001 / 1990,2015 / 2000,")
    assert read(path, as_of="2020")[:2] == ([21, 25], [20])
    assert optim.fit_life(path, as_of="2020").to_dict()["unit"] == "years"


def test_a_bare_year_among_dates_is_its_middle(table):
    failures, _, warnings = read(table("installed,failed / 2020-01-01,2020-01-11 / 2019,2020-07-02"))
    assert failures == pytest.approx([10, 365], abs=1)
    assert "Row 3: a bare year" in warnings


def test_a_part_that_went_in_on_the_last_day_is_in_service(table):
    assert read(table("installed,failed / 2020-01-01,2020-01-11 / 2020-01-11,"))[:2] == ([10], [0])


@pytest.mark.parametrize(
    "rows", [COUNTED, COUNTED + " / 450,F,1", COUNTED.replace("600,F,1", "600,F,0"), COUNTED.replace("F,1", "F,")]
)
def test_a_column_of_counts_is_asked_about(table, rows):
    with pytest.raises(optim.InputError, match="--column count='Qz'"):
        read(table(f"hours,status,Qz / {rows}"))


def test_a_measurement_is_not_taken_for_a_count(table):
    warnings = read(table("hours,failed,Qz / 312,1,61 / 455,1,74 / 618,0,58 / 701,1,80 / 944,0,66"))[2]
    assert "count=" not in warnings


@pytest.mark.parametrize(
    ("header", "failed", "running"),
    [
        ("Status (0=failed)", 0, 1),
        ('"Status (1 = dead, 2 = censored)"', 1, 2),
        ("Censor (1=failed)", 1, 0),
        ("censored (0=yes)", 1, 0),
        ("Qz (failed=1)", 1, 0),
        ("Not failed", 0, 1),
        ("Not failed", "no", "yes"),
        ("Not censored", 1, 0),
        ("Failed yes/no", "yes", "no"),
        ("Survival status", 1, 0),
    ],
)
def test_a_header_says_what_its_marks_mean(table, header, failed, running):
    found = read(table(f"hours,{header} / 10,{failed} / 20,{failed} / 30,{running}"))
    assert found[:2] == ([10, 20], [30])
    assert "opposite" not in found[2]


def test_a_header_that_is_used_both_ways_gives_the_opposite_fit(table):
    path = table("hours,censor / 10,0 / 20,0 / 25,1 / 30,1 / 50,1")
    opposite = optim.fit_life(path, columns={"event": "censor"})
    assert f"That would give 3 failures and a Weibull of shape {opposite.life['shape']:.3g}" in read(path)[2]
    assert "opposite" not in " ".join(opposite.warnings)


def test_an_unknown_status_is_asked_about_or_named(table):
    with pytest.raises(optim.InputError, match="sorts the rows like a status"):
        read(table("hours,Qz / 10,qa / 20,qa / 35,qa / 50,qb / 50,qb"))
    causes = "hours,Qz / 10,qa / 20,qb / 35,qc / 40, / 45,qd / 48,qe / 50, / 55,qa"
    assert "no entry may be still running. That would give 6 failures" in read(table(causes))[2]
    assert (
        "'qb' may be still running. That would give 3"
        in read(table("hours,Qz / 9,qa / 20,qa / 35,qb / 40,qa / 50,qb"))[2]
    )


@pytest.mark.parametrize(
    "column",
    [
        "Side,left,right",
        "Duty,normal,heavy",
        "Supplier,Acme,Acme India",
        "Location,Hall,Hall B",
        "Make,OEM,non-OEM",
        "Failure mode,broken,worn",
        "Qz,burst,seized",
        "Qz,Hall,Hall B",
        "Qz,X1,X1 Pro",
    ],
)
def test_a_column_that_describes_the_failed_parts_is_no_status(table, column):
    header, one, other = column.split(",")
    text = f"hours,{header} / 10,{one} / 20,{other} / 35,{other} / 50,{one}"
    assert read(table(text))[:2] == ([10, 20, 35, 50], [])


@pytest.mark.parametrize("column", ["Location,bin,in service", "Cause,rust,still running", "Qz,qa,qb qa", "Qz,qa,fine"])
def test_words_of_a_status_are_asked_about_under_any_header(table, column):
    header, one, other = column.split(",")
    with pytest.raises(optim.InputError, match=f"column '{header}'"):
        read(table(f"hours,{header} / 10,{one} / 20,{other} / 35,{other} / 50,{one}"))


def test_the_number_of_a_supplier_is_no_count(table):
    assert read(table(f"hours,status,Supplier no / {COUNTED}"))[:2] == ([300, 450, 600, 800, 900], [700, 1000])


def test_a_serial_number_for_each_new_part_leaves_one_history(table):
    log = "date,event,S/N / 2024-01-01,installed,A7 / 2024-01-11,failure,B2 / 2024-01-31,failure,C9"
    assert read(table(log), as_of="2024-02-05")[:2] == ([10, 20], [5])


def test_a_role_with_no_use_is_not_dropped_in_silence(table):
    assert (
        "given as the date"
        in read(table("hours,d / 5,2020-01-01 / 9,2020-02-01"), columns={"time": "hours", "date": "d"})[2]
    )


@pytest.mark.parametrize("row", ["NA,1", ",1", "-5,1", "0,1", "7,?", "7,", "7,1,extra"])
def test_a_bad_row_is_refused_or_left_out_and_named(table, row):
    path = table(f"hours,failed / 10,1 / 20,1 / {row} / 30,0 / 40,1")
    with pytest.raises(optim.InputError, match="row 4"):
        read(path)
    failures, running, warnings = read(path, skip_bad_rows=True)
    assert (failures, running) == ([10, 20, 40], [30])
    assert "row 4" in warnings or "header: 4" in warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hours / 10 / 20 / 30 / 35 / 40+ / 50+", "marks the units still running"),
        ("hours,failed / 10,1 / 20,ZM01 / 30,ZM01 / 35,1 / 40,0", "cannot tell what is meant"),
        ("hours,failed / 10,1 / -2,1 / -3,1 / -4,0", "Too many rows are bad"),
    ],
)
def test_rows_that_would_bend_the_fit_are_not_skipped(table, text, message):
    with pytest.raises(optim.InputError, match=message):
        read(table(text), skip_bad_rows=True)


def test_two_dates_under_unknown_headers_may_be_a_life(table):
    rows = "a,2020-01-01,2020-04-10,failure / a,2020-04-10,2020-10-27,failure / a,2020-10-27,2021-03-26,planned"
    with pytest.raises(optim.InputError, match="--column installed='Qz' and --column removed='Zq'"):
        read(table(f"asset,Qz,Zq,event / {rows}"))
    assert "--column removed='Zq'. That would give 2 failures" in read(table(f"asset,date,Zq,event / {rows}"))[2]
