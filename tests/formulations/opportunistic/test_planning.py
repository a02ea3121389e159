"""What a planner gets from a solve: the best basin, a true saving, a step, a range, and the best policy."""

from functools import cache

import numpy as np
import pytest

import optim
from optim.api.savings import with_savings
from optim.kinds import kind_of
from optim.kinds.summary import summarise
from solvers.execute import score_given
from solvers.profile import near_best
from tests.support import cases

CASES = cases("opportunistic-basins")
PAIR = optim.load(CASES[6]["instance"])


@cache
def solved(number):
    return optim.solve(CASES[number]["instance"])


@pytest.mark.parametrize("number", [6, 7])
def test_the_plan_and_its_baseline_are_the_best_known(number):
    result, case = solved(number), CASES[number]
    assert result.objective < 1.001 * case["best_known"]
    assert result.details["baseline"]["objective"] < 1.001 * case["conventional_at_most"]


def test_the_range_ends_where_the_best_plan_costs_1_percent_more():
    result = solved(6)
    [(low, high)] = result.details["profile"]["within_1_percent"]
    assert low < result.decision["interval"] < high
    for end in (low, high):
        plans = [{"interval": end, "preventive": p, "opportunistic": p} for p in (0.01, 0.5, 0.99, 1 - 1e-9)]
        cost = PAIR.search_objective(5)(plans, 1, 0).values.min()
        assert cost / result.objective == pytest.approx(1.01, abs=0.002)
    facts = " ".join(summarise(PAIR, result).facts)
    assert "within 1%" in facts
    assert "policy=best" in facts


def test_each_basin_within_1_percent_has_its_range():
    values = np.array([102, 100, 104, 100.5, 100.5])
    assert list(near_best(np.arange(5.0), values)) == [(0.5, 1.25), (pytest.approx(3 - 1 / 7), 4)]


def test_the_chart_covers_the_whole_range_of_intervals():
    chart = next(iter(kind_of(PAIR).charts(PAIR, solved(6))))
    intervals = max((line.get_xdata() for line in chart.figure().axes[0].lines), key=len)
    life = PAIR.machine.mean_life.min()
    assert (min(intervals), max(intervals)) == pytest.approx((life / 100, life))


def test_a_search_that_misses_its_baseline_answers_with_it():
    poor = score_given(PAIR, {"interval": 100, "preventive": 0.5, "opportunistic": 0.9}, 0).to_dict()
    result = with_savings(PAIR, optim.Result.from_dict(poor | {"solver": "bayes"}))
    assert abs(result.details["baseline"]["saving"]) < 1e-6
    assert result.objective == optim.evaluate(PAIR, result.decision).objective
    assert "the answer is that plan" in result.warnings[-1]
    on_trial = with_savings(PAIR, optim.Result.from_dict(poor | {"solver": "random"}))
    assert on_trial.details["baseline"]["saving"] < -0.1


def test_with_a_step_the_interval_is_the_best_multiple():
    problem = PAIR.replace(step=7, policy="conventional")
    result = optim.solve(problem)
    plans = [{"interval": 7 * n, "preventive": p} for n in range(1, 24) for p in (0.01, 0.5, 0.99, 1 - 1e-9)]
    costs = problem.search_objective(5)(plans, 1 / 8, 0).values
    assert result.decision["interval"] == plans[costs.argmin()]["interval"]
    intervals = [result.details["baseline"]["decision"]["interval"], *result.details["profile"]["within_1_percent"][0]]
    assert all(interval % 7 == 0 for interval in intervals)
    assert "multiple" in problem.violations({"interval": 150, "preventive": 0.5})[0]


@pytest.mark.parametrize("keys", [{"step": 200}, {"step": 7, "bounds": {"interval": [8, 13]}}, {"step": 1e-12}])
def test_a_step_that_leaves_nothing_to_search_is_refused(keys):
    with pytest.raises(optim.InputError, match=r"step: .*give a (shorter|longer) step"):
        PAIR.replace(**keys)


@pytest.mark.parametrize(("number", "recommended"), [(6, "conventional"), (7, "opportunistic")])
def test_the_best_policy_is_the_simplest_within_noise_of_the_cheapest(number, recommended):
    case = CASES[number]
    near = [0.9 * case["at"]["interval"], 1.03 * case["at"]["interval"]]
    problem = optim.load(case["instance"] | {"policy": "best", "bounds": {"interval": near}})
    result = optim.solve(problem, max_evaluations=100)
    rows = result.details["variants"]
    assert [row["name"] for row in rows] == ["conventional", "opportunistic", "any-stop", "per-component"]
    assert [row["name"] for row in rows if row["chosen"]] == [result.decision["policy"]] == [recommended]
    assert result.evaluations <= 100
    assert result.details["baseline"]["objective"] == rows[0]["objective"]
    for row in rows:
        assert optim.evaluate(problem, row["decision"]).objective == row["objective"]
    assert summarise(problem, result).tables[0].title == "Policies"


def test_a_plan_that_names_another_policy_is_refused():
    plan = {"policy": "any-stop", "interval": 100, "preventive": 0.5, "opportunistic": 0.9}
    assert optim.evaluate(PAIR.replace(policy="any-stop"), plan).status == "feasible"
    with pytest.raises(optim.InputError, match="set its policy to any-stop or best"):
        optim.evaluate(PAIR, plan)
