"""The three solvers of repair cycles, against known optima, enumeration and one another."""

from unittest import mock

import pytest
from hypothesis import given, settings

import optim
from solvers.dp import search
from tests.formulations.repair_cycle.reference import drawn, instance, least_cost, rescaled, small_instances
from tests.support import cases

CASES = cases("repair-cycle")
SOLVERS = ["dp", "milp", "power-of-two"]
CONSTRAINTS = [{}, {"stop_cost": 900, "step": 500}, {"step": 0.5}, {"max_levels": 3}, {"max_levels": 4, "step": 20}]


def optimum(keys, solver="dp"):
    result = optim.solve(keys, solver)
    assert result.status == "optimal"
    return result.objective


def optimum_by_anchors(keys):
    """What dp does when the step is fine, on an instance small enough to check."""
    with mock.patch.object(search, "COARSE_STEPS", 0):
        return optimum(keys)


def close_to(value):
    return pytest.approx(value, rel=1e-9, abs=0)


@pytest.mark.parametrize("case", CASES)
def test_dp_gives_every_known_optimum(case):
    assert optimum(case["instance"]) == close_to(case["optimum"])


@pytest.mark.parametrize("case", [case for case in CASES if len(case["instance"]["parts"]) <= 40])
def test_milp_gives_every_known_optimum(case):
    assert optimum(case["instance"], "milp") == close_to(case["optimum"])


@settings(max_examples=120)
@given(small_instances())
def test_dp_and_milp_equal_enumeration(keys):
    least = close_to(least_cost(keys))
    assert (optimum(keys), optimum_by_anchors(keys), optimum(keys, "milp")) == (least, least, least)


@settings(max_examples=100)
@given(small_instances())
def test_power_of_two_is_the_best_plan_of_its_form(keys):
    result = optim.solve(keys, "power-of-two")
    assert result.status == "feasible"
    assert result.objective == close_to(least_cost(keys, lambda multiplier: multiplier.bit_count() == 1))
    assert all(level["multiple"].bit_count() == 1 for level in result.details["levels"])


@pytest.mark.parametrize("constraints", CONSTRAINTS)
def test_dp_and_milp_agree_beyond_the_reach_of_enumeration(constraints):
    keys = drawn(20, 60, seed=3, **constraints)
    assert optimum(keys, "milp") == close_to(optimum(keys))


@pytest.mark.parametrize("max_levels", [None, 3])
def test_skipping_anchors_by_their_bounds_loses_nothing(max_levels):
    problem = optim.load(drawn(1500, 100, max_levels=max_levels))
    with mock.patch.object(search, "_FIRST_ROUND", 10**6):
        with_every_anchor = optimum(problem)
    assert optimum(problem) == close_to(with_every_anchor)


@pytest.mark.parametrize("max_levels", [None, 4])
def test_anchoring_equals_trying_every_multiple_of_the_step(max_levels):
    problem = optim.load(drawn(500, 100, step=50, max_levels=max_levels))
    assert optimum_by_anchors(problem) == close_to(optimum(problem))


def test_a_free_part_lets_the_base_fall_to_one_fine_step():
    result = optim.solve(instance([1000, 1_000_003], [0, 1], step=1))  # a prime, which no longer base divides
    assert (result.status, result.decision["intervals"]) == ("optimal", {"p0": 1, "p1": 1_000_003})


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("time", "cost"), [(1e-6, 1e6), (1e6, 1e-6), (1e-28, 1e25), (1e23, 1e-28)])
def test_units_change_no_plan(solver, time, cost):
    keys = instance([20, 30, 60, 60, 140], [2, 3, 6, 0, 14], stop_cost=1, step=5)
    first, second = optim.solve(keys, solver), optim.solve(rescaled(keys, time, cost), solver)
    assert (second.status, second.objective) == (first.status, close_to(first.objective * cost / time))
    assert second.decision["intervals"] == {name: close_to(x * time) for name, x in first.decision["intervals"].items()}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("keys", "intervals"),
    [
        (instance([0.3], [1], step=0.1), [0.3]),
        (instance([0.3, 0.6], [1, 1], step=0.1 + 0.2), [0.3, 0.6]),
        (instance([0.7, 1.4, 2.9], [1, 1, 1], step=0.1), [0.7, 1.4, 2.8]),
        (instance([5, 5, 5], [1, 0, 2]), [5, 5, 5]),
        (instance([10, 19], [1, 100]), [9.5, 19]),
        (instance([1e-30, 1.5e-30], [1e-30, 1e30]), [0.75e-30, 1.5e-30]),
        (instance([5e29, 1e30], [1, 1], step=1e-30), [5e29, 1e30]),
        (instance([3, 7], [0, 0]), None),
    ],
)
def test_edges_give_clean_plans(solver, keys, intervals):
    result = optim.solve(keys, solver)
    assert result.status == ("feasible" if solver == "power-of-two" else "optimal")
    assert list(result.decision["intervals"].values()) == intervals if intervals else result.objective == 0
    assert optim.evaluate(keys, result).objective == result.objective


@pytest.mark.parametrize("solver", ["dp", "milp"])
def test_a_life_that_is_a_multiple_only_in_decimals_is_reached(solver):
    assert optim.solve(instance([0.1, 0.3], [1, 1]), solver).decision["intervals"] == {"p0": 0.1, "p1": 0.3}
