import math

import numpy as np
import pytest
from scipy import integrate, stats

from formulations.age_replacement.best_age import best_age
from formulations.age_replacement.cost_curve import CostCurve
from formulations.reliability.life_field import parse_life
from formulations.reliability.lifetimes import Lognormal, Normal, Weibull

LIVES = [
    stats.weibull_min(2.5, scale=10),
    stats.weibull_min(0.6, scale=10),
    stats.lognorm(0.4, scale=10),
    stats.gamma(3, scale=4),
    stats.fisk(4, scale=10),
]
# Three in ten fail between 10 and 12, and the rest between 40 and 45.
TWO_MODES = stats.rv_histogram(([0, 3, 0, 7], [0, 10, 12, 40, 45]), density=False)()


def plain_cost_rate(frozen, preventive, failure, rate, minimal, age):
    """The formulas as printed, by SciPy's own densities and quadrature."""

    def integral(function):
        return integrate.quad(lambda u: math.exp(-rate * u) * function(u), 0, age, epsrel=1e-11, epsabs=0)[0]

    if minimal:
        failures = integral(lambda u: frozen.pdf(u) / frozen.sf(u))
        return (preventive * math.exp(-rate * age) + failure * failures) / integral(lambda u: 1)
    return (preventive * math.exp(-rate * age) * frozen.sf(age) + failure * integral(frozen.pdf)) / integral(frozen.sf)


@pytest.mark.parametrize("frozen", LIVES)
@pytest.mark.parametrize("rate", [0, 0.07])
@pytest.mark.parametrize("minimal", [False, True])
def test_the_cost_is_that_of_plain_quadrature_and_no_age_beats_the_best(frozen, rate, minimal):
    curve = CostCurve(parse_life(frozen), 1, 6, rate, minimal)
    expected = plain_cost_rate(frozen, 1, 6, rate, minimal, 13.0)
    assert curve.cost_rate([13.0])[0] == pytest.approx(expected, rel=1e-9)
    assert curve.cost_rate_at(13.0) == pytest.approx(expected, rel=1e-9)
    best = best_age(curve)
    assert best.bound <= best.cost_rate <= curve.cost_rate(np.geomspace(0.01, 1e4, 500)).min() * (1 + 1e-12)


def test_the_weibull_shortcut_gives_the_general_trend():
    curve, ages = CostCurve(Weibull(shape=3, scale=7), 2, 9), np.geomspace(1e-9, 1e3, 40)
    assert [curve.trend_at(age) for age in ages] == pytest.approx(curve.trend(ages), rel=1e-11)


@pytest.mark.parametrize(("failure", "age"), [(2, 40), (20, 10)])
def test_either_mode_of_a_scipy_lifetime_can_be_the_best(failure, age):
    best = best_age(CostCurve(parse_life(TWO_MODES), 1, failure))
    cost = {10: 1 / 10, 40: (0.7 + 0.3 * failure) / (0.3 * 11 + 0.7 * 40)}
    assert best.proved
    assert (best.age, best.cost_rate) == pytest.approx((age, min(cost.values())), rel=1e-9)


def test_a_uniform_life_gives_the_closed_form():
    best = best_age(CostCurve(parse_life(stats.uniform()), 1, 5))
    assert best.proved
    assert best.age == pytest.approx(0.5, rel=1e-9)  # the root of 2t² + t − 1


def test_an_unknown_tail_is_not_called_proved_under_minimal_repair():
    best = best_age(CostCurve(parse_life(stats.exponweib(1, 2.5, scale=1000)), 1, 5, minimal_repair=True))
    assert not best.proved
    assert best.age == pytest.approx(446.658388, rel=1e-8)


def test_survival_that_underflows_is_not_an_infinite_hazard():
    curve = CostCurve(parse_life(stats.exponweib(1, 2)), 1, 5, 0.01, True)
    assert curve.cost_rate_at(math.inf) == pytest.approx(5 * 2 / 0.01, rel=1e-6)


@pytest.mark.parametrize("frozen", [stats.weibull_min(2.5, scale=1000), stats.exponweib(1, 2.5, scale=1000)])
def test_a_cap_binds_only_below_the_best_age(frozen):
    curve = CostCurve(parse_life(frozen), 1, 5)
    assert best_age(curve, 300).age == 300
    assert best_age(curve, 600).age == pytest.approx(493.04695748, rel=1e-8)


def test_free_replacement_of_a_wearing_part_has_its_infimum_at_zero():
    life = Normal(mean=5, sd=2)
    assert best_age(CostCurve(life, 0, 3))[:2] == (0, pytest.approx(3 * float(life.pdf(0))))
    assert best_age(CostCurve(Weibull(shape=0.8, scale=2), 0, 3), 9).age == 9


def test_a_lognormals_local_minimum_is_not_taken_for_the_best():
    curve = CostCurve(Lognormal(mu=0, sigma=1), 1, 12)
    best = best_age(curve)
    assert (best.age, best.cost_rate) == (math.inf, pytest.approx(12 / math.exp(0.5)))
    costs = curve.cost_rate(best.local_minimum * np.array([0.95, 1, 1.05]))
    assert costs.argmin() == 1
    assert costs[1] > best.cost_rate
