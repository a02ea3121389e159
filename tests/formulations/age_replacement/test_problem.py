import math
import pickle

import numpy as np
import pytest
from scipy import optimize, stats

import optim
from optim.kinds.summary import summarise
from tests.support import INSTANCES, cases


def instance(shape=2.5, scale=1000, preventive=1, failure=5, **keys):
    life = {"dist": "weibull", "shape": shape, "scale": scale}
    return {"kind": "age-replacement", "life": life, "costs": {"preventive": preventive, "failure": failure}} | keys


@pytest.mark.parametrize("case", cases("age-replacement"))
def test_reference_cases(case):
    result = optim.solve(case["instance"])
    assert result.status == "optimal"
    assert result.objective == pytest.approx(case["optimum"], rel=1e-10)
    assert (result.decision["age"] or math.inf) == pytest.approx(case["at"]["age"] or math.inf, rel=1e-6)


@pytest.mark.parametrize(
    ("keys", "age", "cost"),
    [
        (instance(repair="minimal"), 446.658388, 0.003731412439),
        (instance(3.46597, 81.4432, 3, 11, discount_rate=0.04), 59.19753, 0.0350231966),
    ],
)
def test_minimal_repair_and_discounting(keys, age, cost):
    result = optim.solve(keys)
    assert result.decision["age"] == pytest.approx(age, rel=1e-7)
    assert result.objective == pytest.approx(cost, rel=2e-9)


@pytest.mark.parametrize("factor", [1e-6, 1e-3, 100, 1e6, 1e25])
@pytest.mark.parametrize(("rate", "repair"), [(0, "renewal"), (1e-3, "renewal"), (1e-3, "minimal")])
def test_units_change_nothing(factor, rate, repair):
    usual = optim.solve(instance(discount_rate=rate, repair=repair))
    scaled = optim.solve(instance(2.5, 1000 * factor, 1e6, 5e6, discount_rate=rate / factor, repair=repair))
    assert scaled.decision["age"] / factor == pytest.approx(usual.decision["age"], rel=1e-9)
    assert scaled.objective * factor / 1e6 == pytest.approx(usual.objective, rel=1e-10)


@pytest.mark.parametrize(
    ("shape", "preventive", "reason"),
    [
        (1, 1, "does not rise"),
        (0.5, 1, "does not rise"),
        (3, 5, "as much as"),
        (3, 7, "as much as"),
        (1.02, 4, "too little"),
    ],
)
def test_run_to_failure_comes_with_its_cost_and_its_reason(shape, preventive, reason):
    result = optim.solve(instance(shape, preventive=preventive))
    assert (result.status, result.decision) == ("optimal", {"age": None})
    assert result.objective == pytest.approx(5 / (1000 * math.gamma(1 + 1 / shape)), rel=1e-12)
    assert reason in result.warnings[0]


def test_with_minimal_repair_a_dear_replacement_still_pays_and_never_replacing_has_no_cost():
    result = optim.solve(instance(2, preventive=20, repair="minimal"))
    assert result.decision["age"] == pytest.approx(2000)
    assert result.details["baseline"]["objective"] is None


def test_a_hazard_that_falls_to_zero_is_warned_of_with_the_local_minimum():
    result = optim.solve(instance(2, 2, 2, 20, life={"dist": "lognormal", "mu": 5, "sigma": 0.4}, repair="minimal"))
    reference = stats.lognorm(0.4, scale=math.exp(5))
    local = optimize.minimize_scalar(lambda age: (2 - 20 * reference.logsf(age)) / age, bounds=(10, 100))
    assert (result.decision, result.objective) == ({"age": None}, 0)
    assert result.details["local_minimum"] == pytest.approx({"age": local.x, "objective": local.fun}, rel=1e-6)
    assert "falls to 0" in result.warnings[0]
    assert f"{local.x:.6g}"[:5] in result.warnings[0]


@pytest.mark.parametrize("keys", [instance(), instance(repair="minimal"), instance(1), instance(1.5, failure=2.5)])
def test_the_ends_of_the_near_best_range_cost_one_percent_more(keys):
    result = optim.solve(keys)
    near = result.details["within_1_percent"]
    assert optim.evaluate(keys, {"age": near["low"]}).objective == pytest.approx(1.01 * result.objective)
    at_high = optim.evaluate(keys, {"age": near["high"]}).objective / result.objective
    assert at_high < 1.01 if near["high"] is None else at_high == pytest.approx(1.01)


