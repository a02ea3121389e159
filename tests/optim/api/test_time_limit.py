"""The time limit, on a clock that only simulating advances."""

import time

import pytest

import optim
from formulations.opportunistic import simulator
from tests.solvers.test_contract import INSTANCES


@pytest.fixture
def clock(monkeypatch):
    """A second for each ten million simulated inspections."""
    now, advance = [0.0], simulator.advance

    def timed(gap, model, links, any_stop, normals, *rest):
        now[0] += len(normals) * 64e-7
        advance(gap, model, links, any_stop, normals, *rest)

    monkeypatch.setenv("OPTIM_THREADS", "1")
    monkeypatch.setattr(simulator, "advance", timed)
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    return now


@pytest.mark.parametrize(
    ("policy", "limit", "cross_check"), [("any-stop", 4, False), ("any-stop", 6, True), ("best", 8, False)]
)
def test_the_limit_bounds_the_whole_solve(clock, policy, limit, cross_check):
    problem = INSTANCES["opportunistic"] | {
        "policy": policy,
        "current": {"interval": 9, "preventive": 0.5, "opportunistic": 0.9},
    }
    result = optim.solve(problem, time_limit=limit, max_evaluations=10**5, cross_check=cross_check)
    assert limit / 2 < clock[0] <= limit
    assert (result.stopped_by, result.budget["time_limit"]) == ("time_limit", limit)
    assert result.details["baseline"]["saving"] is not None
    assert result.details["current"]["saving"] > 0


@pytest.mark.parametrize("kind", INSTANCES)
def test_too_short_a_limit_still_gives_a_scored_plan_and_its_baseline(kind):
    result = optim.solve(INSTANCES[kind], time_limit=1e-9)
    assert result.objective is not None
    assert result.details["baseline"]["objective"] is not None
    assert "too short" in result.warnings[-1]
    assert ("forest" in result.warnings[-1]) == (kind == "sensor-alarm")
