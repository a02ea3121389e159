import math

import numpy as np
import pytest
from scipy import stats

import optim
from formulations.opportunistic.thresholds import wear_at_reliability
from formulations.reliability.wear import log_failure_probability
from tests.support import INSTANCES, cases

CASES = cases("opportunistic")
GEARBOX = optim.load(INSTANCES / "gearbox.yaml")
PAPER = {"interval": 33, "preventive": 0.7, "opportunistic": 0.86}
PART = {"name": "a", "drift": 2, "volatility": 3, "limit": 100, "preventive_cost": 1, "corrective_cost": 7}


def single(failed=0, **keys):
    costs = {"inspection": 0.5, "setup": 2, "downtime": 0, "failed": failed}
    return optim.Opportunistic(components=[PART], costs=costs, policy="conventional", **keys)


@pytest.mark.parametrize("case", CASES)
def test_values_match_an_independent_simulation(case):
    for value in case["values"]:
        result = optim.evaluate(case["instance"], value["decision"])
        assert result.status == "feasible"
        assert abs(result.objective - value["objective"]) < 4 * math.hypot(result.std_error, value["std_error"])
        assert 0 < result.std_error < 1e-3 * result.objective
        assert sum(result.details["breakdown"].values()) == pytest.approx(result.objective)


def test_the_examples_are_the_cases():
    assert GEARBOX.sha256 == optim.load(CASES[0]["instance"]).sha256
    assert optim.load(INSTANCES / "gearbox-heavy.yaml").sha256 == optim.load(CASES[2]["instance"]).sha256


def test_error_bars_hold_the_closed_form_95_times_in_100():
    """Run to failure, a cycle is the inverse-Gaussian life rounded up to an inspection."""
    interval, life = 20, stats.invgauss(50 / (100 / 3) ** 2, scale=(100 / 3) ** 2)
    cycle = interval * life.sf(interval * np.arange(200)).sum()
    truth = 0.5 / interval + (7 + 2 + 3 * (cycle - 50)) / cycle
    results = [optim.evaluate(single(failed=3), {"interval": interval, "preventive": 0}, seed=s) for s in range(60)]
    z = np.array([(result.objective - truth) / result.std_error for result in results])
    assert np.mean(abs(z) < 2) >= 0.88
    assert 0.75 < z.std() < 1.25
    assert abs(z.mean()) < 4 / math.sqrt(len(z))


def test_a_threshold_of_one_replaces_everything_every_time():
    result = optim.evaluate(single(), {"interval": 5, "preventive": 1})
    assert result.objective == pytest.approx((0.5 + 2 + 1) / 5)
    assert result.details["components"][0]["preventive_wear"] is None


@pytest.mark.parametrize("reliability", [1e-6, 0.3, 0.99, 1 - 1e-13])
def test_wear_levels_have_the_reliability_asked_for(reliability):
    machine = GEARBOX.machine
    gap = machine.limit - wear_at_reliability(machine, 20, reliability)
    found = log_failure_probability(gap, machine.drift, machine.volatility, 20)
    assert found == pytest.approx(math.log1p(-reliability), rel=1e-5)
    shape = (gap / machine.volatility) ** 2
    assert found == pytest.approx(stats.invgauss(gap / machine.drift / shape, scale=shape).logcdf(20), rel=1e-6)


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_the_unit_of_time_changes_nothing(factor):
    keys = GEARBOX.to_dict()
    keys["costs"]["failed"] /= factor
    for row in keys["components"]:
        row |= {"drift": row["drift"] / factor, "volatility": row["volatility"] / math.sqrt(factor)}
    rescaled = optim.evaluate(keys, PAPER | {"interval": 33 * factor})
    assert rescaled.objective * factor == pytest.approx(optim.evaluate(GEARBOX, PAPER).objective, rel=1e-6)


def test_threads_change_nothing(monkeypatch):
    answers = []
    for threads in ("1", "3"):
        monkeypatch.setenv("OPTIM_THREADS", threads)
        answers.append(optim.evaluate(GEARBOX, PAPER))
    assert answers[0].details == answers[1].details


@pytest.mark.parametrize(("change", "words"), [({"interval": 46}, "component 2"), ({"preventive": 0.9}, "is above")])
def test_a_broken_constraint_is_infeasible_but_priced(change, words):
    result = optim.evaluate(GEARBOX, PAPER | change)
    assert (result.status, result.objective > 0) == ("infeasible", True)
    assert words in result.details["violations"][0]


def test_bounds_hold_in_a_search():
    bounds = {"interval": [10, 20], "preventive": [0.5, 0.6], "opportunistic": [0.55, 0.7]}
    problem = GEARBOX.replace(bounds=bounds)
    for shares in np.random.default_rng(0).uniform(-0.2, 1.2, (200, 3)):
        decision = problem.decode(problem.space().from_unit(shares))
        assert all(low <= decision[key] <= high for key, (low, high) in bounds.items())
        assert decision["preventive"] <= decision["opportunistic"]
    assert optim.solve(GEARBOX.replace(bounds={"interval": [50, 60]})).status == "infeasible"


def test_removes_must_name_a_component():
    with pytest.raises(optim.InputError, match=r"components, row 1 \(a\), removes: no component is named 'b'"):
        single().replace(components=[PART | {"removes": ["b"]}])


def test_the_default_solve_is_near_the_best_known_and_cross_checks(cli):
    result = cli("solve", INSTANCES / "gearbox-heavy.yaml", "--cross-check", "--json").json
    check = result["details"]["cross_check"]
    assert check["agrees"] is True
    assert check["std_error"] < result["std_error"] / 2
    assert check["objective"] < 1.002 * CASES[2]["best_known"]
    assert set(result["details"]["baseline"]["decision"]) == {"interval", "preventive"}


def test_the_conventional_baseline_never_replaces_early():
    baseline = optim.solve(single(failed=3), max_evaluations=10).details["baseline"]
    assert baseline["decision"]["preventive"] == 0
    assert baseline["saving"] > 0.3


def test_wear_levels_for_each_component_beat_the_best_shared_thresholds():
    result = optim.solve(CASES[5]["instance"], max_evaluations=300)
    assert result.solver == "es"
    assert result.objective < 0.985 * CASES[4]["best_known"]


def test_a_threshold_near_one_is_not_printed_as_one(cli):
    decision = '{"interval": 10, "preventive": 0.9, "opportunistic": 0.9999999999999}'
    assert "1 − 1e-13" in cli("evaluate", INSTANCES / "gearbox.yaml", "--decision", decision).out
