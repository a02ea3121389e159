import pickle

import pytest
from scipy import stats

import optim
from formulations.repair_cycle import problem as limits
from formulations.repair_cycle.details import MAX_LISTED_STOPS
from tests.formulations.repair_cycle.reference import instance

THREE = instance([10, 25, 70], [1, 4, 12], stop_cost=2)


def evaluate(keys, *intervals):
    return optim.evaluate(keys, {"intervals": {f"p{row}": value for row, value in enumerate(intervals)}})


def test_a_plan_is_explained_by_its_levels_and_one_cycle():
    result = evaluate(THREE, 10, 20, 60)
    details = result.details
    assert (result.status, result.objective) == ("feasible", pytest.approx(0.7))
    assert details["breakdown"] == pytest.approx({"stops": 0.2, "parts": 0.5})
    assert details["unnested_cost"] == pytest.approx(3 / 10 + 4 / 25 + 12 / 70)
    levels = [(level["multiple"], level["parts"], level["cost"]) for level in details["levels"]]
    assert levels == [(1, ["p0"], 3), (2, ["p1"], 7), (6, ["p2"], 19)]
    stops = [(stop["at"], stop["level"]) for stop in details["cycle"]]
    assert stops == [(10, 1), (20, 2), (30, 1), (40, 2), (50, 1), (60, 3)]
    assert sum(stop["cost"] for stop in details["cycle"]) / details["cycle_length"] == pytest.approx(result.objective)


def test_a_very_long_cycle_is_listed_only_in_part():
    details = evaluate(instance([1, 1e6], [1, 1]), 1, 1e6).details
    assert (details["stops_per_cycle"], len(details["cycle"])) == (10**6, MAX_LISTED_STOPS)


@pytest.mark.parametrize(
    ("keys", "intervals", "words"),
    [
        ({}, (10, 30, 60), "'p1', 30, is longer than its life, 25"),
        ({}, (10, 20, 70), "'p2', 70, is not a whole multiple of that of 'p1', 20"),
        ({}, (10, 20, 10), "'p2', 10, is shorter than that of 'p1', 20"),
        ({}, (10, 20, 60.000001), "not a whole multiple"),
        ({"step": 4}, (10, 20, 60), "not a whole multiple of the step, 4"),
        ({"max_levels": 2}, (10, 20, 60), "3 different intervals, and max_levels allows 2"),
    ],
)
def test_a_broken_constraint_is_named_and_the_plan_still_scored(keys, intervals, words):
    result = evaluate(THREE | keys, *intervals)
    [violation] = result.details["violations"]
    assert result.status == "infeasible"
    assert words in violation
    assert result.objective == pytest.approx(3 / intervals[0] + 4 / intervals[1] + 12 / intervals[2])


def test_rounding_breaks_no_constraint_and_makes_no_level():
    result = evaluate(THREE | {"step": 5, "max_levels": 2}, 10 * (1 + 2e-10), 20, 20 * (1 - 2e-10))
    assert (result.status, len(result.details["levels"])) == ("feasible", 2)


@pytest.mark.parametrize(
    ("intervals", "status"), [((5, 10), "feasible"), ((10, 5), "feasible"), ((10, 4), "infeasible")]
)
def test_equal_lives_may_stand_in_either_order(intervals, status):
    result = evaluate(instance([10, 10], [1, 1], stop_cost=20), *intervals)
    assert result.status == status
    assert result.details["breakdown"]["stops"] == 20 / min(intervals)


def test_violations_by_the_thousand_are_counted_not_listed():
    violations = evaluate(instance([1] * 1000, [1] * 1000), *[2] * 1000).details["violations"]
    assert len(violations) == 51
    assert violations[-1].startswith("Another 950 intervals")


@pytest.mark.parametrize(("max_levels", "intervals"), [(None, [8, 24, 48]), (2, [8, 24, 24]), (1, [8, 8, 8])])
def test_the_baseline_is_greedy(max_levels, intervals):
    problem = optim.load(instance([10, 25, 70], [1, 4, 12], step=4, max_levels=max_levels))
    assert list(problem.baseline().decision["intervals"].values()) == intervals


@pytest.mark.parametrize("solver", ["dp", "milp", "power-of-two"])
def test_a_step_longer_than_a_life_is_infeasible_and_names_the_part(solver):
    result = optim.solve(instance([30, 10, 70], [1, 1, 1], step=11), solver)
    assert result.status == "infeasible"
    assert result.details["violations"] == ["The step, 11, is longer than the life of 'p1', 10. Give a shorter `step`."]


