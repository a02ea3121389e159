import dataclasses
import math

import numpy as np
import pytest
from scipy import stats

import optim
from optim.comparison.curves import convergence_curve, performance_profiles
from optim.comparison.statistics import Sample, differences_of, median_interval
from optim.comparison.trials import Reference, Trial, trial_of
from tests.optim.comparison.toys import toy

BEST = Reference("one", "formulation", "", "minimize", False, None, 10.0, 0.0, False)


def sample(name, gaps):
    return Sample(name, len(gaps) == 1, [Trial("one", name, seed, "", gap=gap) for seed, gap in enumerate(gaps)])


def difference(first, second, **reference):
    return differences_of(dataclasses.replace(BEST, **reference), [sample("a", first), sample("b", second)])[0]


def trial(history, reference=BEST):
    result = optim.evaluate(toy(), {"a": 0, "b": 0})
    result = dataclasses.replace(result, history=history, objective=history[-1][2], evaluations=50, seconds=5)
    return trial_of(reference, "a", "", result, 0.01)


@pytest.mark.parametrize("size", [5, 11, 41])
def test_the_interval_is_what_resampling_gives(size):
    rng = np.random.default_rng(size)
    values = rng.lognormal(size=size)
    medians = np.median(rng.choice(values, (40_000, size)), axis=1)
    assert median_interval(values) == tuple(np.quantile(medians, [0.025, 0.975], method="inverted_cdf"))


def test_equal_solvers_seldom_differ_and_unequal_ones_do():
    rng = np.random.default_rng(0)
    alike = [difference(rng.random(10).tolist(), rng.random(10).tolist()).better for _ in range(300)]
    assert 3 <= sum(better is not None for better in alike) <= 25
    assert difference([0.3, 0.4, 0.5, math.inf, math.inf], [0, 0, 0.1, 0.1, 0.2]).better == "b"
    assert difference([0, 0, 0], [0, 1e-13, 0]).p_value == 1


def test_a_deterministic_solver_is_compared_by_signs():
    gaps = [0.1, 0.3, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]
    found = difference([0.2], gaps)
    assert (found.better, found.p_value) == ("a", pytest.approx(stats.binomtest(9, 10).pvalue))
    assert difference([0.45], gaps).better is None
    assert [difference(gaps[:5], [0], optimal=optimal).better for optimal in (True, False)] == ["b", None]
    assert [difference([0], [gap]).better for gap in (1e-13, 1e-6)] == [None, "a"]


def test_more_seeds_do_not_outweigh_the_noise_of_scoring():
    assert [difference([0] * 20, [0.001] * 20, std_error=error).better for error in (0.01, 0.001)] == [None, "a"]


def test_a_hit_dates_from_the_first_plan_within_the_tolerance_unless_that_was_an_estimate():
    history = [[1, 0.1, 20], [7, 0.7, 10.05], [30, 3, 10]]
    assert (trial(history).evaluations_to_hit, trial(history).seconds_to_hit) == (7, 0.7)
    assert trial(history, dataclasses.replace(BEST, estimated=True)).evaluations_to_hit == 50
    assert not trial([[1, 0.1, 10.5]]).hit
    assert trial([[1, 0.1, 10.5]], dataclasses.replace(BEST, std_error=0.3)).hit


def test_a_convergence_curve_worked_by_hand():
    trials = [trial([[1, 0.1, 20], [5, 0.5, 10]]), trial([[2, 0.2, 30], [9, 0.9, 15]]), trial([[5, 0.5, 40]])]
    curve = convergence_curve(BEST, trials, "evaluations")
    assert curve.effort == (1, 2, 5, 9, 50)
    assert curve.median == (math.inf, 2, 2, 0.5, 0.5)
    assert (curve.low, curve.high) == ((1, 1, 0, 0, 0), (math.inf, math.inf, 3, 3, 3))
    assert convergence_curve(BEST, trials, "seconds").effort == (0.1, 0.2, 0.5, 0.9, 5)


def test_performance_profiles_worked_by_hand():
    efforts = {("one", "a"): [10], ("one", "b"): [20, math.inf], ("two", "a"): [30], ("two", "b"): [10, 40]}
    groups = {key: [Trial(*key, 0, "", evaluations_to_hit=effort) for effort in own] for key, own in efforts.items()}
    a, b = performance_profiles(groups, "evaluations")
    assert (a.ratio, a.share) == ((1, 3), (0.5, 1))
    assert (b.ratio, b.share) == ((1, 2, 4), (0.25, 0.5, 0.75))
