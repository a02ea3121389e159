import copy
import pickle

import pytest

import optim
from optim.kinds.summary import summarise
from tests.support import INSTANCES, cases

CASE = cases("service-interval")[1]


def instance(**first_level):
    keys = copy.deepcopy(CASE["instance"])
    keys["levels"][0] |= first_level
    return keys


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_units_change_nothing(factor):
    keys = instance()
    keys |= {"horizon": keys["horizon"] * factor, "usage_per_hour": keys["usage_per_hour"] * factor}
    for level in keys["levels"]:
        level["sudden_rate"] /= factor
        level["wear"]["scale"] *= factor
    result = optim.solve(keys)
    assert result.objective == pytest.approx(CASE["optimum"], rel=1e-11)
    assert result.decision["intervals"]["first"] / factor == pytest.approx(CASE["at"]["intervals"]["first"], rel=1e-6)


@pytest.mark.parametrize(
    "wear", [None, {"dist": "exponential", "mean": 1e6}, {"dist": "weibull", "shape": 0.7, "scale": 1e6}]
)
def test_with_no_wear_the_best_interval_is_the_horizon(wear):
    keys = instance(wear=wear)
    del keys["levels"][1]
    result = optim.solve(keys)
    assert (result.status, result.decision) == ("optimal", {"intervals": {"first": 80000}})
    assert "With no wear, the best interval is the horizon" in result.warnings[0]
    assert result.details["baseline"]["saving"] == 0


def test_the_details_explain_the_objective():
    result = optim.solve(instance(), cross_check=True)
    details = result.details
    assert details["availability"] * details["survival"] == pytest.approx(result.objective)
    assert max(details["curve"]["probability"]) == pytest.approx(result.objective)
    assert details["baseline"]["decision"] == {"intervals": {"first": 80000, "second": 80000}}
    assert details["cross_check"]["agrees"]
    assert 0 < details["cross_check"]["std_error"] < 1e-3


@pytest.mark.parametrize("solver", ["random", "ga", "bayes"])
def test_general_solvers_come_close(solver):
    result = optim.solve(instance(), solver, max_evaluations=30 if solver == "bayes" else 400)
    assert result.status == "feasible"
    assert result.objective == pytest.approx(CASE["optimum"], rel=2e-3)


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (1e4, 2.5e4, "whole multiple"),
        (2e4, 1e4, "whole multiple"),
        (3e4, 9e4, "past the horizon"),
        (1e-320, 1e308, "horizon"),
    ],
)
def test_a_plan_that_breaks_a_constraint_is_infeasible(first, second, words):
    problem = optim.load(instance())
    result = optim.evaluate(problem, {"intervals": {"first": first, "second": second}})
    assert result.status == "infeasible"
    assert words in result.details["violations"][0]
    assert summarise(problem, result).headline


def test_a_hopeless_horizon_is_warned_of_and_still_solved():
    result = optim.solve(instance(sudden_rate=1))
    assert result.objective == 0
    assert "shorter horizon" in result.warnings[0]
    assert result.decision["intervals"]["first"] < 20000


def test_the_example_reads_its_records_and_pickles(cli):
    assert "Do minor service every" in cli("solve", INSTANCES / "vehicle-service.yaml").out
    problem = optim.load(INSTANCES / "vehicle-service.yaml")
    result = optim.solve(problem)
    assert not result.warnings
    assert pickle.loads(pickle.dumps(problem)) == problem
    assert optim.load(problem.to_dict()).sha256 == problem.sha256


@pytest.mark.parametrize(
    ("level", "message"),
    [
        ({"service_time": 0}, "service_time: must be greater than 0 for the first level"),
        ({"name": "second"}, "used twice"),
        ({"wear": None, "sudden_rate": None}, "give either"),
        ({"records": {"table": [{"usage": 1, "cause": "sudden"}], "periods": 1, "interval": 2}}, "not both"),
    ],
)
def test_messages(level, message):
    with pytest.raises(optim.InputError, match=message):
        optim.load(instance(**level))


def test_a_flow_that_cannot_be_sampled_is_not_cross_checked():
    result = optim.solve(instance(wear={"dist": "gamma", "shape": 0.5, "scale": 1e-9}), cross_check=True)
    assert result.details["cross_check"]["agrees"] is None
