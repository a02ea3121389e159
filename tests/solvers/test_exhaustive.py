import itertools
import math

import pytest

import optim
from optim import Formulation, Integer, Real, Space
from solvers.exhaustive import grid_points


def test_every_point_comes_once():
    variables = [Integer("a", -3, 9), Real("fixed", 0.5, 0.5), Integer("b", 1, 8, "log"), Integer("c", 0, 2)]
    points = sorted((point["a"], point["fixed"], point["b"], point["c"]) for point in grid_points(variables))
    assert points == list(itertools.product(range(-3, 10), [0.5], range(1, 9), range(3)))


def test_a_long_slope_is_proved_without_a_long_history():
    result = optim.solve(Formulation(Space([Integer("a", 1, 12_000)]), lambda ps: [-p["a"] for p in ps]), "exhaustive")
    assert (result.status, result.decision, result.evaluations) == ("optimal", {"a": 12_000}, 12_000)
    assert len(result.history) < 50


def test_a_search_cut_short_has_seen_the_whole_range_and_proves_nothing():
    space = Space([Integer("a", 1, 1000), Integer("b", 1, 3)])
    problem = Formulation(space, lambda points: [abs(point["a"] - 900) for point in points])
    result = optim.solve(problem, "exhaustive", max_evaluations=100)
    assert (result.status, result.stopped_by) == ("feasible", "max_evaluations")
    assert result.objective < 32


def test_no_feasible_point_is_proved():
    problem = Formulation(Space([Integer("a", 1, 5)]), lambda points: [math.nan] * len(points))
    assert optim.solve(problem, "exhaustive").status == "infeasible"


@pytest.mark.parametrize(("variable", "reason"), [(Real("a", 0, 1), "finite space"), (Integer("a", 1, 10**9), "limit")])
def test_refusals(variable, reason):
    with pytest.raises(optim.InputError, match=reason):
        optim.solve(Formulation(Space([variable]), lambda points: [0] * len(points)), "exhaustive")
