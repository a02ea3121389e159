"""Both solvers of fleets, against known optima, enumeration and one another."""

import json
import math
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings

import optim
from formulations.fleet.results import gap
from solvers.lagrange import search
from solvers.lagrange.prices import Prices
from solvers.lagrange.tables import tabulate
from solvers.milp.fleet_model import plain_model
from solvers.milp.fleet_size import span_count
from tests.formulations.fleet.reference import invented, least_cost, rescaled, tiny_fleets
from tests.support import cases

CASES = cases("fleet")


def without_milp(problem, **keys):
    with mock.patch.object(search, "_SMALL", 0):
        return optim.solve(problem, **keys)


@pytest.mark.parametrize("solver", ["lagrange", "milp"])
@pytest.mark.parametrize("case", CASES[:3])
def test_the_known_optima_are_reached_and_proved(case, solver):
    result = optim.solve(case["instance"], solver)
    assert (result.status, result.objective) == ("optimal", pytest.approx(case["optimum"], rel=1e-5))


@settings(max_examples=40)
@given(tiny_fleets())
def test_both_solvers_equal_enumeration(keys):
    problem, least = optim.load(keys), least_cost(keys)
    proved, searched = optim.solve(problem, "milp"), without_milp(problem, max_evaluations=300)
    if least == math.inf:
        assert proved.status == "infeasible" and searched.status in ("infeasible", "unknown")
        return
    assert (proved.status, proved.objective, searched.objective) == ("optimal", *[pytest.approx(least, rel=1e-6)] * 2)
    # The Result's bound is cut to the plan's cost, which would hide one that is too high.
    tables, scales = tabulate(problem)
    prices = Prices(tables)
    prices.improve(np.arange(1, 61) / 60, 60)
    assert prices.bound * scales.cost <= least * (1 + 1e-6) + 1e-9


@pytest.mark.parametrize("seed", range(2))
def test_beyond_enumeration_the_search_and_its_bound_enclose_the_optimum_of_the_milp(seed):
    problem = invented(4, seed, horizon=12, room=0.9)
    proved, searched = optim.solve(problem, "milp"), without_milp(problem, max_evaluations=700)
    assert proved.status == "optimal"
    assert searched.bound <= proved.objective * (1 + 1e-9) and 1 - 1e-9 <= searched.objective / proved.objective < 1.01


@pytest.mark.parametrize(("case", "most"), [(CASES[3], 0.012), (CASES[4], 0.005)])
def test_a_quarter_of_the_default_search_proves_a_small_gap(case, most):
    result = optim.solve(case["instance"], max_evaluations=1000)
    assert result.status == "feasible" and result.bound < case["best_known"]
    assert gap(result.objective, result.bound) < 1.2 * most


def test_the_published_exercise_reaches_its_optimum(public_data):
    case = json.loads((public_data / "fleet" / "chalmers.jsonl").read_text().splitlines()[0])
    assert optim.solve(case["instance"], max_evaluations=800).objective == case["optimum"]


@pytest.mark.parametrize(("time", "money"), [(1e-6, 1e6), (1e6, 1e-6)])
@pytest.mark.parametrize(("solver", "assets"), [("lagrange", 8), ("milp", 3)])
def test_units_do_not_change_the_plan(solver, assets, time, money):
    problem = invented(assets, horizon=3 * assets, room=0.9)
    first, other = (optim.solve(one, solver, max_evaluations=60) for one in (problem, rescaled(problem, time, money)))
    assert (other.decision, other.status) == (first.decision, first.status)
    assert (other.objective, other.bound) == pytest.approx((money * first.objective, money * first.bound), rel=1e-6)


def test_a_price_is_what_one_more_hour_saves():
    def solved(hours):
        life = {"dist": "weibull", "shape": 2, "scale": 1}
        part = {"name": "p", "preventive_cost": 1, "failure_cost": 10, "life": life, "repair": "minimal", "hours": 2}
        assets = [{"name": str(row)} for row in range(9)]
        installed = [{"asset": str(row), "part": "p", "age": 3} for row in range(9)]
        return optim.solve(optim.Fleet(horizon=1, parts=[part], assets=assets, installed=installed, limits=hours))

    tight, eased = solved({"hours": 8}), solved({"hours": 10})
    saved = (tight.objective - eased.objective) / 2
    assert tight.details["prices"] == {"hours": [pytest.approx(saved, rel=0.01)], "visits": None}
    assert solved({"hours": 20}).details["prices"]["hours"] == [0]


def test_the_size_of_the_model_is_known_beforehand_and_limited():
    problem = invented(2, horizon=9)
    assert span_count(problem) == len(plain_model(problem).span)
    with pytest.raises(optim.InputError, match="more than the limit of 600,000"):
        optim.solve(invented(200), "milp")


def test_the_bound_knows_that_a_visit_cannot_hold_every_job():
    """Each period has room for one of the two jobs, so two halves of a full visit will not do."""
    parts = [{"name": name, "preventive_cost": 1, "max_age": 2, "hours": 2} for name in "pq"]
    installed = [{"asset": "a", "part": name, "age": 1} for name in "pq"]
    assets = [{"name": "a", "visit_cost": 10}]
    problem = optim.Fleet(horizon=2, parts=parts, assets=assets, installed=installed, limits={"hours": 2}, end="free")
    result = without_milp(problem, max_evaluations=300)
    assert (result.objective, result.bound) == (22, pytest.approx(22, rel=0.01))
