"""The quadrature, against known values, a plain reference, closed forms and simulation."""

import numpy as np
import pytest
from scipy import stats

import optim
from formulations.delay_time import durations
from tests.formulations.delay_time.support import COSTS, gamma, machine, normal, reference_cost_rate, scored, weibull
from tests.support import cases

ODD_STAGES = {
    "singular": (weibull(0.3, 10), gamma(0.1, 200), weibull(0.2, 5)),
    "narrow": (normal(40, 1e-3), weibull(2000, 33), gamma(5000, 0.001)),
    "heavy": (weibull(0.1, 1e-5), {"dist": "lognormal", "mu": 2, "sigma": 3}, weibull(0.15, 3)),
    "far apart": (gamma(2, 1e-12), weibull(2, 30), {"dist": "exponential", "mean": 1e18}),
    "bounded": (stats.uniform(10, 20), stats.beta(0.3, 0.4, scale=40), stats.triang(0.3, 1, 9)),
    "shifted": (stats.pareto(1.05, scale=3), stats.weibull_min(0.5, loc=10, scale=20), stats.laplace(4, 5)),
}


@pytest.mark.parametrize("case", cases("delay-time"))
def test_known_values(case):
    problem = optim.load(case["instance"])
    for value in case["values"]:
        assert optim.evaluate(problem, value["decision"]).objective == pytest.approx(value["objective"], rel=1e-8)


@pytest.mark.parametrize(
    "stages",
    [
        (weibull(0.6, 4), weibull(0.4, 20), weibull(0.5, 9)),
        (gamma(3, 5), {"dist": "lognormal", "mu": 3, "sigma": 1.2}, normal(2, 8)),
        (normal(30, 9), {"dist": "exponential", "mean": 12}, weibull(4, 15)),
    ],
)
@pytest.mark.parametrize(("interval", "threshold"), [(9.5, 4), (40, 1)])
def test_agrees_with_the_plain_reference(stages, interval, threshold):
    problem = machine(*stages)
    expected = reference_cost_rate(problem, interval, threshold)
    assert scored(problem, interval, threshold).objective == pytest.approx(expected, rel=1e-8)


def test_a_very_rare_failure_keeps_its_digits():
    problem = machine(gamma(4, 5), weibull(5, 60), weibull(6, 50), costs=dict.fromkeys(COSTS, 0) | {"failure": 1})
    expected = reference_cost_rate(problem, 3, 2)
    assert expected < 1e-17
    assert scored(problem, 3, 2).objective == pytest.approx(expected, rel=1e-7, abs=0)


@pytest.mark.parametrize("interval", [1e-12, 1e-7, 1e-3, 5])
def test_memoryless_stages_have_a_closed_form_however_short_the_interval(interval):
    x, y = 50, 20
    score = scored(machine({"dist": "exponential", "mean": x}, {"dist": "exponential", "mean": y}), interval, 1)
    still_minor = y / (x - y) * (np.expm1(-interval / x) - np.expm1(-interval / y)) / -np.expm1(-interval / x)
    assert score.details["probabilities"]["minor"] == pytest.approx(still_minor, rel=1e-9)
    inspections = 1 / -np.expm1(-interval / x) - score.details["probabilities"]["failure"]
    assert score.details["inspections_per_cycle"] == pytest.approx(inspections, rel=1e-9)


@pytest.mark.parametrize("sd", [1e-4, 1e-12, 1e-25])
@pytest.mark.parametrize(
    ("interval", "threshold", "cost", "length"),
    [(10, 2, 3 * 15 + 600, 30), (10, 9, 6 * 15 + 1300, 60), (25, 3, 2 * 15 + 9000, 63), (0.7, 1, 32 * 15 + 600, 22.4)],
)
def test_stages_of_all_but_fixed_length(sd, interval, threshold, cost, length):
    problem = machine(normal(22, sd), normal(33, sd), normal(8, sd))
    assert scored(problem, interval, threshold).objective == pytest.approx(cost / length, rel=1e-9)


def test_a_narrow_stage_that_ends_at_an_inspection_is_split_evenly():
    problem = machine(normal(30, 1e-7), normal(5, 0.1), normal(20, 0.1))
    assert scored(problem, 10, 1).details["probabilities"] == pytest.approx({"minor": 0.5, "severe": 0.5, "failure": 0})


@pytest.mark.parametrize("name", ["singular", "narrow", "heavy", "bounded"])
def test_an_endless_interval_is_running_to_failure(name):
    problem = machine(*ODD_STAGES[name])
    assert scored(problem, 1e30, 3).objective == pytest.approx(problem.run_to_failure_cost, rel=1e-8)


@pytest.mark.parametrize("name", ODD_STAGES)
def test_odd_stages_agree_with_simulation(name):
    problem = machine(*ODD_STAGES[name])
    for interval, threshold in [(10, 3), (0.013, 2500)]:
        score = scored(problem, interval, threshold)
        simulated = problem.simulate({"interval": interval, "threshold": threshold}, 1, lambda: False)
        assert abs(score.objective - simulated.objective) < 4 * simulated.std_error < 0.05 * score.objective
        assert sum(score.details["probabilities"].values()) == pytest.approx(1, abs=1e-9)
        assert not score.warnings


def test_a_histogram_is_a_lifetime():
    steps = stats.rv_histogram(([2.0, 2.0, 2.0], [5.0, 11.0, 17.0, 23.0]), density=True)()
    expected = scored(machine(y=stats.uniform(5, 18)), 7, 3).objective
    assert scored(machine(y=steps), 7, 3).objective == pytest.approx(expected, rel=1e-8)


def test_a_table_that_runs_out_of_pieces_says_so(monkeypatch):
    monkeypatch.setattr(durations, "MAX_PIECES", 10)
    assert "too irregular" in scored(machine(weibull(40, 17.25)), 7, 3).warnings[0]


def test_a_value_does_not_depend_on_its_batch():
    problem = machine()
    plans = [{"interval": float(interval), "threshold": threshold} for interval in (3, 12) for threshold in (1, 7, 400)]
    together = problem.search_objective(0)(plans, 1.0, 0).values.tolist()
    assert together == [problem.search_objective(1)([plan], 1.0, 0).values[0] for plan in plans]
    assert together == pytest.approx([problem.score(plan).objective for plan in plans], rel=1e-10)
