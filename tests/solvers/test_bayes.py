import math

import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Matern

import optim
from solvers.bayes.gaussian_process import GaussianProcess, Kernel


def test_the_posterior_is_scikit_learns():
    rng = np.random.default_rng(0)
    points, values, noise, asked = (
        rng.random((30, 2)),
        rng.normal(size=30),
        rng.uniform(0.01, 1, 30),
        rng.random((7, 2)),
    )
    ours = GaussianProcess(Kernel(np.array([0.2, 0.7]), 1.5, 0.01), points, values, np.diag(noise))
    theirs = GaussianProcessRegressor(1.5 * Matern([0.2, 0.7], nu=2.5), alpha=noise + 0.01, optimizer=None)
    mean, covariance = theirs.fit(points, values).predict(asked, return_cov=True)
    assert ours.joint(asked)[0] == pytest.approx(mean, abs=1e-6)
    assert ours.joint(asked)[1] == pytest.approx(covariance, abs=1e-6)
    assert ours.marginal(asked)[1] == pytest.approx(covariance.diagonal(), abs=1e-6)


def test_fitting_finds_which_variable_matters():
    points = np.random.default_rng(0).random((60, 2))
    kernel = Kernel(np.array([0.3, 0.3])).fitted(points, np.sin(12 * points[:, 0]), np.zeros((60, 60)))
    assert kernel.lengths[1] > 10 * kernel.lengths[0]


def branin(points):
    return [
        (p["y"] - 5.1 / (4 * math.pi**2) * p["x"] ** 2 + 5 / math.pi * p["x"] - 6) ** 2
        + 10 * (1 - 1 / (8 * math.pi)) * math.cos(p["x"])
        + 10
        for p in points
    ]


@pytest.mark.parametrize("solver", ["bayes", "es"])
def test_it_finds_the_minimum_of_branin(solver):
    problem = optim.Formulation(optim.Space([optim.Real("x", -5, 10), optim.Real("y", 0, 15)]), branin)
    assert optim.solve(problem, solver).objective == pytest.approx(0.397887, abs=2e-3)


@pytest.mark.parametrize("solver", ["bayes", "es"])
def test_it_maximises_around_infeasible_points_on_mixed_scales(solver):
    def height(points):
        return [math.nan if p["n"] > 14 else -((p["n"] - 12) ** 2) - math.log(p["x"] / 0.03) ** 2 for p in points]

    space = optim.Space([optim.Integer("n", 1, 30), optim.Real("x", 1e-5, 10, "log")])
    result = optim.solve(optim.Formulation(space, height, sense="maximize"), solver)
    assert result.decision == {"n": 12, "x": pytest.approx(0.03, rel=0.1)}


def test_a_small_finite_space_is_scored_once_over():
    asked = []

    def objective(points):
        asked.extend(p["n"] for p in points)
        return [abs(p["n"] - 4) for p in points]

    result = optim.solve(optim.Formulation(optim.Space([optim.Integer("n", 1, 9)]), objective), "bayes")
    assert sorted(asked[:-1]) == list(range(1, 10))
    assert (result.objective, result.status) == (0, "feasible")
