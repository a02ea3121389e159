import numpy as np
import pytest
from scipy import stats

from formulations.reliability.fitting.nonparametric import share_failed
from tests.formulations.reliability.fitting.samples import censored, lives, mixed


def test_kaplan_meier_agrees_with_scipy_when_ages_are_tied():
    rng = np.random.default_rng(0)
    seen = censored(rng.integers(1, 12, 60), rng.integers(1, 15, 60))
    steps = share_failed(seen)
    expected = stats.ecdf(stats.CensoredData.right_censored(seen.lower, ~seen.is_failure)).cdf
    assert steps.failed == pytest.approx(expected.evaluate(steps.ages))


def test_a_unit_is_not_at_risk_before_it_enters():
    steps = share_failed(lives([2, 4, 5, 6], [2, 4, np.inf, np.inf], entry=[0, 0, 3, 3]))
    assert steps.failed == pytest.approx([1 / 2, 1 - 1 / 2 * 2 / 3])


def test_turnbull_on_single_inspections_is_the_share_found_failed_with_reversals_pooled():
    seen = lives([0, 1, 0, 2, 0, 3], [1, np.inf, 2, np.inf, 3, np.inf], count=[2, 8, 6, 4, 4, 6])
    steps = share_failed(seen)
    assert steps.ages.tolist() == [1, 2]
    assert steps.failed == pytest.approx([0.2, 0.5], abs=1e-5)


def test_turnbull_with_late_entry_finds_the_true_curve():
    steps = share_failed(mixed(np.random.default_rng(0), 2000))
    assert steps.failed == pytest.approx(stats.weibull_min(2.5, scale=100).cdf(steps.ages), abs=0.04)
