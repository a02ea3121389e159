"""The tests of fit and of trend. Their rates of false alarm are measured closely in benchmarks/bench_fit_checks.py."""

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks.life_designs import log, mixed, observed, shifted
from formulations.reliability.fitting.goodness import judge
from formulations.reliability.fitting.life_estimate import estimate_life
from formulations.reliability.fitting.options import FitOptions
from formulations.reliability.fitting.ranking import choose_life
from formulations.reliability.fitting.tally import Tally
from formulations.reliability.fitting.trend import find_trend
from formulations.reliability.lifetimes import Gamma, Weibull
from formulations.reliability.records_life import RecordsLife

WEIBULL, TWO = Weibull(shape=2, scale=100), mixed(0.25, (1, 15), (5, 150))
DESIGNS = {"complete": {}, "censored, late": {"end": 250, "entry": 20}, "inspected": {"end": 250, "step": 15}}


def chosen(life, units, **how):
    return choose_life(observed(np.random.default_rng(0), life, units, **how), FitOptions())


@pytest.mark.parametrize("design", DESIGNS)
def test_true_weibulls_pass_with_p_values_that_are_not_small(design):
    rng = np.random.default_rng(0)
    samples = [observed(rng, WEIBULL, 80, **DESIGNS[design]) for _ in range(20)]
    verdicts = [judge(Tally.of(lives), estimate_life(lives, "weibull", True).life)[0] for lives in samples]
    assert sum(verdict.outcome == "passed" for verdict in verdicts) >= 19
    assert np.median([verdict.p_value for verdict in verdicts]) > 0.3


@pytest.mark.parametrize("design", DESIGNS)
def test_two_populations_are_found_and_the_mixture_is_named(design):
    found = chosen(TWO, 400, **DESIGNS[design])
    assert found.verdict.rejected
    assert (found.rivals[0].model, found.rivals[0].verdict.outcome) == ("mixture", "passed")
    assert found.verdict.furthest.by_records == pytest.approx(TWO.cdf(found.verdict.furthest.age), abs=0.09)
    assert "--dist mixture" in found.warnings[0]


def test_a_failure_free_time_is_found():
    assert "--dist weibull-3" in chosen(shifted(1.3, 100, 300), 150).warnings[0]


def test_a_misfit_too_small_to_matter_stays_quiet():
    found = chosen(Gamma(shape=2, scale=50), 50_000)
    assert found.verdict.p_value < 1e-6
    assert not found.warnings


def test_few_failures_are_not_said_to_pass():
    assert chosen(WEIBULL, 8).verdict.outcome == "untested"


def test_only_failures_that_come_ever_faster_name_minimal_repair():
    rng = np.random.default_rng(0)
    worsening = choose_life(log(rng, WEIBULL, 10, 300, minimal=True), FitOptions())
    assert worsening.trend.direction == "faster"
    assert "--repair minimal" in worsening.warnings[0]
    assert find_trend(log(rng, Weibull(shape=0.5, scale=5), 30, 900, minimal=True), WEIBULL).direction != "faster"
    renewed = [find_trend(log(rng, WEIBULL, 10, 500, spread=0.4), WEIBULL).direction for _ in range(20)]
    assert renewed.count("steady") >= 19


def test_replacement_by_the_calendar_is_no_trend_and_hides_none():
    rng, life = np.random.default_rng(0), Weibull(shape=2.5, scale=100)
    assert find_trend(log(rng, life, 400, 260, every=130), life).direction == "steady"
    worsening = log(rng, life, 10, 300, every=100, minimal=True)
    assert choose_life(worsening, FitOptions()).trend.direction == "faster"


def test_the_records_curve_is_kaplan_and_meiers():
    lives = observed(np.random.default_rng(0), TWO, 200, end=250)
    curve = choose_life(lives, FitOptions()).estimate.life.evidence.curve
    expected = stats.ecdf(stats.CensoredData.right_censored(lives.lower, ~lives.is_failure)).sf.evaluate(curve.ages)
    assert np.cumprod(1 - np.array(curve.shares)) == pytest.approx(expected)


@pytest.mark.parametrize("how", [{"end": 160}, {"rounding": 20}, {}], ids=str)
def test_the_curve_as_a_lifetime_follows_the_records_and_agrees_with_itself(how):
    fitted = chosen(TWO, 2000, **how).estimate.life
    life, ages = RecordsLife.of(fitted.evidence.curve, fitted, False), np.linspace(0, 3000, 300_001)
    assert life.sf([30, 70, 130]) == pytest.approx(TWO.sf([30, 70, 130]), abs=0.035)
    times = integrate.cumulative_trapezoid(life.sf(ages), ages, initial=0)
    assert life.restricted_mean(ages[::5000]) == pytest.approx(times[::5000], rel=1e-4)
    assert life.mean_life() == pytest.approx(times[-1], rel=1e-4)
    assert integrate.trapezoid(life.pdf(ages), ages) == pytest.approx(1, abs=0.02)
    assert life.cdf(life.ppf([0.01, 0.5, 0.999])) == pytest.approx([0.01, 0.5, 0.999])
