"""Expected failures and the demand for spares, against closed forms and a simulation that uses only SciPy."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import optim
from formulations.fleet.spares import demand_for_spares

RUNS = 12_000
LIVES = [
    ({"dist": "weibull", "shape": 3.2, "scale": 4}, stats.weibull_min(3.2, scale=4)),
    ({"dist": "weibull", "shape": 0.6, "scale": 3}, stats.weibull_min(0.6, scale=3)),
    ({"dist": "weibull", "shape": 12, "scale": 2.5}, stats.weibull_min(12, scale=2.5)),
    ({"dist": "weibull", "shape": 1.5, "scale": 2, "shift": 1.3}, stats.weibull_min(1.5, 1.3, 2)),
    ({"dist": "lognormal", "mu": 1, "sigma": 0.8}, stats.lognorm(0.8, scale=np.e)),
    ({"dist": "normal", "mean": 3, "sd": 2}, stats.truncnorm(-1.5, np.inf, 3, 2)),
]


def fleet(life, ages, usages, horizon=6, **keys):
    return optim.Fleet(
        horizon=horizon,
        parts=[{"name": "p", "preventive_cost": 1, "failure_cost": 9, "life": life, **keys}],
        assets=[{"name": str(row), "usage": usage} for row, usage in enumerate(usages)],
        installed=[{"asset": str(row), "part": "p", "age": age} for row, age in enumerate(ages)],
    )


def details(problem, plan=()):
    renewals = {str(row): {"p": jobs} for row, jobs in enumerate(plan)}
    return optim.evaluate(problem, {"renewals": renewals}).details


def simulated(law, ages, usages, plan, repair, horizon=6):
    """Failures by run and period."""
    rng, failures = np.random.default_rng(0), np.zeros((RUNS, horizon), int)
    for first_age, usage, jobs in zip(ages, usages, plan, strict=True):
        for span, (start, end) in enumerate(pairwise([0, *jobs, horizon])):
            runs, now, age = np.arange(RUNS), np.full(RUNS, float(start)), np.full(RUNS, 0.0 if span else first_age)
            while len(runs):
                fails_at = law.isf(law.sf(age) * rng.random(len(runs)))
                now = now + (fails_at - age) / usage
                runs, now, age = (values[now < end] for values in (runs, now, fails_at * (repair == "minimal")))
                failures[runs, now.astype(int)] += 1
    return failures


@settings(max_examples=12)
@given(
    st.sampled_from(LIVES),
    st.lists(
        st.tuples(
            st.sampled_from([2.2, 0, 0.4]), st.sampled_from([1, 0.3, 1.7]), st.sets(st.integers(0, 5), max_size=3)
        ),
        min_size=1,
        max_size=3,
    ),
)
def test_failures_and_spares_agree_with_simulation(lives, items):
    ages, usages, plan = zip(*((age, usage, sorted(jobs)) for age, usage, jobs in items), strict=True)
    found, failures = details(fleet(lives[0], ages, usages), plan), simulated(lives[1], ages, usages, plan, "renewal")
    assert found["parts"]["p"]["failures"] == pytest.approx(
        found["spares"]["p"]["cumulated"]["failures"][-1], 1e-3, 1e-6
    )
    for key, counts in (("by_period", failures), ("cumulated", failures.cumsum(axis=1))):
        demand = found["spares"]["p"][key]
        assert (abs(counts.mean(axis=0) - demand["failures"]) <= 4.5 * counts.std(axis=0) / RUNS**0.5 + 3e-4).all()
        spare = np.subtract(demand["level"], demand["planned"])
        assert ((counts <= spare).mean(axis=0) >= 0.943).all() and ((counts < spare).mean(axis=0) <= 0.957).all()


def test_a_mended_part_fails_as_simulated_and_takes_no_spare():
    (life, law), setting = LIVES[4], ([2.2, 0], [1, 1.7])
    found = details(fleet(life, *setting, repair="minimal"), [[2], []])
    counts = simulated(law, *setting, [[2], []], "minimal").sum(axis=1)
    assert found["parts"]["p"]["failures"] == pytest.approx(counts.mean(), abs=4 * counts.std() / RUNS**0.5)
    assert found["spares"]["p"]["cumulated"]["level"] == [0, 0, 1, 1, 1, 1]


@pytest.mark.parametrize("age", [0, 0.7, 30])
@pytest.mark.parametrize("usage", [0.01, 1, 40])
def test_failures_of_a_life_of_two_exponential_stages_follow_the_closed_form(age, usage):
    spans, in_second_stage = usage * np.arange(7), age / (1 + age)
    exact = spans / 2 + (in_second_stage - 0.5) * -np.expm1(-2 * spans) / 2
    problem = fleet({"dist": "gamma", "shape": 2, "scale": 1}, [age], [usage])
    assert problem.costs.from_now[0] == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize(("assets", "mean"), [(1, 5), (40, 5), (2, 0.04)])
def test_chance_failures_need_the_spares_of_a_poisson_law(assets, mean):
    spares = details(fleet({"dist": "exponential", "mean": mean}, [1] * assets, [1] * assets))["spares"]["p"]
    exact = stats.poisson.ppf(0.95, assets / mean * np.arange(1, 7))
    # Past a hundred failures in one span the law is taken as normal.
    assert spares["cumulated"]["level"] == pytest.approx(exact, abs=int(mean < 1))
    assert spares["by_period"]["level"] == pytest.approx([exact[0]] * 6, abs=int(mean < 1))


def test_spares_over_several_likely_lives_cover_their_mixture():
    problems = [fleet({"dist": "exponential", "mean": mean}, [0] * 10, [1] * 10) for mean in (3, 5, 9)]
    layout, lives = problems[0].layout, [problem.parts[0].life for problem in problems]
    covered = np.mean([stats.poisson.cdf(np.arange(60), 60 / mean) for mean in (3, 5, 9)], axis=0)
    assert demand_for_spares(layout, layout.no_jobs(), 0, lives)["cumulated"]["level"][-1] == np.argmax(covered >= 0.95)
