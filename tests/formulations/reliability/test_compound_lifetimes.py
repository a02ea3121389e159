"""Shifted and mixed lifetimes, alone and in every kind that takes a lifetime."""

import numpy as np
import pytest
from scipy import integrate, stats

import optim
from formulations.reliability.hazard_shapes import least_hazard
from formulations.reliability.life_field import parse_life


def weibull(shape, scale, **shift):
    return {"dist": "weibull", "shape": shape, "scale": scale, **shift}


def mixture(*populations):
    return {"dist": "mixture", "of": [{"weight": weight, "life": life} for weight, life in populations]}


TWO_WEAR_OUTS = mixture((0.3, weibull(8, 100)), (0.7, weibull(6, 600)))
LIVES = {
    "shifted": weibull(2.5, 300, shift=200),
    "singular at its shift": weibull(0.6, 300, shift=200),
    "a step at its shift": weibull(1, 300, shift=200),
    "two wear-outs": TWO_WEAR_OUTS,
    "bathtub": mixture((0.2, weibull(0.7, 30)), (0.8, weibull(3, 400, shift=100))),
    "three families": mixture(
        (0.25, {"dist": "exponential", "mean": 900}),
        (0.25, {"dist": "lognormal", "mu": 5, "sigma": 0.2}),
        (0.5, {"dist": "gamma", "shape": 9, "scale": 50}),
    ),
}
every_life = pytest.mark.parametrize("written", LIVES.values(), ids=LIVES)


def replacement(life, failure=10, **keys):
    return {"kind": "age-replacement", "life": life, "costs": {"preventive": 1, "failure": failure}, **keys}


def test_both_agree_with_scipy():
    early, late = stats.weibull_min(0.7, scale=30), stats.weibull_min(3, 100, 400)
    life, ages = parse_life(LIVES["bathtub"]), np.array([1e-9, 1, 99, 101, 500, 1500])

    def surviving(age):
        return 0.2 * early.sf(age) + 0.8 * late.sf(age)

    assert life.sf(ages) == pytest.approx(surviving(ages), rel=1e-12)
    assert life.hazard(ages) == pytest.approx((0.2 * early.pdf(ages) + 0.8 * late.pdf(ages)) / surviving(ages))
    assert life.pdf(ages) == pytest.approx(0.2 * early.pdf(ages) + 0.8 * late.pdf(ages))
    assert life.mean_life() == pytest.approx(0.2 * early.mean() + 0.8 * late.mean())
    assert life.restricted_mean(ages) == pytest.approx([integrate.quad(surviving, 0, age)[0] for age in ages])
    assert life.sf([0, np.inf]).tolist() == [1, 0]
    assert stats.kstest(life.sample(np.random.default_rng(0), 2000), lambda age: 1 - surviving(age)).pvalue > 0.01


@every_life
def test_the_inverse_is_accurate_in_both_tails(written):
    life, hazards = parse_life(written), np.geomspace(1e-4, 500, 60)
    assert life.cumulative_hazard(life.age_at_hazard(hazards)) == pytest.approx(hazards, rel=1e-8)
    assert life.ppf(1.0) == np.inf


@every_life
def test_the_least_hazard_is_below_the_hazard(written):
    life, starts = parse_life(written), np.geomspace(1, 3000, 200)
    for width in (1.001, 1.3, 20):
        inside = life.hazard(np.linspace(starts, starts * width, 50)).min(axis=0)
        assert (least_hazard(life, starts, starts * width) <= inside * (1 + 1e-9)).all()


@every_life
@pytest.mark.parametrize("keys", [{}, {"repair": "minimal"}, {"discount_rate": 0.002}])
def test_the_best_age_is_proved_and_no_age_on_a_grid_is_cheaper(written, keys):
    life, result = parse_life(written), optim.solve(replacement(written, **keys))
    ages = np.linspace(0, 4000, 40_001)
    discount, minimal = np.exp(-keys.get("discount_rate", 0) * ages), "repair" in keys
    running = discount * (1 if minimal else life.sf(ages))
    failures = integrate.cumulative_trapezoid(discount, (life.cumulative_hazard if minimal else life.cdf)(ages))
    costs = (running[1:] + 10 * failures) / integrate.cumulative_trapezoid(running, ages)
    assert result.status == "optimal"
    assert result.objective <= costs.min() * (1 + 1e-4)
    if result.decision["age"] is not None:
        assert result.objective == pytest.approx(costs.min(), rel=1e-4)


def test_the_cheaper_of_two_minima_is_found_at_any_scale():
    assert optim.solve(replacement(TWO_WEAR_OUTS, failure=8)).decision["age"] > 300
    early = optim.solve(replacement(TWO_WEAR_OUTS, failure=60)).decision["age"]
    assert early < 100
    for factor in (1e-6, 1e6):
        scaled = mixture((0.3, weibull(8, 100 * factor)), (0.7, weibull(6, 600 * factor)))
        assert optim.solve(replacement(scaled, failure=60)).decision["age"] == pytest.approx(early * factor, rel=1e-8)


def test_a_hazard_that_jumps_is_met_at_the_shift():
    result = optim.solve(replacement(LIVES["singular at its shift"]))
    assert (result.decision["age"], result.objective) == (200, 1 / 200)


