import numpy as np
import pytest
from scipy import optimize

from formulations.reliability.fitting import life_estimate
from formulations.reliability.fitting.doubts import life_warnings
from formulations.reliability.fitting.estimate import aicc
from formulations.reliability.fitting.life_estimate import estimate_life
from formulations.reliability.fitting.maximum import NoMaximum
from formulations.reliability.fitting.options import FitOptions
from formulations.reliability.fitting.region import allowed_drop
from formulations.reliability.lifetimes import DISTRIBUTIONS
from tests.formulations.reliability.fitting.samples import censored, lives, mixed, plain_log_likelihood

EARLY_FAILURES = lives([1, 2, 3, 4, 5, 6], [1, 2, 3, 4, 5, np.inf], count=[1, 1, 1, 1, 1, 100])
MIXED = mixed(np.random.default_rng(1), 40)
every_distribution = pytest.mark.parametrize("dist", DISTRIBUTIONS)


def values(life):
    return np.array([getattr(life, name) for name in life.parameters])


def test_five_early_failures_among_a_hundred_survivors():
    life = estimate_life(EARLY_FAILURES, "weibull").life
    assert (life.scale, life.shape) == pytest.approx((71.83222, 1.2155449), rel=2e-7)


@every_distribution
def test_the_fit_is_the_peak_of_a_plain_likelihood_and_its_covariance_the_curvature(dist):
    found = estimate_life(MIXED, dist)
    free = found.life.free_parameters()

    def height(point):
        return plain_log_likelihood(dist, values(type(found.life).from_free_parameters(point)), MIXED)

    assert found.log_likelihood == pytest.approx(height(free), abs=1e-7)
    # A step of h standard errors, in any direction, loses h²/2.
    root = np.linalg.cholesky(found.life.covariance)
    for direction in (*np.eye(len(free)), np.ones(len(free)) / np.sqrt(len(free))):
        losses = [found.log_likelihood - height(free + side * 0.01 * root @ direction) for side in (-1, 1)]
        assert losses == pytest.approx([5e-5, 5e-5], rel=0.01)


@every_distribution
@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_the_unit_of_time_changes_only_the_scale(dist, factor):
    usual = estimate_life(MIXED, dist)
    scaled = estimate_life(lives(MIXED.lower * factor, MIXED.upper * factor, MIXED.entry * factor, MIXED.count), dist)
    assert scaled.life.ppf([0.1, 0.9]) / factor == pytest.approx(usual.life.ppf([0.1, 0.9]), rel=1e-7)
    assert np.divide(scaled.intervals["b10"], factor) == pytest.approx(usual.intervals["b10"], rel=1e-5)


def test_a_count_equals_that_many_rows():
    rows = np.repeat(np.arange(len(MIXED)), MIXED.count.astype(int))
    repeated = estimate_life(lives(MIXED.lower[rows], MIXED.upper[rows], MIXED.entry[rows]), "weibull")
    counted = estimate_life(MIXED, "weibull")
    assert values(repeated.life) == pytest.approx(values(counted.life), rel=1e-8)
    assert repeated.aicc == pytest.approx(counted.aicc)
    assert repeated.intervals["scale"] == pytest.approx(counted.intervals["scale"])


@pytest.mark.parametrize("seen", [EARLY_FAILURES, MIXED])
def test_at_the_ends_of_an_interval_the_profile_likelihood_has_dropped_by_the_allowed_amount(seen):
    found = estimate_life(seen, "weibull")
    for b10 in found.intervals["b10"]:
        best = optimize.minimize_scalar(
            lambda k, b10=b10: -plain_log_likelihood("weibull", [k, b10 / (-np.log(0.9)) ** (1 / k)], seen),
            bounds=(0.2, 4),
        )
        assert found.log_likelihood + best.fun == pytest.approx(allowed_drop(seen.failed, 0.95, 2), rel=3e-3)


def test_the_interval_of_a_lognormal_median_is_students():
    ages = np.array([3.0, 7, 8, 12, 20])
    reach = 2.7764451 * np.log(ages).std(ddof=1) / np.sqrt(5)
    expected = np.log(ages).mean() + np.array([-reach, reach])
    assert estimate_life(lives(ages), "lognormal").intervals["mu"] == pytest.approx(expected, abs=1e-3 * reach)


