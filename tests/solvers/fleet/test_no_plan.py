"""Fleets whose ages cannot be kept: a proof, the least overload, and the parts at fault."""

from unittest import mock

import pytest

import optim
from solvers.lagrange import search
from tests.formulations.fleet.reference import invented

solvers = pytest.mark.parametrize("solver", ["lagrange", "milp"])


def vans(count, limits, **keys):
    """Each needs a job of 2 hours by period 1, and then lasts to the end."""
    return optim.Fleet(
        horizon=4,
        parts=[{"name": "oil", "preventive_cost": 1, "max_age": 5, "hours": 2}],
        assets=[{"name": f"van {row}", **keys} for row in range(count)],
        installed=[{"asset": f"van {row}", "part": "oil", "age": 4} for row in range(count)],
        limits=limits,
    )


@solvers
@pytest.mark.parametrize(("limits", "key", "beyond"), [({"hours": 4}, "hours", 6), ({"visits": 3}, "visits", 1)])
def test_too_little_room_is_proved_and_the_least_overload_shown(solver, limits, key, beyond):
    problem = vans(7, limits)
    result = optim.solve(problem, solver)
    assert (result.status, result.decision, result.bound) == ("infeasible", None, None)
    assert sum(result.details["overload"][key][:2]) == sum(result.details["overload"][key]) == beyond
    broken = optim.evaluate(problem, result.details["least_overloaded"]).details["violations"]
    assert all(sentence.startswith("Period") for sentence in broken)


@pytest.mark.parametrize(("age", "status"), [(0, "infeasible"), (6, "unknown")])
def test_without_a_proof_the_status_is_unknown(age, status):
    # Five jobs would fit in these hours only if they could be split. A short job that is needed too hides that.
    problem = vans(5, {"hours": 5.5})
    other = {"name": "wash", "preventive_cost": 1, "max_age": 9, "hours": 0.5}
    installed = [*problem.installed, {"asset": "van 0", "part": "wash", "age": age}]
    problem = problem.replace(parts=[*problem.parts, other], installed=installed)
    with mock.patch.object(search, "_SMALL", 0):
        result = optim.solve(problem, max_evaluations=200)
    assert (result.status, sum(result.details["overload"]["hours"])) == (status, 0.5)
    assert optim.solve(problem).status == "infeasible"


@solvers
def test_parts_that_are_impossible_whatever_the_limits_are_named(solver):
    result = optim.solve(vans(2, {}, unavailable=[0, 1]), solver)
    assert result.status == "infeasible"
    assert [(entry["asset"], entry["part"]) for entry in result.details["impossible"]] == [
        ("van 0", "oil"),
        ("van 1", "oil"),
    ]
    assert "'oil' on 'van 0' cannot keep its max_age of 5, whatever the limits" in result.warnings[0]
    assert "ages by 6 in one period" in optim.solve(vans(1, {}, usage=6), solver).warnings[0]


def test_a_job_that_fits_no_period_is_named():
    result = optim.solve(vans(2, {"hours": [1, 0, 9, 9]}))
    assert (result.status, sum(result.details["overload"]["hours"])) == ("infeasible", 3)
    assert "'oil' on 'van 0', nor for 1 more" in result.warnings[0]


def test_a_slight_shortage_over_many_periods_is_proved():
    problem = invented(20, 1, horizon=26, room=0.7)
    hours = [18 * bool(limit) for limit in problem.limits.hours]
    assert optim.solve(problem.replace(limits={"hours": hours})).status == "infeasible"