def test_uncertain_lives_are_used_at_their_gamma_percent_life():
    lives = [{"dist": "weibull", "shape": 2, "scale": 100}, stats.lognorm(0.3, scale=200)]
    lives += [{"drift": 0.02, "volatility": 0.1, "limit": 8}, {"drift": 2, "volatility": 0, "limit": 900}, 500]
    keys = instance(lives, [1] * 5, reliability=0.95)
    keys["parts"][1]["reliability"] = 0.99
    first_passage = stats.invgauss(400 / 6400, scale=6400)
    expected = [stats.weibull_min(2, scale=100).ppf(0.05), lives[1].ppf(0.01), first_passage.ppf(0.05), 450]
    problem = optim.load(keys)
    assert optim.solve(problem).details["lives"] == pytest.approx({f"p{i}": x for i, x in enumerate(expected)}, 1e-9)
    for copy in (optim.load(problem.to_dict()), pickle.loads(pickle.dumps(problem))):
        assert (copy.sha256, copy.lineup.lives.tolist()) == (problem.sha256, problem.lineup.lives.tolist())


def test_reliability_defaults_to_ninety_percent():
    result = optim.solve(instance([{"dist": "exponential", "mean": 1}], [1]))
    assert result.decision["intervals"]["p0"] == pytest.approx(0.1053605156578)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (instance([1], [-1]), r"parts, row 1 \(p0\), cost: must be 0 or more"),
        (instance([1, 0], [1, 1]), r"row 2 \(p1\), life: must be greater than 0"),
        (instance([float("nan")], [1]), "life: must be a finite number"),
        (instance([True], [1]), "life: must be a number"),
        (instance(["long"], [1]), "life: must be a number"),
        (instance([{"drift": 1, "volatility": 1}], [1]), "life.limit: is required"),
        (instance([{"shape": 1, "scale": 1}], [1]), "life.dist: is required"),
        (
            instance([{"dist": "weibull", "shape": 0.02, "scale": 1}], [1]),
            "life: at a reliability of 0.9 it is .* outside",
        ),
        (instance([1, 2e6], [1, 1]), r"row 2 \(p1\), life: is 2,000,000 times the life of 'p0', more than the limit"),
        (instance([], []), "parts: is empty"),
        (THREE | {"parts": THREE["parts"] * 2}, "'p0' is used twice"),
        (THREE | {"reliability": 90}, "reliability: must be"),
        (THREE | {"reliability": 1}, "reliability: must be less than 1"),
        (THREE | {"max_levels": 0}, "max_levels: must be 1 or more"),
        (THREE | {"step": 0}, "step: must be greater than 0"),
    ],
)
def test_a_bad_instance_is_refused_by_place_and_cause(keys, words):
    with pytest.raises(optim.InputError, match=words):
        optim.load(keys)


def test_too_many_parts_are_refused_before_any_is_read():
    with pytest.raises(optim.InputError, match="more than the limit of 200,000 parts"):
        optim.RepairCycle(parts=[None] * (limits.MAX_PARTS + 1))


@pytest.mark.parametrize(
    ("intervals", "words"),
    [
        ({"p0": 10.0, "p1": 20.0}, "has no value for p2"),
        ({"p0": 10.0, "p1": 20.0, "p2": 60.0, "q": 1.0}, "nothing of this name"),
        ({"p0": 10.0, "p1": 20.0, "p2": 0.0}, "p2: must be greater than 0"),
        ({"p0": 10.0, "p1": 20.0, "p2": 1e-300}, "outside the limits"),
        ({"p0": 10.0, "p1": 20.0, "p2": float("nan")}, "p2: must be a finite number"),
        ({"p0": 10.0, "p1": 20.0, "p2": True}, "p2: must be a number"),
        ({"p0": 10.0, "p0 ": 5.0, "p1": 20.0, "p2": 60.0}, "names one part twice"),
        ([10, 20, 60], "must be a mapping"),
    ],
)
def test_a_malformed_decision_is_bad_input(intervals, words):
    with pytest.raises(optim.InputError, match=words):
        optim.evaluate(THREE, {"intervals": intervals})


def test_a_file_of_too_many_parts_is_refused_before_its_rows_are_read(tmp_path):
    (tmp_path / "parts.csv").write_text("name,cost,life\n" + "a,no number,1\n" * (limits.MAX_PARTS + 1))
    with pytest.raises(optim.InputError, match="more rows than the limit of 200,000"):
        optim.load({"kind": "repair-cycle", "parts": str(tmp_path / "parts.csv")})
