"""Stopping early, refusing, and living in a host program."""

import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import pytest

import optim
from solvers.dp.search import AnchorSearch
from tests.formulations.repair_cycle.reference import drawn
from tests.support import ROOT

SMALL = drawn(8, 20, seed=1)


def milp_decision(keys):
    return optim.solve(keys, "milp").decision


@pytest.mark.parametrize(("solver", "keys"), [("dp", drawn(400, 200)), ("milp", drawn(12, 40))])
def test_a_search_stopped_at_its_first_improvement_holds_the_optimum_between_plan_and_bound(solver, keys):
    result = optim.solve(keys, solver, callback=lambda progress: progress.evaluations > 1)
    assert (result.status, result.stopped_by) == ("feasible", "callback")
    assert result.bound <= optim.solve(keys).objective <= result.objective < result.details["baseline"]["objective"]


@pytest.mark.parametrize("solver", ["dp", "milp"])
def test_the_shortest_time_limit_still_gives_a_plan_and_a_bound(solver):
    result = optim.solve(SMALL, solver, time_limit=1e-9)
    assert (result.status, result.stopped_by) == ("feasible", "time_limit")
    assert 0 < result.bound < result.objective


def test_an_interrupt_while_highs_runs_ends_its_thread_and_keeps_the_plan():
    def interrupt(progress):
        if any(thread.name == "optim-highs" for thread in threading.enumerate()):
            raise KeyboardInterrupt

    optim.solve(SMALL, "milp", time_limit=1e-9)
    with mock.patch("solvers.milp.highs._POLL_SECONDS", 0):
        result = optim.solve(drawn(30, 200), "milp", callback=interrupt)
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")
    assert not any(thread.name == "optim-highs" for thread in threading.enumerate())


def test_milp_refuses_a_model_that_is_too_large_and_the_cross_check_says_so():
    keys = drawn(3, 1e5)
    with pytest.raises(optim.InputError, match="more than the limit of 100,000 arcs"):
        optim.solve(keys, "milp")
    check = optim.solve(keys, cross_check=True).details["cross_check"]
    assert check["agrees"] is None
    assert "arcs" in check["reason"]


@pytest.mark.parametrize(("solver", "second"), [("dp", "milp"), ("milp", "dp")])
def test_each_exact_solver_checks_the_other(solver, second):
    check = optim.solve(SMALL, solver, cross_check=True).details["cross_check"]
    assert (check["method"], check["agrees"]) == (second, True)


def test_the_cross_check_catches_a_dp_that_keeps_to_the_longest_base():
    with mock.patch.object(AnchorSearch, "_try_anchors"):
        assert optim.solve(SMALL, cross_check=True).details["cross_check"]["agrees"] is False


def test_threads_give_the_same_plans_as_one_and_print_nothing(capfd):
    instances = [drawn(6, 12, seed) for seed in range(8)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(milp_decision, instances)) == list(map(milp_decision, instances))
    assert capfd.readouterr() == ("", "")


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_forked_while_another_thread_builds_a_model_can_solve():
    expected = milp_decision(SMALL)
    from solvers.milp import highs

    with ThreadPoolExecutor(1) as other_thread:
        other_thread.submit(highs._pyomo_lock.current.acquire).result()
        try:
            with multiprocessing.get_context("fork").Pool(1) as pool:
                assert pool.apply_async(milp_decision, [SMALL]).get(120) == expected
        finally:
            other_thread.submit(highs._pyomo_lock.current.release).result()


def test_importing_pyomo_leaves_the_start_method_and_the_backend_to_the_host():
    host = f"""
import multiprocessing, matplotlib, pytest, optim
matplotlib.use("svg")
optim.solve({SMALL}, "milp")
multiprocessing.set_start_method("spawn")
print(matplotlib.get_backend())
"""
    assert subprocess.run([sys.executable, "-c", host], cwd=ROOT, capture_output=True, text=True).stdout == "svg\n"
