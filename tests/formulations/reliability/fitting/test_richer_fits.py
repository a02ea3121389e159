"""A known shape, a shift and a mixture, against closed forms and likelihoods written with SciPy."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from benchmarks.life_designs import mixed, observed, shifted
from formulations.reliability.fitting.life_estimate import estimate_life
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.maximum import NoMaximum
from formulations.reliability.fitting.options import FitOptions
from formulations.reliability.fitting.ranking import choose_life
from formulations.reliability.lifetimes import Weibull

TRUTHS = {"weibull-3": shifted(2, 100, 80), "mixture": mixed(0.3, (1.5, 40), (5, 220))}
DESIGNS = {"complete": {}, "censored, late": {"end": 400, "entry": 100}, "inspected": {"end": 400, "step": 12}}


def lives_of(failures, running=()):
    ages = np.array([*failures, *running], dtype=float)
    return Lives(ages, np.append(failures, np.full(len(running), np.inf)), 0 * ages, np.ones(len(ages)))


def log_likelihood(lives, values):
    if len(values) == 3:
        populations = [(1, stats.weibull_min(values[0], values[2], values[1]))]
    else:
        weights, pairs = (values[0], 1 - values[0]), (values[1:3], values[3:])
        populations = [(w, stats.weibull_min(a, 0, b)) for w, (a, b) in zip(weights, pairs, strict=True)]
    lower, upper, entry = (
        sum(w * life.sf(ages) for w, life in populations) for ages in (lives.lower, lives.upper, lives.entry)
    )
    density = sum(w * life.pdf(lives.lower) for w, life in populations)
    return np.log(np.where(lives.lower == lives.upper, density, lower - upper) / entry).sum()


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("model", TRUTHS)
def test_no_search_from_the_truth_finds_a_higher_likelihood(model, design):
    lives = observed(np.random.default_rng(1), TRUTHS[model], 200, **DESIGNS[design])
    found, truth = estimate_life(lives, model), np.array(list(TRUTHS[model].named_parameters().values()))
    assert found.log_likelihood == pytest.approx(log_likelihood(lives, list(found.life.named_parameters().values())))
    bounds = [(0.5, 1.5)] * len(truth)
    if model == "weibull-3":
        bounds[2] = (0, 0.999 * lives.upper.min() / truth[2])
    other = optimize.minimize(lambda x: -log_likelihood(lives, x * truth), np.ones(len(truth)), bounds=bounds)
    assert -other.fun - 1e-4 <= found.log_likelihood <= -other.fun + 0.05


@pytest.mark.parametrize("factor", [1e-6, 1e6])
@pytest.mark.parametrize("model", TRUTHS)
def test_the_unit_of_time_changes_nothing(model, factor):
    lives = observed(np.random.default_rng(2), TRUTHS[model], 150, end=400)
    scaled = Lives(lives.lower * factor, lives.upper * factor, lives.entry, lives.count)
    one, other = (choose_life(each, FitOptions(dist=model)) for each in (lives, scaled))
    assert np.divide(other.estimate.intervals["b10"], factor) == pytest.approx(one.estimate.intervals["b10"], rel=1e-4)
    assert other.verdict.p_value == pytest.approx(one.verdict.p_value, rel=0.01)


def test_a_likelihood_that_rises_to_the_first_failure_has_no_interior_maximum():
    with pytest.raises(NoMaximum, match="no interior maximum: it keeps rising"):
        estimate_life(observed(np.random.default_rng(0), shifted(0.6, 100, 50), 80), "weibull-3")


def test_a_best_shift_of_zero_gives_the_plain_weibull_and_says_so():
    lives = lives_of(stats.norm(100, 20).ppf(np.linspace(0.02, 0.98, 30)).tolist() + [5])  # noqa: RUF005
    chosen = choose_life(lives, FitOptions(dist="weibull-3"))
    assert chosen.estimate.life.to_dict() == estimate_life(lives, "weibull").life.to_dict()
    assert "highest at a shift of 0" in chosen.warnings[-1]


def test_two_close_failures_are_no_population():
    lives = lives_of([*stats.expon(0, 100).ppf(np.linspace(0.03, 0.97, 16)), 900, 900.01])
    with pytest.raises(NoMaximum, match="a spike on one or two failures"):
        estimate_life(lives, "mixture")


def test_a_known_shape_has_its_closed_form():
    life = estimate_life(lives_of([700], [300, 900, 1200]), FitOptions(shape=2.5)).life
    assert (life.shape, life.scale) == pytest.approx((2.5, (np.array([700, 300, 900, 1200]) ** 2.5).sum() ** 0.4))


def test_with_no_failure_a_known_shape_gives_a_lower_bound():
    chosen = choose_life(lives_of([], [300, 900, 1200]), FitOptions(shape=2, confidence=0.9, at=500))
    life, (point,) = chosen.estimate.life, chosen.estimate.at
    assert life.sf([300, 900, 1200]).prod() == pytest.approx(0.1)
    assert chosen.estimate.intervals["scale"] == (life.scale, None)
    assert (point.low, point.high) == pytest.approx((life.sf(500), 1))
    assert "only a lower bound" in chosen.warnings[0]


@pytest.mark.parametrize("confidence", [0.8, 0.99])
def test_the_bounds_on_a_reliability_are_where_its_profile_likelihood_has_dropped(confidence):
    lives = observed(np.random.default_rng(0), Weibull(shape=2, scale=100), 400)
    found = estimate_life(lives, FitOptions(at=60, confidence=confidence))
    for bound in (found.at[0].low, found.at[0].high):
        best = optimize.minimize_scalar(
            lambda shape, bound=bound: -log_likelihood(lives, [shape, 60 / (-np.log(bound)) ** (1 / shape), 0]),
            bounds=(1, 4),
        )
        assert 2 * (found.log_likelihood + best.fun) == pytest.approx(special.chdtri(1, 1 - confidence), rel=0.02)
