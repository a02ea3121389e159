import math
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

import optim
from optim import Formulation, Integer, Real, Space
from solvers.execute import execute
from solvers.ga import Genetic
from solvers.run import Budget
from tests.support import cases


def solved(variables, cost, **keys):
    """The result, and the points that the search scored."""
    scored = []

    def objective(points):
        scored.extend(tuple(point[variable.name] for variable in variables) for point in points)
        return [cost(**point) for point in points]

    result = optim.solve(Formulation(Space(variables), objective), "ga", **keys)
    return result, scored[: result.evaluations]


def searched(problem, seed=0, goal=-math.inf):
    """A run that ends at the goal, with no baseline."""
    return execute(problem, Genetic(), seed, Budget(), lambda now: now.objective <= goal)


@pytest.mark.parametrize("case", cases("delay-time"))
def test_finds_each_delay_time_optimum_within_a_quarter_of_the_grid(case):
    problem, goal = optim.load(case["instance"]), case["optimum"] * (1 + 1e-4)
    assert searched(problem).evaluations <= problem.space().size / 4
    assert all(searched(problem, seed, goal).objective <= goal for seed in range(6))


def test_a_narrow_valley_is_followed_past_a_plateau_that_is_almost_as_cheap():
    def cost(a, b):
        plateau = 1.001 + 0.002 * math.log(a / 30) ** 2 + 0.3 * math.log(b) ** 2
        return min(plateau, 1 + math.log(a * b / 80) ** 2 + 0.05 * math.log(b / 8) ** 2)

    space = Space([Integer("a", 1, 40, "log"), Integer("b", 1, 12, "log")])
    problem = Formulation(space, lambda points: [cost(**point) for point in points])
    assert all(searched(problem, seed, goal=1).objective == 1 for seed in range(8))


def test_searches_reals_and_integers_on_any_scale():
    variables = [Real("a", 1e-6, 1e3, "log"), Real("b", 1e-9, 1 - 1e-9, "probit"), Integer("c", -50, 50)]
    result, scored = solved(
        variables,
        lambda a, b, c: math.log(a / 0.02) ** 2 + math.log((1 - b) / 1e-4) ** 2 + (c - 7) ** 2 / 50,
        max_evaluations=300,
    )
    assert result.decision["c"] == 7
    assert result.objective < 1e-3
    assert len(set(scored)) == len(scored) == 300


def test_one_variable_with_an_infeasible_stretch():
    result, _ = solved([Real("a", 0, 10)], lambda a: a if a > 9 else math.nan, max_evaluations=150)
    assert result.objective == pytest.approx(9, abs=0.01)


def test_many_variables():
    variables = [Real(f"x{index}", -1, 1) for index in range(70)]
    result, _ = solved(variables, lambda **point: sum(x * x for x in point.values()), max_evaluations=200)
    assert result.history[-1][0] > 2 * len(variables) + 2  # bred, not one of the founders


@pytest.mark.parametrize(
    "variables",
    [
        [Integer("a", 3, 3)],
        [Integer("a", 1, 2), Real("b", 0.5, 0.5)],
        [Integer("a", 1, 40, "log"), Integer("b", 1, 3)],
    ],
)
def test_a_space_that_runs_out_is_scored_once_and_so_proved(variables):
    result, scored = solved(variables, lambda a, b=0: (a - 2) ** 2 + b, max_evaluations=1000)
    assert len(set(scored)) == len(scored) == Space(variables).size
    assert result.status == "optimal"


@pytest.mark.parametrize("cost", [lambda a, b: 0.0, lambda a, b: math.copysign(1.7e308, a), lambda a, b: 1e-320 * a])
def test_flat_and_extreme_objectives(cost):
    result, _ = solved([Real("a", -1, 1), Integer("b", 0, 10**15)], cost, max_evaluations=60)
    assert (result.evaluations, result.status) == (60, "feasible")


def test_no_feasible_point_found_is_not_a_proof():
    assert solved([Real("a", 0, 1)], lambda a: math.nan, max_evaluations=30)[0].status == "unknown"


def test_the_hosts_random_state_is_never_touched_even_under_threads():
    random_state, states = random.getstate(), set()

    def cost(a, b):
        states.add(random.getstate())
        return (a - 30) ** 2 + abs(b - 0.3)

    def search(seed):
        return solved([Integer("a", 1, 99), Real("b", 0, 1)], cost, seed=seed, max_evaluations=50)[1]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(search, range(4))) == [search(seed) for seed in range(4)]
    assert states == {random_state}
