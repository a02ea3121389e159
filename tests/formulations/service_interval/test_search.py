import itertools

import numpy as np
import pytest
from scipy import stats

import optim
from formulations.reliability.life_field import parse_life
from formulations.service_interval.nesting import cheapest_counts
from formulations.service_interval.readiness import Flow
from tests.support import cases

TWO_MODES = stats.rv_histogram(([0, 1, 0, 70], [0, 1e4, 1.2e4, 4e4, 3e5]), density=False)()


def fleet(wears, service_times, repair_time=5):
    levels = [
        {"name": f"level {place}", "service_time": time, "sudden_rate": 1e-6, "wear": wear}
        for place, (wear, time) in enumerate(zip(wears, service_times, strict=True))
    ]
    return {
        "kind": "service-interval",
        "horizon": 8e4,
        "usage_per_hour": 30,
        "repair_time": repair_time,
        "levels": levels,
    }


def plain_probability(keys, intervals):
    failures = hours = 0
    for level, interval in zip(keys["levels"], intervals, strict=True):
        between = level["sudden_rate"] * interval - level["wear"].logsf(interval)
        failures = failures + between * keys["horizon"] / interval
        hours = hours + (between * keys["repair_time"] + level["service_time"]) / interval
    return np.exp(-failures) / (1 + keys["usage_per_hour"] * hours)


def by_enumeration(keys, most=7):
    last = np.geomspace(500, keys["horizon"], 1500)
    return max(
        plain_probability(keys, last / np.cumprod([1, *multiples])[::-1, None]).max()
        for multiples in itertools.product(range(1, most + 1), repeat=len(keys["levels"]) - 1)
    )


@pytest.mark.parametrize("case", cases("service-interval"))
def test_reference_cases(case):
    result = optim.solve(case["instance"])
    assert result.status == "optimal"
    assert result.objective == pytest.approx(case["optimum"], rel=1e-11)
    assert result.decision["intervals"] == pytest.approx(case["at"]["intervals"], rel=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_enumeration_finds_nothing_better(seed):
    rng = np.random.default_rng(seed)
    wears = [
        [
            stats.weibull_min(rng.uniform(0.8, 4), scale=scale),
            stats.lognorm(rng.uniform(0.3, 1.2), scale=scale),
            stats.gamma(3, scale=scale / 3),
        ][rng.integers(3)]
        for scale in rng.uniform(5e4, 4e5, 3)
    ]
    keys = fleet(wears, 10 ** rng.uniform(0, 2.5, 3), 10 ** rng.uniform(0, 4))
    result = optim.solve(keys)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(plain_probability(keys, result.decision["intervals"].values()), rel=1e-11)
    assert result.objective >= by_enumeration(keys) * (1 - 1e-9)


@pytest.mark.parametrize(("service_time", "interval"), [(1, 1e4), (30, 4e4)])
def test_either_mode_of_a_scipy_lifetime_can_be_the_best(service_time, interval):
    result = optim.solve(fleet([TWO_MODES], [service_time]))
    assert result.status == "optimal"
    assert result.decision["intervals"]["level 0"] == pytest.approx(interval, rel=1e-6)


def test_a_multiple_in_the_thousands_is_proved():
    keys = fleet([stats.weibull_min(3, scale=500), stats.weibull_min(3, scale=3e5)], [1e-3, 40])
    result = optim.solve(keys)
    first, last = result.decision["intervals"].values()
    assert result.status == "optimal"
    assert last / first > 1000
    for step in (-1, 1):
        assert plain_probability(keys, (last / (last / first + step), last)) < result.objective


def test_past_the_largest_ratio_the_plan_comes_with_a_bound_and_no_claim():
    result = optim.solve(fleet([stats.weibull_min(3, scale=1), stats.weibull_min(3, scale=3e5)], [1e-10, 40]))
    assert result.status == "feasible"
    assert result.objective < result.bound < 1.01 * result.objective


def test_a_callback_stops_the_search_with_a_plan_and_a_true_bound():
    case = cases("service-interval")[1]
    result = optim.solve(case["instance"], callback=lambda progress: progress.evaluations > 1)
    assert (result.status, result.stopped_by) == ("feasible", "callback")
    assert result.objective < case["optimum"] < result.bound


@pytest.mark.parametrize("frozen", [stats.weibull_min(3), stats.weibull_min(0.5), stats.lognorm(0.6), stats.fisk(5)])
def test_the_relaxed_failure_rate_is_never_above_the_true_one(frozen):
    flow, starts = Flow(1, 0.1, parse_life(frozen)), np.geomspace(0.01, 10, 50)
    ends = np.array([starts, 1.5 * starts])
    low, high = flow.least_failure_rates(ends)
    for share in np.linspace(0, 1, 9):
        between = 1 / ((1 - share) / ends[0] + share / ends[1])
        assert np.all((1 - share) * low + share * high <= flow.failure_rate(between) * (1 + 1e-12))


def test_cheapest_counts_against_enumeration():
    counts = [np.arange(5, 30), np.arange(3, 12), np.arange(2, 5), np.array([1])]
    costs = [np.random.default_rng(len(own)).random((2, len(own))) for own in counts]
    chains = [chain for chain in itertools.product(*counts) if all(a % b == 0 for a, b in itertools.pairwise(chain))]
    totals = np.array(
        [sum(cost[:, n - own[0]] for n, own, cost in zip(chain, counts, costs, strict=True)) for chain in chains]
    )
    least, chosen = cheapest_counts(counts, costs)
    assert least == pytest.approx(totals.min(axis=0))
    assert chosen.T.tolist() == [list(chains[index]) for index in totals.argmin(axis=0)]


@pytest.mark.parametrize("wear", [stats.expon(scale=3e6), stats.gamma(1, scale=3e6), stats.weibull_min(20, scale=1e6)])
def test_a_level_that_takes_no_time_goes_with_the_one_before(wear):
    keys = fleet([stats.weibull_min(3, scale=17e4), wear], [4, 0])
    result = optim.solve(keys)
    assert result.status == "optimal"
    assert len(set(result.decision["intervals"].values())) == 1
    assert result.objective >= by_enumeration(keys) * (1 - 1e-12)
