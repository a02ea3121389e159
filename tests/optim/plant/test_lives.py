"""The life that each type gets, and what the plan makes of it."""

import numpy as np
import pytest

import optim
from benchmarks.plants import TruePart, future_demand
from optim.plant.text import summarise_plan
from tests.optim.plant.logs import END, SEAL, event, plan, run_to_failure, seals

TWO_POPULATIONS = run_to_failure("seal", lambda rng: rng.choice([60, 500]) * rng.weibull(5), assets=12)


@pytest.fixture(scope="module")
def sealed():
    return plan(seals(), [SEAL], weeks=52)


def test_the_life_and_due_age_are_those_of_fit_life_and_age_replacement(sealed):
    part, fit = sealed.parts["seal"], optim.fit_life(seals(), as_of=END)
    alone = optim.solve({"kind": "age-replacement", "life": fit.life, "costs": {"preventive": 400, "failure": 3000}})
    assert (part.life, part.due_age) == (fit.life, pytest.approx(alone.decision["age"]))
    assert part.due_age_range[0] < part.due_age < part.due_age_range[1]
    assert (part.prevention_pays, sealed.warnings) == ("surely", [])


def test_yearly_costs_are_for_365_days_without_the_end_charge(sealed):
    free = sealed.instance.replace(end="free")
    planned, unplanned = (optim.evaluate(free, jobs).objective for jobs in (sealed.result.decision, {"renewals": {}}))
    assert sealed.yearly_cost.plan.total == pytest.approx(planned * 365 / 364)
    assert sealed.yearly_cost.run_to_failure.total == pytest.approx(unplanned * 365 / 364)
    watched = sum(2555 - number for number in range(1, 5))
    assert sealed.yearly_cost.logged.total == pytest.approx(3000 * (len(seals()) - 4) / watched * 4 * 365)


def test_spares_cover_the_futures_of_the_lives_that_the_fit_allows():
    """Six failures on sixty pumps leave the life so unsure that the fitted life alone would stock too few."""
    log = [event(f"P{number}", "seal", 100, "installed") for number in range(60)]
    log += [event(f"P{number}", "seal", 10 + 15 * number, "failure") for number in range(6)]
    answer, rng = plan(log, [SEAL | {"shape": 1}], weeks=52), np.random.default_rng(0)
    scales = answer.parts["seal"].life["scale"] * np.exp(rng.standard_normal(100_000) / 6**0.5)
    used, level = rng.poisson(60 * 364 / scales), answer.spares["seal"]["cumulated"]["level"][-1]
    assert 0.94 <= np.mean(used <= level) <= 0.965
    assert np.mean(used <= answer.result.details["spares"]["seal"]["cumulated"]["level"][-1]) < 0.8
    assert (answer.parts["seal"].due_age, answer.jobs) == (None, [])
    assert answer.yearly_cost.plan.failures == pytest.approx(3000 * 6 * 3.65, rel=1e-4)
    assert "No age beats running to failure for seal" in " ".join(summarise_plan(answer).facts)


def test_the_mean_demand_is_that_of_a_simulation(sealed):
    life, installed = sealed.parts["seal"].life, sealed.instance.installed
    part = TruePart("seal", life["shape"], life["scale"], np.inf, 0, 0, 0)
    jobs = [sealed.result.decision["renewals"][row.asset]["seal"] for row in installed]
    used = future_demand(part, [row.age for row in installed], jobs, 52, 20_000, np.random.default_rng(0))
    assert used.sum(axis=1).mean() == pytest.approx(sealed.spares["seal"]["cumulated"]["mean"][-1], abs=0.03)


def test_a_rejected_weibull_gives_way_to_the_passing_model_of_least_aicc():
    fits = [optim.fit_life(TWO_POPULATIONS, model, as_of=END) for model in ("lognormal", "gamma", "mixture")]
    best = min((fit for fit in fits if fit.verdict.outcome == "passed"), key=lambda fit: fit.aicc)
    answer = plan(TWO_POPULATIONS, [SEAL], weeks=4)
    assert answer.parts["seal"].life == best.life == answer.instance.parts[0].life.to_dict()
    assert "The records reject the Weibull, so the mixture of two Weibulls is used" in answer.warnings[0]


def test_a_given_dist_is_used_though_rejected_with_its_warning_and_the_price_by_the_records():
    answer = plan(TWO_POPULATIONS, [SEAL | {"dist": "weibull"}], weeks=4, dist="gamma")
    part = answer.parts["seal"]
    assert (part.life["dist"], part.fit.verdict.outcome) == ("weibull", "rejected")
    assert "The records reject the Weibull" in answer.warnings[0]
    assert f"costs {365 * part.by_records['objective']:,.0f} a year" in answer.warnings[0]
    by_records, by_fit = answer.yearly_cost.plan_by_records, answer.yearly_cost.plan
    assert by_records.preventive == by_fit.preventive and by_records.failures != pytest.approx(
        by_fit.failures, rel=0.05
    )
    assert "by their own curves" in summarise_plan(answer).facts[1]
    assert "rejected" in summarise_plan(answer).tables[0].rows[0][2]


@pytest.mark.parametrize(
    ("failures", "keys", "planned", "priced"),
    [
        (4, {}, False, False),
        (5, {}, True, True),
        (0, {"shape": 3}, False, False),
        (1, {"shape": 3}, True, True),
        (4, {"max_age": 90}, True, False),
    ],
)
def test_a_life_needs_five_failures_or_one_with_a_shape(failures, keys, planned, priced):
    days = [900, 700, 560, 330, 210, 40]
    log = [event("P1", "seal", day, "failure" if row else "installed") for row, day in enumerate(days[: failures + 1])]
    part = plan(log, [SEAL | keys], weeks=2).parts["seal"]
    assert (part.planned, part.life is not None, "`shape`" in part.reason) == (planned, priced, not priced)


def test_a_max_age_is_kept_where_prevention_does_not_pay():
    answer = plan(seals(), [SEAL | {"failure_cost": 300, "max_age": 70}])
    assert (answer.parts["seal"].prevention_pays, answer.parts["seal"].due_age) == ("no", 70)
    assert {job.asset for job in answer.jobs} == {"P1", "P2", "P3", "P4"}


def test_prevention_that_a_visit_of_its_own_would_undo_is_not_called_sure():
    assert plan(seals(), [SEAL], visit_cost=3000, weeks=2).parts["seal"].prevention_pays == "at a shared visit"


def test_the_public_sample(public_data):
    costs = [SEAL | {"part": f"comp{number}", "hours": 2, "dist": "weibull"} for number in range(1, 5)]
    options = {"since": "2020-01-01", "as_of": "2021-01-02", "hours_per_week": 120, "weeks": 8, "max_evaluations": 300}
    answer = plan(public_data / "logs/PdM_maint.csv", costs, failures=public_data / "logs/PdM_failures.csv", **options)
    due_ages = [part.due_age for part in answer.parts.values()]
    assert due_ages == pytest.approx([60.0935, 51.9273, 69.6574, 59.3854], rel=1e-5)
    assert all("reject the Weibull" in warning and "own curve" in warning for warning in answer.warnings[:4])
    assert max(answer.result.details["load"]["hours"]) <= 120
    assert answer.result.objective <= 1.02 * answer.result.bound


def test_a_part_far_older_than_its_kind_is_pointed_out():
    answer = plan(
        [*run_to_failure("seal", lambda rng: 150 * rng.weibull(3), 12), event("P99", "seal", 600, "installed")],
        [SEAL | {"shape": 3}],
        weeks=2,
    )
    assert any("Far older than such parts get: seal on P99." in warning for warning in answer.warnings)
