import logging
import math
import statistics
import subprocess
import sys

import pytest

import optim
from solvers.table import make_solver
from tests.support import ROOT

optuna = pytest.importorskip("optuna")

SPACE = optim.Space([optim.Real("x", -5, 5), optim.Integer("n", 1, 20)])


def bowl(points):
    return [math.nan if point["x"] < -4 else (point["x"] - 1) ** 2 + (point["n"] - 7) ** 2 for point in points]


def test_it_learns_and_repeats_with_its_seed():
    problem = optim.Formulation(SPACE, bowl)
    first, again, other = (optim.solve(problem, "optuna", seed=seed, max_evaluations=60) for seed in (1, 1, 2))
    assert first.decision == again.decision != other.decision
    assert (first.evaluations, first.decision["n"]) == (60, 7)
    assert first.objective < 0.3


def test_it_draws_within_the_bounds_on_each_scale():
    drawn = []
    variables = [optim.Real("log", 1e-6, 1e6, "log"), optim.Real("probit", 0.5, 1 - 1e-15, "probit")]
    space = optim.Space([*variables, optim.Real("fixed", 2, 2), optim.Integer("huge", 0, 10**20)])
    problem = optim.Formulation(space, lambda points: drawn.extend(points) or [0.0] * len(points))
    optim.solve(problem, "optuna", max_evaluations=60, options={"startup": 60})
    assert all(variable.low <= point[variable.name] <= variable.high for point in drawn for variable in space)
    assert 1e-2 < statistics.median(point["log"] for point in drawn) < 1e2
    assert statistics.median(point["probit"] for point in drawn) > 0.99


def test_it_prints_nothing():
    code = (
        "import optim; space = optim.Space([optim.Real('x', 0, 1)]);"
        "optim.solve(optim.Formulation(space, lambda ps: [p['x'] for p in ps]), 'optuna', max_evaluations=15)"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True)
    assert done.stdout + done.stderr == ""


def test_the_hosts_own_studies_still_log(caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("optuna"), "propagate", True)
    optim.solve(optim.Formulation(SPACE, bowl), "optuna", max_evaluations=2)
    optuna.create_study(study_name="the host's")
    assert {record.getMessage().rpartition(": ")[2] for record in caplog.records} == {"the host's"}


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    assert 'pip install ".[optuna]"' in make_solver("optuna").why_not(optim.Formulation(SPACE, bowl))