@pytest.mark.parametrize("size", [6, 40])
def test_intervals_cover_the_truth_about_95_times_in_100(size):
    rng, covered = np.random.default_rng(size), []
    for _ in range(300):
        found = estimate_life(censored(100 * rng.weibull(2, size), rng.uniform(100, 300, size)), "weibull").intervals
        truth = {"shape": 2, "scale": 100, "b10": 32.459}
        covered.append([(found[name][0] or 0) < value < (found[name][1] or np.inf) for name, value in truth.items()])
    assert np.mean(covered, axis=0) == pytest.approx([0.95] * 3, abs=0.03)


@pytest.mark.parametrize(("dist", "end"), [("weibull", 200), ("weibull", 20), ("lognormal", 200), ("exponential", 200)])
def test_searching_a_sample_of_many_rows_gives_the_answer_of_searching_them_all(dist, end, monkeypatch):
    rng = np.random.default_rng(2)
    seen = censored(100 * rng.weibull(2, 6000), rng.uniform(0, end, 6000))
    quick = estimate_life(seen, dist)
    monkeypatch.setattr(life_estimate, "_SEARCHED_ROWS", 10**6)
    monkeypatch.setattr(life_estimate, "MANY_FAILURES", 10**6)
    slow = estimate_life(seen, dist)
    assert values(quick.life) == pytest.approx(values(slow.life), rel=1e-6)
    assert quick.intervals["b10"] == pytest.approx(slow.intervals["b10"], rel=5e-3)


def test_a_very_narrow_interval_is_an_exact_failure():
    ages = np.array([3.0, 7, 8, 12, 20])
    narrow, exact = (estimate_life(lives(ages, ages * (1 + width)), "gamma") for width in (1e-10, 0))
    assert values(narrow.life) == pytest.approx(values(exact.life), rel=1e-6)
    assert narrow.log_likelihood == pytest.approx(exact.log_likelihood + np.log(1e-10 * ages).sum(), rel=1e-6)


@pytest.mark.parametrize("width", [1e-8, 1e-5, 3e-4])
def test_narrow_intervals_among_widely_scattered_lives(width):
    ages = np.exp(np.random.default_rng(0).normal(0, 8, 50))
    assert estimate_life(lives(ages, ages * (1 + width)), "lognormal").life.sigma == pytest.approx(
        np.log(ages).std(), rel=1e-5
    )


@pytest.mark.parametrize("dist", ["weibull", "lognormal", "gamma", "normal"])
@pytest.mark.parametrize(
    ("seen", "cause"),
    [
        (lives([5, 6], np.inf), "no failures among 2"),
        (lives([5, 6], [5, np.inf]), "one failure"),
        (lives([5, 5, 5]), "same age"),
        (lives([5, 5, 3], [5, 5, np.inf]), "same age"),
        (lives([1, 2], [4, 5]), "could be"),
        (lives([0, 0], [4, 5]), "no finite maximum"),
        (lives([0, 0, 10, 1], [1, 10, np.inf, np.inf], count=[5, 2, 8, 5]), "no finite maximum"),  # fewer failed later
        (lives([5, 5.0000001, 5.0000002]), "too close to one age"),
    ],
)
def test_records_that_cannot_support_a_fit_are_refused(dist, seen, cause):
    with pytest.raises(NoMaximum, match=cause):
        estimate_life(seen, dist)


def test_weak_records_are_doubted_and_good_ones_are_not():
    def doubted(seen, dist="weibull"):
        return " ".join(life_warnings(seen, estimate_life(seen, dist), FitOptions()))

    assert "only 5 failures" in doubted(EARLY_FAILURES)
    assert "extrapolation" in doubted(EARLY_FAILURES)
    assert "open for mean, sd" in doubted(EARLY_FAILURES, "normal")
    assert "only one failure" in doubted(lives([5, 6], [5, np.inf]), "exponential")
    assert "same age" in doubted(lives([5, 9], [5, np.inf], count=20))
    assert not doubted(MIXED)


def test_aicc_needs_two_more_units_than_parameters():
    assert aicc(-10, 2, 10) == pytest.approx(24 + 12 / 7)
    assert aicc(-10, 2, 3) is None
