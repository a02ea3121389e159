import numpy as np

import optim
from formulations.delay_time import DelayTime, simulation
from tests.formulations.delay_time.support import COSTS, machine, scored, weibull

PLAN = {"interval": 12.0, "threshold": 7}
BOUNDS = {"interval": [10, 14], "threshold": [5, 9]}


def test_the_error_bar_is_honest():
    problem = machine()
    runs = [problem.simulate(PLAN, seed, lambda: False) for seed in range(40)]
    errors = [(run.objective - problem.score(PLAN).objective) / run.std_error for run in runs]
    assert 0.7 < np.sqrt(np.mean(np.square(errors))) < 1.3


def test_a_costly_ending_too_rare_to_be_seen_is_within_the_error_bar():
    problem = machine(z=weibull(8, 100), costs=COSTS | {"failure": 1e13})
    score, simulated = scored(problem, 12, 7), problem.simulate(PLAN, 0, lambda: False)
    assert score.details["cost_breakdown"]["failure"] > 0.1 * score.objective
    assert abs(simulated.objective - score.objective) < 4 * simulated.std_error


def test_the_cross_check_catches_a_small_fault(monkeypatch):
    def agrees():
        return optim.solve(machine(bounds=BOUNDS), cross_check=True).details["cross_check"]["agrees"]

    monkeypatch.setattr(simulation, "_RELATIVE_ERROR", 8e-4)
    assert agrees() is True
    right = DelayTime._cost_breakdown
    monkeypatch.setattr(DelayTime, "_cost_breakdown", lambda *given: {k: 1.01 * v for k, v in right(*given).items()})
    assert agrees() is False
