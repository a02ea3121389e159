import csv
import json
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import optim
from formulations.reliability.life_field import parse_life
from optim.api.fitting.summaries import summarise_fit
from optim.reading.documents.document import parse_value

EARLY = "Age [h],event,count / 1,F,1 / 2,F,1 / 3,F,1 / 4,F,1 / 5,F,1 / 6,S,100"


def test_the_json_has_a_life_to_paste(cli, table, tmp_path):
    found = cli("fit", "life", table(EARLY), "--json", "--column", "time=Age [h]", "--out", tmp_path / "fit.json").json
    assert found["life"] == pytest.approx({"dist": "weibull", "shape": 1.2155449, "scale": 71.83222})
    assert (found["failed"], found["censored"], found["unit"]) == (5, 100, "hours")
    assert found["intervals"]["shape"][0] < 1.2155 < found["intervals"]["shape"][1]
    assert json.loads((tmp_path / "fit.json").read_text()) == found


def test_the_text_has_a_life_to_paste_and_says_what_is_not_known(cli, table):
    text = cli("fit", "life", table(EARLY)).out
    assert parse_life(parse_value(text.split("instance: life: ")[1].splitlines()[0])).scale == 71.8322
    assert "the shape could be 1" in text
    assert "Warning: The fit rests on only 5 failures" in text


def test_best_finds_the_distribution_that_made_the_lives():
    fit = optim.fit_life(np.random.default_rng(0).lognormal(3, 1, 300), "best")
    ranking = fit.to_dict()["ranking"]
    assert fit.life["dist"] == ranking[0]["life"]["dist"] == "lognormal"
    assert [row["aicc"] for row in ranking] == sorted(row["aicc"] for row in ranking)
    assert pickle.loads(pickle.dumps(fit)).to_dict() == fit.to_dict()


def test_groups_are_fitted_apart(cli, table):
    path = table("time,event,site / 1,1,a / 3,1,a / 10,1,b / 30,1,b / 7,0,c")
    found = cli("fit", "life", path, "--by", "site", "--json").json
    assert found["groups"]["b"]["life"]["scale"] == pytest.approx(10 * found["groups"]["a"]["life"]["scale"])
    assert "no failures" in found["refused"]["c"]
    text = cli("fit", "life", path, "--by", "site").out
    assert "2 groups by site; 1 could not be fitted" in text
    assert "separate the failures from the units still running" in text


def test_wear(cli, table):
    path = table("hours,wear / 0,0 / 1,1 / 2,3")
    assert "{drift: 1.5, volatility: 0.5}" in cli("fit", "wear", path).out
    assert cli("fit", "wear", path, "--json").json["increments"] == 2


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--column", "time"], "--column: expected ROLE=HEADER"),
        (["--column", "tiem=event"], "did you mean 'time'"),
        (["--column", "time=hours"], "has no column 'hours'"),
        (["--event", "F=broke"], "unknown meaning 'broke'"),
        (["--dist", "lognorm"], "did you mean 'lognormal'"),
        (["--by", "Age"], "no group can be fitted"),
    ],
)
def test_bad_flags(cli, table, flags, message):
    outcome = cli("fit", "life", table(EARLY), *flags)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_public_lives(cli, public_data):
    for row in csv.DictReader((public_data / "life" / "expected.csv").read_text().splitlines()):
        found = cli("fit", "life", public_data / "life" / row.pop("file"), "--json").json
        expected = {key: float(value) for key, value in row.items()}
        assert {key: (found | found["life"])[key] for key in row} == pytest.approx(expected, rel=1e-6)
    ignoring_entry = optim.fit_life(public_data / "life" / "power_transformer.csv", columns={"entry": None})
    assert ignoring_entry.life["shape"] == pytest.approx(4.119, abs=5e-4)


def test_public_wear(public_data):
    fit = optim.fit_wear(public_data / "wear" / "gaaslaser.csv")
    assert (fit.drift, fit.volatility) == pytest.approx((0.002037906667, 0.01265967196))
    assert "units differ" in fit.warnings[0]


NUMBERS = st.sampled_from([0, 1, 2, 3, 7.5, 40, 1e-30, 1e30, 1 + 1e-12, None])
DAYS = st.sampled_from(["2024-01-01", "2024-03-01", "2025-01-01", "1900-01-01", None])
CELLS = {
    **dict.fromkeys(["time", "entry", "lower", "upper", "count", "meter", "wear"], NUMBERS),
    **dict.fromkeys(["date", "installed", "failed", "removed"], DAYS),
    **dict.fromkeys(["asset", "component"], st.sampled_from("ab")),
    **dict.fromkeys(["censored", "replaced"], st.sampled_from([0, 0, 1])),
    "event": st.sampled_from(["failure", "failure", "PM", "installed", "replaced", "sold", "running"]),
}
LAYOUTS = (
    "time event|time censored entry count|lower upper|asset date event|meter event component|"
    "installed failed removed|time wear replaced"
)


@st.composite
def odd_tables(draw):
    names = {
        *draw(st.sampled_from(LAYOUTS.split("|"))).split(),
        *draw(st.sets(st.sampled_from(list(CELLS)), max_size=1)),
    }
    return draw(st.lists(st.fixed_dictionaries({name: CELLS[name] for name in sorted(names)}), min_size=1, max_size=8))


@given(odd_tables(), st.sampled_from(["weibull", "lognormal", "gamma", "exponential", "normal"]))
def test_any_table_ends_in_a_fit_or_an_input_error(rows, dist):
    try:
        fit = optim.fit_wear(rows) if "wear" in rows[0] else optim.fit_life(rows, dist)
    except optim.InputError as error:
        assert error.cause
    else:
        assert json.dumps(fit.to_dict(), allow_nan=False)
        assert summarise_fit(fit).headline