@every_life
def test_service_intervals_are_proved(written):
    levels = [{"name": "a", "service_time": 4, "sudden_rate": 1e-6, "wear": written}]
    problem = optim.load({"kind": "service-interval", "horizon": 700, "repair_time": 5, "levels": levels})
    result = optim.solve(problem)
    intervals = np.linspace(0.1, 700, 7000)
    failures = 1e-6 * intervals + parse_life(written).cumulative_hazard(intervals)
    ready = np.exp(-failures * 700 / intervals) / (1 + (5 * failures + 4) / intervals)
    assert result.status == "optimal"
    assert ready.max() * (1 - 1e-8) <= result.objective <= ready.max() * (1 + 1e-4)


@pytest.mark.parametrize("name", ["singular at its shift", "bathtub"])
def test_delay_time_agrees_with_simulation(name):
    stages = {"normal": LIVES[name], "minor": weibull(0.8, 30, shift=10), "severe": TWO_WEAR_OUTS}
    costs = {"inspection": 1, "minor": 10, "severe": 30, "failure": 200}
    problem = optim.load({"kind": "delay-time", "stages": stages, "costs": costs})
    plan = {"interval": 90, "threshold": 3}
    result, simulated = optim.evaluate(problem, plan), problem.simulate(plan, 0, lambda: False)
    assert not result.warnings
    assert result.objective == pytest.approx(simulated.objective, abs=4 * simulated.std_error)


def test_the_other_kinds_take_them():
    parts = [{"name": name, "cost": 1, "life": LIVES[name]} for name in ("shifted", "two wear-outs")]
    cycle = optim.solve({"kind": "repair-cycle", "parts": parts})
    assert cycle.status == "optimal"
    assert parse_life(TWO_WEAR_OUTS).sf(cycle.decision["intervals"]["two wear-outs"]) >= 0.9 - 1e-9
    scores = {"severity": 5, "occurrence": 5, "detection": 5, "alpha": 0, "failures": 3}
    rows = [{"name": name, "life": life, "preventive_cost": 1, "failure_cost": 10} for name, life in LIVES.items()]
    risk = {"kind": "risk-schedule", "reliability": 0, "exposure": 1000, "components": [row | scores for row in rows]}
    result = optim.solve(risk, "exact")
    assert result.status == "optimal"
    assert result.objective == pytest.approx(sum(optim.solve(replacement(life)).objective for life in LIVES.values()))


@every_life
def test_a_fleet_expects_as_many_failures_as_a_simulation_has(written):
    part = {"name": "a", "life": written, "preventive_cost": 1, "failure_cost": 1}
    fleet = {"kind": "fleet", "horizon": 12, "period": 100, "parts": [part], "assets": [{"name": "x"}], "end": "free"}
    lives = parse_life(written).sample(np.random.default_rng(0), 20 * 20_000).reshape(-1, 20)
    failures = (lives.cumsum(axis=1) < 1200).sum(axis=1)
    expected = optim.evaluate(fleet, {"renewals": {}}).objective
    assert expected == pytest.approx(failures.mean(), abs=4 * stats.sem(failures))


@every_life
def test_a_fault_tree_orders_them_as_a_simulation_does(written):
    events = {"a": written, "b": LIVES["singular at its shift"]}
    tree = {"top": "both", "gates": {"both": {"priority-and": ["a", "b"]}}, "events": events}
    rng = np.random.default_rng(0)
    first, second = (parse_life(life).sample(rng, 100_000) for life in events.values())
    happened = (first < second) & (second < 700)
    assert optim.fault_tree(tree, time=700).probability == pytest.approx(happened.mean(), abs=4 * stats.sem(happened))


def test_a_population_may_be_from_scipy():
    life = mixture((0.5, stats.uniform(100, 100)), (0.5, weibull(4, 600)))
    problem = optim.load(replacement(life, failure=30))
    assert optim.solve(problem).decision["age"] == pytest.approx(100, rel=1e-5)
    assert optim.load(problem.to_dict()).sha256 == problem.sha256


def test_hashes_follow_the_mathematics():
    plain = optim.load(replacement(weibull(2, 9))).sha256
    assert optim.load(replacement(weibull(2, 9, shift=0))).sha256 == plain
    assert optim.load(replacement(weibull(2, 9, shift=1))).sha256 != plain
    mixed = optim.load(replacement(LIVES["bathtub"]))
    assert optim.load(mixed.to_dict()).sha256 == mixed.sha256


@pytest.mark.parametrize(
    ("written", "message"),
    [
        (weibull(2, 9, shift=-1), "life.shift: must be 0 or more"),
        (weibull(2, 9, shif=1), "did you mean 'shift'"),
        (mixture((0.3, weibull(2, 9)), (0.6, weibull(2, 90))), "add up to 1, not 0.9"),
        (mixture((30, weibull(2, 9)), (70, weibull(2, 90))), "weight: must be 1 or less"),
        (mixture((0.5, weibull(2, 9)), (0.5, weibull(-2, 90))), "life.shape: must be"),
        (mixture((1, TWO_WEAR_OUTS)), "cannot be a mixture itself"),
        (mixture(), "is empty"),
        ({"dist": "weibull-3"}, "is a way to fit records"),
    ],
)
def test_a_bad_life_is_explained(written, message):
    with pytest.raises(optim.InputError, match=message):
        optim.load(replacement(written))