def test_the_interval_on_the_best_age_follows_the_fits_covariance():
    # With the shape known, the best age is proportional to the scale, whose interval is known too.
    keys = instance()
    keys["life"]["covariance"] = [[0, 0], [0, 0.1**2]]
    result = optim.solve(keys)
    uncertainty, age = result.details["uncertainty"], result.decision["age"]
    assert np.log(np.array(list(uncertainty["age"].values())) / age) == pytest.approx([-0.196, 0.196], abs=0.03)
    # And the planned age saves most if the scale is as estimated.
    assert uncertainty["saving"]["high"] == pytest.approx(result.details["baseline"]["saving"], rel=1e-3)
    assert uncertainty["saving"]["low"] < 0.97 * uncertainty["saving"]["high"]
    assert optim.solve(keys).details == result.details


def test_a_fit_that_cannot_tell_wear_from_chance_says_so():
    keys = instance(1.3)
    keys["life"]["covariance"] = [[0.09, 0], [0, 0.04]]
    result = optim.solve(keys)
    assert result.details["uncertainty"]["age"]["high"] is None
    assert result.details["uncertainty"]["saving"]["low"] < 0
    assert "leave it open" in result.warnings[0]


def test_the_example_goes_from_records_to_an_age(cli):
    outcome = cli("solve", INSTANCES / "pump-seal.yaml", "--json")
    truth = optim.solve(instance(2.6, 9000, 900, 6500)).decision["age"]
    interval = outcome.json["details"]["uncertainty"]["age"]
    assert interval["low"] < truth < interval["high"]
    assert "Replace at an age of" in cli("solve", INSTANCES / "pump-seal.yaml").out


@pytest.mark.parametrize(
    "keys",
    [
        instance(),
        instance(0.3),
        instance(failure=1e9),
        instance(discount_rate=2e-3),
        instance(repair="minimal", discount_rate=1e-3),
    ],
)
def test_simulation_agrees(keys):
    check = optim.solve(keys, cross_check=True).details["cross_check"]
    assert check["agrees"]
    assert 0 < check["std_error"] < 0.01 * check["objective"]


@pytest.mark.parametrize("solver", ["random", "ga", "bayes"])
@pytest.mark.parametrize("shape", [2.5, 0.8])
def test_general_solvers_come_close(solver, shape):
    result = optim.solve(instance(shape), solver, max_evaluations=25 if solver == "bayes" else 300)
    assert result.status == "feasible"
    assert result.objective == pytest.approx(optim.solve(instance(shape)).objective, rel=1e-3)


@pytest.mark.parametrize(
    "life",
    [
        {"dist": "gamma", "shape": 1e4, "scale": 1e-30},
        {"dist": "normal", "mean": 1e30, "sd": 1e-30},
        {"dist": "weibull", "shape": 0.02, "scale": 12},
    ],
)
@pytest.mark.parametrize(
    "keys", [{}, {"repair": "minimal"}, {"discount_rate": 1e30}, {"discount_rate": 1e-30, "repair": "minimal"}]
)
def test_extremes_end_in_words(life, keys):
    problem = optim.load(instance(preventive=1e-30, failure=1e30, life=life, **keys))
    assert optim.solve(problem).objective >= 0
    for age in (1e-320, 1e308, None):
        assert summarise(problem, optim.evaluate(problem, {"age": age})).headline


def test_a_solved_problem_pickles():
    problem = optim.load(instance(discount_rate=1e-3))
    result = optim.solve(problem)
    copy = pickle.loads(pickle.dumps(problem))
    assert copy == problem
    assert optim.solve(copy).objective == result.objective


@pytest.mark.parametrize(
    ("keys", "decision", "message"),
    [
        (instance(preventive=0), {"age": 1}, "costs.preventive: must be greater than 0"),
        (instance(repair="perfect"), {"age": 1}, "repair: must be 'renewal' or 'minimal'"),
        (instance(), {"age": 0}, "decision.age: must be greater than 0"),
        (instance(), {}, "decision.age: is required"),
    ],
)
def test_messages(keys, decision, message):
    with pytest.raises(optim.InputError, match=message):
        optim.evaluate(keys, decision)


@pytest.mark.parametrize(("rate", "warned"), [(0.04, True), (0.04 / 8766, False)])
def test_a_yearly_discount_rate_on_a_life_in_hours_is_pointed_out(rate, warned):
    keys = instance(units={"time": "hours"}, discount_rate=rate)
    assert ("divide it by the number of hours in a year" in str(optim.solve(keys).warnings)) == warned
