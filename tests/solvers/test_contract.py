"""What every solver promises, on every kind that it fits."""

from functools import cache

import pytest

import optim
from optim.comparison.contract import PROMISES, Trying
from optim.kinds import KINDS
from solvers.execute import execute
from solvers.run import Budget
from solvers.table import SOLVERS, make_solver
from tests.formulations.sensor_alarm import records
from tests.support import cases

PART = {"drift": 2, "volatility": 3, "limit": 100, "preventive_cost": 1, "corrective_cost": 7, "removal_time": 1}
INSTANCES = {
    "repair-cycle": cases("repair-cycle")[1]["instance"],
    "delay-time": cases("delay-time")[1]["instance"] | {"bounds": {"interval": [8, 19], "threshold": [1, 8]}},
    "opportunistic": {
        "kind": "opportunistic",
        "components": [PART | {"name": "a", "removes": ["b"]}, PART | {"name": "b", "drift": 1}],
        "costs": {"inspection": 1, "setup": 2, "downtime": 1, "failed": 3},
    },
    "risk-schedule": cases("risk-schedule")[1]["instance"],
    "service-interval": cases("service-interval")[1]["instance"],
    "age-replacement": cases("age-replacement")[0]["instance"],
    "sensor-alarm": records.instance(records.columns(count=400)),
    "fleet": cases("fleet")[2]["instance"],
}
GENERAL = ["ga", "bayes", "random", "optuna"]
FITS = {
    "repair-cycle": ["dp", "milp", "power-of-two"],
    "delay-time": ["exhaustive", *GENERAL],
    "opportunistic": ["es", *GENERAL],
    "risk-schedule": ["rule", "exact"],
    "service-interval": ["exact", "es", *GENERAL],
    "age-replacement": ["exact", "es", *GENERAL],
    "sensor-alarm": ["exhaustive", *GENERAL],
    "fleet": ["lagrange", "milp"],
}
# These finish in one step, which leaves a limit or a callback nothing to stop.
ONE_STEP = {("risk-schedule", "rule"), ("risk-schedule", "exact")}
PAIRS = [(kind, solver) for kind in FITS for solver in FITS[kind]]
pairs = pytest.mark.parametrize(("kind", "solver"), PAIRS)


@cache
def problem(kind):
    return optim.load(INSTANCES[kind])


def run(kind, solver, callback=None, **budget):
    """`optim.solve` without the baseline, which would be the same search every time."""
    return execute(problem(kind), make_solver(solver), 3, Budget(**budget), callback)


@cache
def trying(kind, solver):
    return Trying(make_solver(solver), problem(kind))


def solved(kind, solver):
    return trying(kind, solver).result


def test_every_kind_and_solver_is_covered():
    assert set(FITS) == set(KINDS)
    assert {solver for solvers in FITS.values() for solver in solvers} == set(SOLVERS)


# The tests below hold our own solvers to more than the other promises ask of anyone's.
SHARED = [promise for promise in PROMISES if not promise.startswith(("keeps to", "stops when"))]


@pairs
@pytest.mark.parametrize("promise", SHARED)
def test_the_promises_that_users_can_check(kind, solver, promise):
    assert PROMISES[promise](trying(kind, solver)) is None


@pairs
def test_history_improves_and_only_proofs_are_optimal(kind, solver):
    result = solved(kind, solver)
    evaluations, _, objectives = map(list, zip(*result.history, strict=True))
    assert evaluations == sorted(evaluations)
    assert objectives == sorted(objectives, reverse=result.sense == "minimize")
    # An alarm's cost is an estimate, so even trying every threshold proves nothing.
    proves = solver in ("dp", "milp", "exact", "exhaustive") and kind != "sensor-alarm"
    assert (result.status == "optimal") == proves


@pytest.mark.parametrize(("kind", "solver"), [pair for pair in PAIRS if make_solver(pair[1]).deterministic])
def test_a_deterministic_solver_with_no_limit_completes(kind, solver):
    assert solved(kind, solver).stopped_by == "completed"


@pairs
@pytest.mark.parametrize("most", [1, 5])
def test_the_evaluation_budget_holds(kind, solver, most):
    result = run(kind, solver, max_evaluations=most)
    assert 0 < result.evaluations <= most
    assert result.status in ("feasible", "optimal")
    # A solver that draws at random may plan a search that leaves some of its budget unspent.
    needed = solved(kind, solver).evaluations if make_solver(solver).deterministic else result.evaluations + 1
    enough = needed <= most
    assert result.stopped_by == ("completed" if enough else "max_evaluations")
    assert enough or result.status == "feasible"


@pairs
def test_a_time_limit_ends_a_search_that_would_go_on(kind, solver):
    result = run(kind, solver, time_limit=1e-9, max_evaluations=10**6)
    assert result.evaluations < 1000
    assert result.stopped_by == ("completed" if (kind, solver) in ONE_STEP else "time_limit")
    assert result.status != "optimal" or result.stopped_by == "completed"
    assert (result.decision is None) == (result.status == "unknown")


@pairs
@pytest.mark.parametrize("how", ["callback", "interrupt"])
def test_stopping_returns_the_best_plan_so_far(kind, solver, how):
    seen = []

    def stop_at_first_plan(progress):
        if progress.decision is not None:
            seen.append(progress.decision)
            if how == "interrupt":
                raise KeyboardInterrupt
        return bool(seen)

    result = run(kind, solver, stop_at_first_plan)
    assert [result.decision] == seen
    assert result.stopped_by == ("completed" if (kind, solver) in ONE_STEP and how == "callback" else how)
    assert result.objective is not None
