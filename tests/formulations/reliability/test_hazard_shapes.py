import math

import numpy as np
import pytest
from scipy import stats

from formulations.reliability.hazard_shapes import final_hazard, hazard_peak, steady_hazard
from formulations.reliability.life_field import parse_life
from formulations.reliability.lifetimes import Gamma, Lognormal, Normal


@pytest.mark.parametrize("sigma", [0.1, 0.4, 1, 3])
def test_the_lognormal_hazard_is_greatest_at_its_peak(sigma):
    peak = hazard_peak(Lognormal(mu=2, sigma=sigma))
    reference = stats.lognorm(sigma, scale=math.exp(2))
    ages = peak * np.array([0.98, 1, 1.02])
    assert (reference.logpdf(ages) - reference.logsf(ages)).argmax() == 1


def test_the_hazard_keeps_its_digits_far_in_the_tail():
    assert steady_hazard(Normal(mean=5, sd=2), 1e9) == pytest.approx((1e9 - 5) / 4, rel=1e-8)
    assert steady_hazard(Gamma(shape=3, scale=4), 1e15) == pytest.approx(0.25, rel=1e-8)


@pytest.mark.parametrize(
    ("frozen", "limit"),
    [(stats.expon(3, 4), 0.25), (stats.lomax(3), 0), (stats.rayleigh(), math.inf), (stats.uniform(), math.inf)],
)
def test_the_final_hazard_of_scipy_lifetimes(frozen, limit):
    assert final_hazard(parse_life(frozen)) == pytest.approx(limit)
