"""`lagrange` from an earlier plan, under a time limit, and on several threads."""

from functools import cache
from unittest import mock

import pytest

import optim
from formulations.fleet.results import gap
from solvers.lagrange import prices
from solvers.run import Run
from tests.formulations.fleet.reference import invented

FLEET = invented(15, horizon=26, room=1.1)


@cache
def earlier():
    return optim.solve(FLEET, max_evaluations=300)


def jobs_of(decision):
    renewals = decision["renewals"]
    return {(asset, part, when) for asset in renewals for part in renewals[asset] for when in renewals[asset][part]}


def test_a_plan_that_is_still_good_is_kept_whole_and_what_has_gone_is_ignored():
    keep = {"renewals": earlier().decision["renewals"] | {"sold": {"part 1": [3]}}}
    result = optim.solve(FLEET, options={"keep": keep}, seed=1, max_evaluations=100)
    assert result.decision == earlier().decision
    assert result.details["kept"]["jobs"] == result.details["kept"]["possible"] == len(jobs_of(result.decision))


def test_after_a_change_most_dates_stay_within_the_allowance():
    rows = [row.model_dump() | ({"age": 0} if number % 29 == 0 else {}) for number, row in enumerate(FLEET.installed)]
    changed, wanted = FLEET.replace(installed=rows), jobs_of(earlier().decision)
    afresh = optim.solve(changed, seed=1, max_evaluations=400)
    result = optim.solve(changed, options={"keep": earlier().decision}, seed=1, max_evaluations=600)
    kept = result.details["kept"]
    assert result.status == "feasible" and kept["cheapest"] <= result.objective <= 1.001 * kept["cheapest"]
    assert len(wanted) > kept["jobs"] == len(wanted & jobs_of(result.decision)) > len(wanted & jobs_of(afresh.decision))


def test_an_earlier_plan_that_is_bad_gives_way():
    keep = {"renewals": {asset.name: {"part 1": list(range(40))} for asset in FLEET.assets}}
    result = optim.solve(FLEET, options={"keep": keep}, max_evaluations=400)
    assert result.objective == pytest.approx(earlier().objective, rel=0.005)


def test_a_time_limit_hurries_the_search_to_a_good_end():
    """On a clock that ticks once a pass."""
    with mock.patch.object(Run, "seconds", property(lambda run: 100 * run.evaluations)):
        result = optim.solve(FLEET, time_limit=30_000)
    assert result.stopped_by == "time_limit" and result.evaluations <= 301
    assert gap(result.objective, result.bound) < 1.5 * gap(earlier().objective, earlier().bound)


def test_threads_do_not_change_the_answer(monkeypatch):
    monkeypatch.setattr(prices, "_THREADED_ARCS", 0)
    results = []
    for threads in "13":
        monkeypatch.setenv("OPTIM_THREADS", threads)
        results.append(optim.solve(FLEET, max_evaluations=40))
    assert (results[0].decision, results[0].bound) == (results[1].decision, results[1].bound)
