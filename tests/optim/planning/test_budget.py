"""Each kind's jobs and budget, against sums and integrals made here."""

import math

import pytest
from scipy import integrate, stats

import optim
from tests.optim.planning.machines import WEIBULL, belt, cycle, drive, seal

YEARS = {"start": "2027-07-01", "until": "2029-01-10"}
DAYS = [184, 366, 10]
LIFE = stats.weibull_min(2, scale=500)


def failure_rate(age):
    return LIFE.cdf(age) / integrate.quad(LIFE.sf, 0, age)[0]


def test_a_stop_is_paid_once_and_whole_cycles_cost_what_the_objective_says():
    problem, plan = cycle({"a": 70, "b": 140, "c": 280}, costs={"b": 200, "c": 3000}, stop_cost=5)
    schedule = optim.schedule(problem, plan, start="2027-07-01", until="2029-01-11")
    assert [job.cost for job in schedule.jobs] == [15, 215, 15, 3215] * 2
    assert [(year.year, year.jobs, year.total) for year in schedule.budget] == [
        (2027, 2, 230),
        (2028, 5, 3475),
        (2029, 1, 3215),
    ]
    assert sum(year.total for year in schedule.budget) == pytest.approx(560 * optim.evaluate(problem, plan).objective)


@pytest.mark.parametrize("discount_rate", [0, 0.01])
def test_replacement_adds_undiscounted_failures_for_the_days_covered(discount_rate):
    budget = optim.schedule(seal(discount_rate=discount_rate), {"age": 150}, **YEARS).budget
    assert [(year.days, year.planned) for year in budget] == [(184, 100), (366, 200), (10, 0)]
    assert [year.total - year.planned for year in budget] == pytest.approx([900 * failure_rate(150) * n for n in DAYS])


def test_run_to_failure_has_a_budget_and_no_jobs():
    schedule = optim.schedule(seal(), {"age": None}, **YEARS)
    assert not schedule.jobs
    assert [year.total for year in schedule.budget] == pytest.approx([900 / LIFE.mean() * days for days in DAYS])


def test_a_part_that_is_only_mended_costs_more_as_it_ages():
    budget = optim.schedule(seal(repair="minimal"), {"age": None}, last_service={"seal": "2027-06-01"}, **YEARS).budget
    expected = [900 * (b**2 - a**2) / 500**2 for a, b in [(30, 214), (214, 580), (580, 590)]]
    assert [year.total for year in budget] == pytest.approx(expected)


def test_a_calendar_year_is_twelve_months_even_when_it_leaps():
    budget = optim.schedule(
        seal(units={"time": "months"}), {"age": None}, start="2027-01-01", until="2028-12-31"
    ).budget
    assert [year.total for year in budget] == pytest.approx([12 * 900 / LIFE.mean()] * 2)


def test_risk_schedule_renews_each_component_on_its_own():
    row = {"severity": 5, "occurrence": 5, "detection": 5, "life": WEIBULL, "failure_cost": 90, "preventive_cost": 7}
    problem = optim.RiskSchedule(reliability=0, units={"time": "days"}, components=[row | {"name": n} for n in "abc"])
    schedule = optim.schedule(problem, {"intervals": {"a": 200, "b": 250, "c": None}}, **YEARS)
    assert [(job.elapsed, *job.parts, job.cost) for job in schedule.jobs] == [
        (200, "a", 7),
        (250, "b", 7),
        (400, "a", 7),
        (500, "b", 7),
    ]
    rate = failure_rate(200) + failure_rate(250) + 1 / LIFE.mean()
    assert schedule.budget[1].failures == pytest.approx(90 * rate * 366)
    assert "Run to failure, and so without jobs: c." in schedule.warnings


def test_services_are_counted_in_hours():
    levels = [
        {"name": "minor", "service_time": 2, "sudden_rate": 0.001},
        {"name": "major", "service_time": 5, "wear": WEIBULL},
    ]
    problem = optim.ServiceInterval(horizon=1000, repair_time=8, levels=levels, units={"time": "km"})
    schedule = optim.schedule(problem, {"intervals": {"minor": 200, "major": 400}}, usage_per_day=2, **YEARS)
    assert [(job.title, job.hours, job.cost) for job in schedule.jobs[:2]] == [("minor", 2, None), ("major", 7, None)]
    assert schedule.budget[1].failures == pytest.approx(8 * (0.001 + (400 / 500) ** 2 / 400) * 2 * 366)


@pytest.mark.parametrize(
    ("problem", "plan"),
    [
        (belt(), {"interval": 30, "threshold": 2}),
        (drive({"a": []}), {"interval": 30, "preventive": 0.5, "opportunistic": 0.5}),
    ],
)
def test_inspections_are_dated_and_the_budget_is_the_expected_cost(problem, plan):
    schedule, rate = optim.schedule(problem, plan, **YEARS), optim.evaluate(problem, plan).objective
    assert [(job.title, job.elapsed) for job in schedule.jobs] == [("Inspection", 30 * k) for k in range(1, 19)]
    assert math.fsum(year.planned for year in schedule.budget) == 18 * problem["costs"]["inspection"]
    assert [year.total for year in schedule.budget] == pytest.approx([rate * days for days in DAYS])


def test_without_a_plan_it_solves_first():
    assert optim.schedule(seal(), **YEARS).jobs[0].elapsed == pytest.approx(optim.solve(seal()).decision["age"])


def test_a_plan_of_another_instance_is_used_with_a_warning_if_it_fits():
    saved = optim.solve(seal())
    changed = optim.schedule(seal(costs={"preventive": 70, "failure": 900}), saved, **YEARS)
    assert changed.jobs[0].cost == 70
    assert "different instance" in changed.warnings[0]
    with pytest.raises(optim.InputError, match="but the instance is repair-cycle"):
        optim.schedule(cycle({"a": 1})[0], saved, **YEARS)
