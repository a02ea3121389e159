"""Records in which lives follow one another: cumulative ages, cycles, and logs with their options."""

import math

import numpy as np
import pytest

import optim
from optim.reading.instances.references import resolve_fits
from tests.optim.api.fitting.support import read
from tests.optim.api.fitting.test_dates_and_logs import dated

ENGINES = [("a", 10, 1), ("a", 35, 1), ("a", 70, 1), ("a", 90, 0), ("b", 20, 1), ("b", 60, 1), ("b", 95, 0)]
ENGINES += [("c", 15, 1), ("c", 45, 1), ("c", 50, 1), ("c", 80, 0), ("d", 55, 1), ("d", 85, 1), ("d", 99, 0)]
GAPS = ([5, 10, 15, 20, 25, 30, 30, 35, 40, 55], [14, 20, 30, 35])
REPLACEMENTS = "when,crane,what / @0,K1,rope / @0,K1,hook / @10,K1,rope / @30,K1,hook / @40,K1,rope / @5,K2,rope"


def lines(header, rows):
    return " / ".join([header, *(",".join(map(str, row)) for row in rows)])


def worded(failure, end):
    return [(asset, age, failure if failed else end) for asset, age, failed in ENGINES]


def plant(shape, scales, installed=True):
    """An invented log of six assets, and the failures' ages for each part."""
    rng, rows, ages = np.random.default_rng(3), [], {part: [] for part in scales}
    for asset in range(6):
        for part, scale in scales.items():
            gaps = (rng.weibull(shape, 1500 // scale) * scale).astype(int) + 1
            days = np.cumsum([rng.integers(60), *gaps]).tolist()
            first = "installed" if installed else "preventive"
            rows += [(day, f"K{asset}", part, "failure" if index else first) for index, day in enumerate(days)]
            ages[part] += gaps.tolist()
    return [(f"@{day}", *rest) for day, *rest in sorted(rows)], ages


@pytest.mark.parametrize(
    "text",
    [
        lines("engine,days,event", ENGINES),
        lines("engine,days,event", [ENGINES[0], *ENGINES]),
        lines("Qz,days,event", ENGINES[::-1]),
        lines("engine,days,event", sorted(ENGINES, key=lambda row: row[1])),
        lines("engine,days,event", worded("replacement", "end")),
        lines("engine,days,event", worded("failure", "finito")),
        lines("engine,days,count,event", [(*row, "failure" if row[2] else "end") for row in ENGINES]),
        lines("engine,days,event", [(row[0] * (i in (0, 4, 7, 11)), *row[1:]) for i, row in enumerate(ENGINES)]),
    ],
)
def test_cumulative_ages_are_asked_about_and_then_give_their_gaps(table, text):
    with pytest.raises(optim.InputError, match="--layout cumulative"):
        read(table(text))
    assert read(table(text), layout="cumulative")[:2] == GAPS


@pytest.mark.parametrize(
    "text",
    [
        lines("Qz,hours", [row[:2] for row in ENGINES if row[2]]),
        "cumulative hours / 10 / 35 / 70 / 82 / 130 / 141",
        lines("Qz,hours,failed", [("x", age**2, int(age < 14)) for age in range(1, 15)]),
    ],
)
def test_ages_that_may_run_on_get_the_fit_of_the_other_reading(table, text):
    assert "--layout cumulative. That would give" in read(table(text))[2]


def test_minimal_repair_gives_the_closed_form_of_crow(table):
    ages = [3, 40, 61, 61, 80, 93]
    path = table(lines("unit,hours,event", [*((1, age, "failure") for age in ages), (1, 100, "end")]))
    life = optim.fit_life(path, layout="cumulative", repair="minimal").life
    shape = len(ages) / sum(math.log(100 / age) for age in ages)
    assert (life["shape"], life["scale"]) == pytest.approx((shape, 100 / len(ages) ** (1 / shape)), rel=1e-5)


def test_minimal_repair_needs_histories(table):
    with pytest.raises(optim.InputError, match="needs the history of each asset"):
        read(table("hours,failed / 5,1 / 3,1 / 9,0"), repair="minimal")


@pytest.mark.parametrize("jitter", [0, 2])
def test_a_row_for_each_cycle(table, jitter):
    lasts = [8, 12, 9]
    rows = [(unit, 10 * n - jitter * (n % 2)) for unit, last in enumerate(lasts) for n in range(1, last + 1)]
    path = table(lines("Qz,hours", rows))
    with pytest.raises(optim.InputError, match="--layout cycles"):
        read(path)
    assert read(path, layout="cycles")[:2] == ([80, 90 - jitter, 120], [])


def test_a_row_for_each_day_with_a_status(table):
    rows = [
        (f"@{n}", unit, int(n == last and unit != "c"))
        for unit, last in zip("abc", (4, 6, 5), strict=False)
        for n in range(last + 1)
    ]
    path = table(dated(lines("date,serial,failure", rows)))
    with pytest.raises(optim.InputError, match="--layout cycles"):
        read(path)
    assert read(path, layout="cycles")[:2] == ([4, 6], [5])


@pytest.mark.parametrize(
    "failures",
    [
        "day,unit,failure / @10 14:30,k1,ROPE / @25,K2,rope",
        "closed,Qz,Zq,reported / @13,K1,rope,@10 / @29,K2,rope,@25",
    ],
)
@pytest.mark.parametrize("status", [False, True])
def test_a_second_table_says_which_replacements_were_failures(table, failures, status):
    text = REPLACEMENTS.replace("what", "what,status").replace("rope", "rope,OK").replace("hook", "hook,OK")
    log, second = table(dated(text if status else REPLACEMENTS)), table(dated(failures), "failures.csv")
    failed, running, warnings = read(log, failures=second, as_of=dated("@50"))
    assert (failed, running) == ([10, 20], [10, 20, 25, 30, 30])
    assert "Row 3: no replacement in the log matches" in warnings


def test_the_command_and_an_instance_take_the_same_options(table, cli):
    log = table(dated(REPLACEMENTS + " / soon,K2,rope"))
    second = table(dated("day,crane,what / @10,K1,rope / @25,K2,rope"), "failures.csv")
    since, as_of = dated("@8"), dated("@50")
    flags = ["--failures", second, "--since", since, "--as-of", as_of, "--by", "what", "--skip-bad-rows"]
    answer = cli("fit", "life", log, "--dist", "exponential", *flags, "--json").json
    keys = {"failures": second.name, "since": since, "as_of": as_of, "by": "what", "skip_bad_rows": True}
    data, _ = resolve_fits({"life": {"fit": log.name, "dist": "exponential", "group": "rope", **keys}}, log.parent)
    # Two ropes were watched for 42 days each, and two failed.
    assert [answer["groups"]["rope"]["life"]["mean"], data["life"]["mean"]] == pytest.approx([42, 42])


def test_a_life_in_progress_enters_when_recording_began(table):
    path = table(dated("asset,date,event / a,@0,installed / a,@10,failure / a,@50,failure / b,@30,installed"))
    seen = optim.fit_life(path, "exponential", since=dated("@20"), as_of=dated("@60")).observations
    assert sorted(zip(seen.entry, seen.lower, strict=True)) == [(0, 10), (0, 30), (10, 40)]


def test_failures_that_begin_late_suggest_since(table):
    rows, _ = plant(2, {"seal": 100})
    late = [(day, asset, "preventive" if int(day[1:]) < 600 else event) for day, asset, _, event in rows]
    assert "--since" in read(table(dated(lines("date,asset,event", late))))[2]
    assert "--since" not in read(table(dated(lines("date,asset,part,event", rows))))[2]


@pytest.mark.parametrize(
    "header", ["date,Qz,part,event", "date,asset,Qz,event", "date,asset,type,event", "date,Qz,Zq,event"]
)
def test_installations_show_which_columns_name_assets_and_parts(table, header):
    rows, ages = plant(3, {"seal": 150, "belt": 300})
    numbered = [(number, *row) for number, row in enumerate(rows)]
    assert read(table(dated(lines(f"id,{header}", numbered))))[0] == sorted(ages["seal"] + ages["belt"])


def test_a_column_of_parts_is_asked_about_and_by_separates_them(table):
    rows, ages = plant(3, {"seal": 150, "belt": 300}, installed=False)
    path = table(dated(lines("date,asset,Qz,event", rows)))
    with pytest.raises(optim.InputError, match="--column component='Qz'"):
        read(path)
    for part, fit in optim.fit_life(path, "exponential", by="Qz").items():
        assert sorted(fit.observations.lower[fit.observations.is_failure]) == sorted(ages[part])


@pytest.mark.parametrize(("header", "doubted"), [("Qz", True), ("technician", False)])
def test_parts_that_fail_at_random_are_doubted(table, header, doubted):
    rows, _ = plant(1, {"seal": 150, "belt": 200}, installed=False)
    assert (f"component='{header}'" in read(table(dated(lines(f"date,asset,{header},event", rows))))[2]) == doubted


def test_a_mistyped_year_is_pointed_out(table):
    rows, _ = plant(3, {"seal": 300})
    text = dated(lines("date,asset,part,event", rows))
    assert "check its year" not in read(table(text))[2]
    assert "Row 38: the date is far from all" in read(table(text + " / 2205-01-01,K1,seal,inspection"))[2]


def test_codes_are_listed_with_their_column_and_counts(table):
    path = table(dated("start date,asset,PMType / @0,a,ZM02 / @10,a,ZM01 / @30,a,ZM01 / @35,a,ZM01"))
    with pytest.raises(optim.InputError, match=r"'PMType' has 'ZM01' \(3 rows\), 'ZM02' \(1 row\)"):
        read(path)
    assert read(path, events={"ZM01": "failure", "ZM02": "preventive"})[0] == [5, 10, 20]


def test_the_public_log_with_its_table_of_failures(public_data):
    logs = public_data / "logs"
    options = {"failures": logs / "PdM_failures.csv", "by": "comp", "as_of": "2021-01-02"}
    fits = optim.fit_life(logs / "PdM_maint.csv", since="2020-01-01", **options)
    expected = {
        "comp1": (1.72561, 144.297, 192),
        "comp2": (1.61929, 119.103, 259),
        "comp3": (1.90387, 173.837, 131),
        "comp4": (1.93654, 148.739, 179),
    }
    for part, values in expected.items():
        assert (fits[part].life["shape"], fits[part].life["scale"], fits[part].failed) == pytest.approx(values, 1e-4)


@pytest.mark.parametrize(("name", "expected"), [("valveseat", (1.39958, 553.643)), ("grampus", (1.13507, 0.461278))])
def test_public_repairs_under_minimal_repair(public_data, name, expected):
    life = optim.fit_life(public_data / "logs" / f"{name}.csv", repair="minimal").life
    assert (life["shape"], life["scale"]) == pytest.approx(expected, 1e-4)


@pytest.mark.parametrize(
    ("name", "question"),
    [
        *((name, "--layout cumulative") for name in ("valveseat", "grampus", "cylinder")),
        ("excavators", "'PMType' has 'PM01'"),
        ("PdM_maint", "--failures"),
        ("PdM_failures", "cannot tell what is meant"),
    ],
)
def test_public_logs_are_asked_about(public_data, name, question):
    with pytest.raises(optim.InputError, match=question):
        optim.fit_life(public_data / "logs" / f"{name}.csv")


def test_numbers_match_however_the_two_tables_write_them(table):
    log = table(dated("date,machine / @0,007 / @10,007 / @0,012 / @30,012"))
    second = table("date,machine / 45302,7.0 / 45322,12.0", "failures.csv")
    assert read(log, failures=second)[:2] == ([10, 30], [20])
