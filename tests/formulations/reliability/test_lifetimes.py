import numpy as np
import pytest
from scipy import integrate, stats

import optim
from formulations.reliability.life_field import parse_life

PAIRS = [
    ({"dist": "weibull", "shape": 0.7, "rate": 0.1}, stats.weibull_min(0.7, scale=10)),
    ({"dist": "exponential", "mean": 3}, stats.expon(scale=3)),
    ({"dist": "lognormal", "mu": 2, "sigma": 0.5}, stats.lognorm(0.5, scale=np.exp(2))),
    ({"dist": "gamma", "shape": 2.5, "scale": 4}, stats.gamma(2.5, scale=4)),
    ({"dist": "normal", "mean": 5, "sd": 4}, stats.truncnorm(-5 / 4, np.inf, 5, 4)),
    (stats.norm(5, 4), stats.truncnorm(-5 / 4, np.inf, 5, 4)),
    (stats.weibull_min(2, loc=3, scale=9), stats.weibull_min(2, loc=3, scale=9)),
    (stats.uniform(-2, 12), stats.uniform(0, 10)),
]


@pytest.mark.parametrize(("written", "reference"), PAIRS)
def test_lifetimes_agree_with_scipy(written, reference):
    life, shares = parse_life(written), np.array([1e-6, 0.1, 0.5, 0.999])
    ages = reference.ppf(shares)
    assert life.cdf(ages) == pytest.approx(shares, rel=1e-7)
    assert life.ppf(shares) == pytest.approx(ages, rel=1e-7)
    assert life.hazard(ages) == pytest.approx(reference.pdf(ages) / reference.sf(ages))
    assert life.mean_life() == pytest.approx(reference.mean())
    assert life.restricted_mean(ages) == pytest.approx([integrate.quad(reference.sf, 0, age)[0] for age in ages])
    assert life.sf([0, np.inf]).tolist() == [1, 0]


def test_the_gamma_hazard_survives_underflow():
    life = parse_life({"dist": "gamma", "shape": 2, "scale": 1})
    assert life.cumulative_hazard(5000.0) == pytest.approx(5000 - np.log(5001), rel=1e-12)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ({"dist": "weibul", "shape": 1, "scale": 1}, "did you mean 'weibull'"),
        ({"dist": "weibull", "shape": 1, "scale": 1, "rate": 1}, "either scale or rate"),
        ({"shape": 1}, "dist: is required"),
        (stats.poisson(3), "continuous"),
        (stats.weibull_min, "frozen"),
        (stats.pareto(0.5), "no finite mean"),
        (7, "must be a lifetime"),
    ],
)
def test_a_bad_lifetime_is_explained(written, message):
    with pytest.raises(optim.InputError, match=message):
        parse_life(written)


@pytest.mark.parametrize(
    ("frozen", "keys"),
    [
        (stats.weibull_min(2, 0, 9), {"dist": "weibull", "shape": 2, "scale": 9}),
        (stats.gamma(scale=9, a=2), {"dist": "gamma", "shape": 2, "scale": 9}),
        (stats.lognorm(s=0.5), {"dist": "lognormal", "mu": 0, "sigma": 0.5}),
        (stats.expon(0, 4), {"dist": "exponential", "mean": 4}),
        (stats.norm(50, scale=3), {"dist": "normal", "mean": 50, "sd": 3}),
    ],
)
def test_scipy_parameters_are_read_by_position_or_by_name(frozen, keys):
    assert parse_life(frozen) == parse_life(keys)
