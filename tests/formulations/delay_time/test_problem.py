import pickle

import pytest

import optim
from optim.kinds.summary import summarise
from solvers.execute import execute
from solvers.run import Budget
from solvers.table import make_solver
from tests.formulations.delay_time.support import COSTS, gamma, machine, weibull
from tests.support import INSTANCES, cases


@pytest.mark.parametrize("case", cases("delay-time"))
def test_the_default_solver_proves_each_optimum(case):
    result = optim.solve(case["instance"])
    assert (result.solver, result.status, result.decision) == ("exhaustive", "optimal", case["at"])
    assert result.objective == pytest.approx(case["optimum"], rel=1e-8)
    assert sum(result.details["cost_breakdown"].values()) == pytest.approx(result.objective)
    assert result.details["baseline"]["decision"]["threshold"] == 1
    assert (result.details["baseline"]["saving"] > 1e-9) == (case["at"]["threshold"] > 1)


def test_the_lathe_in_words(cli):
    out = " ".join(cli("solve", INSTANCES / "lathe.yaml").out.split())
    for words in ("every 105 days", "41.5982 CNY per day", "would cost 49.7716", "(122.58)", "flat", "does not pay"):
        assert words in out
    assert "In practice, that means never repairing a minor defect." in out
    assert "Minor repair under 0.01%" in out


def test_a_plan_that_does_not_earn_its_inspections_says_so_first():
    problem = machine(bounds={"interval": [1, 20]}, costs=COSTS | {"failure": 700})
    summary = summarise(problem, optim.solve(problem))
    assert summary.headline.endswith("But it costs less not to inspect at all.")
    assert summary.warnings[0].startswith("Running to failure")


def test_a_default_step_that_costs_much_is_pointed_out():
    stages = weibull(1.2, 2.2), weibull(3, 15), gamma(9, 0.5)
    coarse, chosen, fine = (
        optim.solve(machine(*stages, bounds={"interval": [1, 6]}, step=step)) for step in (None, 1, 0.1)
    )
    assert fine.objective < 0.995 * coarse.objective
    assert coarse.warnings == ["An interval between two steps of 1 costs less. Give a smaller `step`."]
    assert chosen.warnings == fine.warnings == []


def test_the_conveyor_belt_has_an_interior_optimum():
    result = optim.solve(INSTANCES / "conveyor-belt.yaml")
    assert (result.decision, result.warnings) == ({"interval": 28, "threshold": 7}, [])


def test_a_threshold_of_one_in_words(cli):
    done = cli("evaluate", INSTANCES / "lathe.yaml", "--decision", '{"interval": 20, "threshold": 1}')
    assert "Repair any defect" in done.out


@pytest.mark.parametrize("minor_cost", [600, 2000], ids=["interior", "flat"])
def test_other_units_give_the_same_plan_under_the_default_bounds(minor_cost):
    def solved(time, money):
        costs = {name: money * cost for name, cost in (COSTS | {"minor": minor_cost}).items()}
        return optim.solve(machine(weibull(1.2, 15 * time), weibull(3, 100 * time), gamma(9, 3 * time), costs=costs))

    plain = solved(1, 1)
    for time, money in [(1e-6, 1e6), (1e6, 1e-6)]:
        other = solved(time, money)
        assert other.decision["threshold"] == plain.decision["threshold"]
        assert other.decision["interval"] / time == pytest.approx(plain.decision["interval"], rel=1e-12)
        assert other.objective * time / money == pytest.approx(plain.objective, rel=1e-9)
        assert (other.evaluations, other.warnings) == (plain.evaluations, plain.warnings)


def test_the_default_grid_resolves_a_brief_defect_in_a_long_life():
    problem = machine(weibull(2, 1e5), weibull(2, 5), weibull(2, 2), costs=COSTS | {"failure": 1e7})
    assert 100 <= len(problem.grid.multiples) < 1000
    assert optim.solve(problem).decision["interval"] > problem.grid.step


def test_intervals_are_tidy_multiples_of_the_step():
    problem = machine(step=0.1, bounds={"interval": [0.3, 0.7]})
    assert [problem.grid.interval(multiple) for multiple in problem.grid.multiples] == [0.3, 0.4, 0.5, 0.6, 0.7]


def test_a_large_grid_goes_to_the_genetic_algorithm():
    problem, goal = machine(step=1e-6), cases("delay-time")[1]["optimum"]
    result = execute(problem, make_solver(problem.default_solver), 0, Budget(), lambda now: now.objective < goal)
    assert (result.solver, result.status) == ("ga", "feasible")
    assert result.objective < goal


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"step": 30}, "is one step"),
        ({"bounds": {"interval": [2, 5]}}, "interval lies on its upper bound"),
        ({"bounds": {"interval": [13, 15]}}, "interval lies on its lower bound"),
        ({"bounds": {"interval": [12, 12], "threshold": [1, 3]}}, "not yet flat"),
        ({"bounds": {"interval": [12, 12], "threshold": [9, 20]}}, "threshold lies on its lower bound"),
        ({"bounds": {"interval": [1, 20], "threshold": [1, 60]}, "costs": COSTS | {"minor": 2000}}, "does not pay"),
        ({"bounds": {"interval": [1, 20]}, "costs": COSTS | {"failure": 700}}, "Running to failure"),
    ],
)
def test_warnings(keys, words):
    assert any(words in warning for warning in optim.solve(machine(**keys)).warnings)


def test_only_a_stated_step_binds_a_given_plan():
    plan = {"interval": 70.5, "threshold": 10**6}
    assert optim.evaluate(machine(bounds={"interval": [1, 60]}), plan).status == "feasible"
    assert "not a multiple" in optim.evaluate(machine(step=7), plan).details["violations"][0]


def test_costs_of_nothing_cost_nothing():
    assert optim.solve(machine(costs=dict.fromkeys(COSTS, 0), step=50), cross_check=True).objective == 0


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"costs": COSTS | {"minor": -1}}, "costs.minor: must be 0 or more"),
        ({"bounds": {"interval": [9, 2]}}, "bounds.interval: the lower bound 9 is above"),
        ({"bounds": {"interval": [0.2, 0.8]}}, "bounds.interval: no multiple of the step"),
        ({"bounds": {"threshold": [1, 20_000]}}, "bounds.threshold.*limit of 10,000"),
        ({"bounds": {"threshold": [1, 2.5]}}, "whole number"),
        ({"step": 1e-20}, "step: .*limit"),
    ],
)
def test_bad_instances(keys, message):
    with pytest.raises(optim.InputError, match=message):
        machine(**keys)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({"interval": 0, "threshold": 1}, "interval: must be greater than 0"),
        ({"interval": 5, "threshold": 1.5}, "threshold: must be a whole number"),
        ({"interval": 5, "threshold": 10**10}, "threshold: .*limit"),
        ({"interval": 5}, "threshold: is required"),
    ],
)
def test_bad_decisions(plan, message):
    with pytest.raises(optim.InputError, match=message):
        optim.evaluate(machine(), plan)


def test_a_problem_pickles_after_use():
    problem, plan = machine(), {"interval": 12.0, "threshold": 7}
    assert problem.score(plan) == pickle.loads(pickle.dumps(problem)).score(plan)
