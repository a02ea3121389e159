"""What a fit's options print, and what plans say when the records contradict their fitted life."""

import numpy as np
import pandas as pd
import pytest

import optim
from benchmarks.life_designs import mixed
from optim.kinds.summary import summarise
from optim.reports.results import page_of_result

TWO = mixed(0.25, (1, 150), (6, 1900))
AGES = TWO.sample(np.random.default_rng(0), 300).round(2)
DOUBTED = {"fit": pd.DataFrame({"hours": AGES, "failed": 1})}
SOUND = {"fit": pd.DataFrame({"hours": 1500 * np.random.default_rng(0).weibull(3, 300), "failed": 1})}
COSTS = {"preventive_cost": 400, "failure_cost": 3000}


def replacement(life, **keys):
    return {"kind": "age-replacement", "life": life, "costs": {"preventive": 400, "failure": 3000}, **keys}


def kinds(life):
    scores = {"severity": 5, "occurrence": 5, "detection": 5, "alpha": 0, "failures": 3}
    short = {"dist": "weibull", "shape": 2, "scale": 200}
    return {
        "risk-schedule": {
            "exposure": 900,
            "reliability": 0.9,
            "components": [{"name": "a", "life": life} | scores | COSTS],
        },
        "service-interval": {
            "horizon": 800,
            "repair_time": 5,
            "levels": [{"name": "a", "service_time": 4, "sudden_rate": 1e-6, "wear": life}],
        },
        "fleet": {
            "horizon": 20,
            "period": 200,
            "parts": [{"name": "a", "life": life} | COSTS],
            "assets": [{"name": "x"}],
        },
        "delay-time": {
            "stages": {"normal": short, "minor": short, "severe": life},
            "costs": {"inspection": 5, "minor": 50, "severe": 200, "failure": 3000},
        },
    }


PLANS = {
    "risk-schedule": {"intervals": {"a": 300}},
    "service-interval": {"intervals": {"a": 200}},
    "fleet": {"renewals": {"x": {"a": [2, 4, 6, 8, 10, 12, 14, 16, 18]}}},
    "delay-time": {"interval": 300, "threshold": 2},
}


def own_cost(age):
    return np.where(age > AGES, 3000, 400).sum() / np.minimum(AGES, age).sum()


def test_a_plan_repeats_the_doubt_beside_its_cost_and_gives_both_prices():
    problem = optim.load(replacement(DOUBTED))
    result = optim.solve(problem)
    cost, doubt = summarise(problem, result).facts[:2]
    assert "proved optimal by exact for this fitted life" in cost
    assert "reject the Weibull" in doubt
    assert "`dist: mixture`" in doubt
    own, least = own_cost(result.decision["age"]), min(map(own_cost, AGES))
    assert result.details["by_records"]["objective"] == pytest.approx(own)
    assert result.details["by_records"]["best_objective"] == pytest.approx(least)
    assert f"costs {own:.4g}, and by the fitted life {result.objective:.4g}" in result.warnings[-1]
    assert f"{own / least - 1:.0%} more" in result.warnings[-1]


def test_the_doubt_survives_saving_the_problem_and_is_no_part_of_its_hash():
    problem = optim.load(replacement(DOUBTED))
    assert "reject" in optim.solve(optim.load(problem.to_dict())).warnings[0]
    assert optim.load(replacement(problem.life.to_dict())).sha256 == problem.sha256


def test_a_sound_fit_gives_a_quiet_plan():
    assert not optim.solve(replacement(SOUND)).warnings
    assert not optim.solve(replacement(DOUBTED | {"dist": "mixture"})).warnings


@pytest.mark.parametrize("kind", PLANS)
def test_every_kind_prices_its_plan_by_the_records_nearly_as_the_true_life_does(kind):
    many = {"fit": pd.DataFrame({"hours": TWO.sample(np.random.default_rng(1), 20_000), "failed": 1})}
    result, true = (optim.evaluate({"kind": kind, **kinds(life)[kind]}, PLANS[kind]) for life in (many, TWO))
    assert result.details["by_records"]["objective"] == pytest.approx(true.objective, rel=0.04)
    assert "reject the Weibull" in result.warnings[0]
    assert any(text.startswith("By the records' own survival curve this plan") for text in result.warnings)


def test_a_repair_cycle_says_that_the_records_allow_less():
    result = optim.solve({"kind": "repair-cycle", "parts": [{"name": "a", "cost": 1, "life": DOUBTED}]})
    assert "By the records' own survival curve this plan breaks a constraint" in result.warnings[-1]


@pytest.mark.parametrize("fitted", ["renewal", "minimal"])
@pytest.mark.parametrize("planned", ["renewal", "minimal"])
def test_a_plan_and_its_fit_must_agree_on_repair(fitted, planned):
    ages = np.random.default_rng(0).weibull(2, (5, 4)).cumsum(axis=1).ravel()
    records = {"asset": np.repeat(list("abcde"), 4), "hours": ages, "event": ["failure"] * 20}
    life = {"fit": pd.DataFrame(records), "layout": "cumulative", "repair": fitted}
    warnings = optim.solve(replacement(life, repair=planned)).warnings
    assert any("as well." in text for text in warnings) == (fitted != planned)


def test_the_command_gives_the_reliability_at_each_age(cli, table):
    path = table("hours / 410 / 620 / 700 / 950 / 1000")
    wide, narrow = (cli("fit", "life", path, "--at", 300, "--confidence", c, "--json").json for c in (0.99, 0.6))
    assert wide["at"][0]["reliability"] == pytest.approx(
        np.exp(-((300 / wide["life"]["scale"]) ** wide["life"]["shape"]))
    )
    assert wide["at"][0]["low"] < narrow["at"][0]["low"] < narrow["at"][0]["high"] < wide["at"][0]["high"]
    assert "at an age of 300 hours is" in cli("fit", "life", path, "--at", 300).out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--confidence", 95], "as in 0.9 for 90%"),
        (["--shape", 2, "--dist", "gamma"], "cannot go with gamma"),
        (["--at", 5, "--at", -1], "at: must be greater than 0, not -1"),
        (["--dist", "mixture"], "at least 6 failures"),
    ],
)
def test_a_bad_option_is_explained(cli, table, flags, message):
    refused = cli("fit", "life", table("hours / 410 / 620 / 700"), *flags)
    assert refused.status == 2
    assert message in refused.err


def test_the_public_defective_sample_names_a_mixture(public_data):
    fit = optim.fit_life(public_data / "logs/defective_sample.csv")
    assert fit.verdict.rejected
    assert fit.rivals[0].model == "mixture"


def test_the_page_of_a_doubted_plan_has_no_plain_badge_of_proof():
    problem = optim.load(replacement(DOUBTED))
    assert page_of_result(problem, optim.solve(problem), None).status == "Proved optimal for a fit in doubt"
