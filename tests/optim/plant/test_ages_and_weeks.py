"""From a log to the ages, usage and limits of a fleet. The parts have only a max_age, so that every figure is plain."""

import datetime
from itertools import pairwise

import pytest

import optim
from optim.plant.text import summarise_plan
from tests.optim.plant.logs import END, OIL, ages, event, oil_changes, plan, write


def day(after):
    return END + datetime.timedelta(days=after)


def test_an_age_runs_from_the_last_renewal_to_the_start():
    assert ages(plan(oil_changes(10, 45), [OIL], start=day(7))) == {("P1", "oil"): 17, ("P2", "oil"): 52}


def test_the_start_is_the_end_of_the_log_unless_given():
    log = [*oil_changes(30), event("P2", "oil", 3, "installed") | {"date": f"{day(-3)} 06:00"}]
    answer = plan(log, [OIL], as_of=None)
    assert (answer.start, ages(answer)) == (day(-3), {("P1", "oil"): 27.25, ("P2", "oil"): 0})


def test_a_start_before_the_end_of_the_log_is_refused():
    with pytest.raises(optim.InputError, match=r"start: 2027-01-03 is before the end of the log, 2027-01-04.*--as-of"):
        plan(oil_changes(10), [OIL], start=day(-1))


def test_under_minimal_repair_no_failure_renews_and_each_part_has_its_own_repair():
    log = [event("P1", part, *when) for part in ("oil", "belt") for when in ((60, "installed"), (20, "failure"))]
    costs = [OIL, OIL | {"part": "belt", "repair": "minimal"}]
    assert ages(plan(log, costs)) == {("P1", "oil"): 20, ("P1", "belt"): 60}
    unnamed = [{key: row[key] for key in ("date", "asset", "event")} for row in log[:2]]
    assert ages(plan(unnamed, costs[1:])) == {("P1", "belt"): 60}


def test_a_part_with_no_row_on_an_asset_is_not_installed_and_is_listed():
    log = [*oil_changes(10, 20), event("P1", "belt", 30, "installed"), event("P9", "oil", 90, "installed")]
    answer = plan([*log, event("P9", "oil", 50, "retired")], [OIL, OIL | {"part": "belt"}])
    assert set(ages(answer)) == {("P1", "oil"), ("P2", "oil"), ("P1", "belt")}
    assert (answer.parts["belt"].not_installed_on, answer.parts["oil"].not_installed_on) == (["P2"], [])


def test_a_position_is_the_rest_of_an_assets_name():
    log = [event("north", "oil", days, "installed") | {"line": line} for line, days in (("1", 60), ("2", 62))]
    answer = plan(log, [OIL], columns={"position": "line"}, visit_cost=50)
    assert ages(answer) == {("north / 1", "oil"): 60, ("north / 2", "oil"): 62}
    assert "visits of its own" in answer.warnings[0]


def test_by_gives_each_group_its_own_type_and_a_row_for_the_part_serves_them_all():
    log = [row | {"make": "old" if row["asset"] == "P1" else "new"} for row in oil_changes(10, 20, 30)]
    answer = plan(log, [OIL, OIL | {"part": "oil / old", "max_age": 35}], by="make")
    assert {name: (part.installed, part.due_age, part.not_installed_on) for name, part in answer.parts.items()} == {
        "oil / new": (2, 70, []),
        "oil / old": (1, 35, []),
    }


def test_rows_of_installation_and_removal_are_a_log_too():
    rows = [
        {"asset": "P1", "part": "oil", "installed": str(day(-90)), "removed": str(day(-30)), "status": "preventive"},
        {"asset": "P1", "part": "oil", "installed": str(day(-30)), "removed": "", "status": "running"},
    ]
    assert ages(plan(rows, [OIL])) == {("P1", "oil"): 30}


METERED = [
    event(asset, "oil", days, what) | {"odometer (km)": km}
    for asset, days, what, km in [
        ("A", 110, "installed", 1_000),
        ("A", 30, "preventive", 9_000),
        ("A", 10, "running", 11_000),
        ("B", 100, "installed", 500),
        ("B", 0, "running", 5_500),
    ]
]


def test_a_meter_gives_each_asset_its_usage_and_max_age_its_unit():
    answer = plan(METERED, [OIL | {"max_age": 6_000}], unit="km")
    assert {asset.name: asset.usage for asset in answer.instance.assets} == {"A": 100, "B": 50}
    assert ages(answer) == {("A", "oil"): 3_000, ("B", "oil"): 5_000}
    assert {job.asset: job.date for job in answer.jobs[::-1]} == {"A": day(28), "B": day(14)}


@pytest.mark.parametrize(
    ("header", "usage"), [("usage (km per week)", 700), ("usage (km/day)", 100), ("usage", "100 km")]
)
def test_a_given_usage_is_converted_to_that_of_a_day(tmp_path, header, usage):
    table = write(tmp_path / "assets.csv", [{"name": "B", header: usage}])
    assert plan(METERED, [OIL | {"max_age": 6_000}], unit="km", assets=table).instance.assets[1].usage == 100


def test_a_meter_with_no_dates_needs_a_start_and_the_usage():
    log, costs = [{key: row[key] for key in row if key != "date"} for row in METERED], [OIL | {"max_age": 6_000}]
    with pytest.raises(optim.InputError, match="start: is needed"):
        plan(log, costs, as_of=None)
    with pytest.raises(optim.InputError, match=r"assets: is needed.*`usage`, in km a day"):
        plan(log, costs, as_of=None, start=END)
    answer = plan(log, costs, as_of=None, start=END, assets=[{"name": "A", "usage": 80}])
    assert ages(answer) == {("A", "oil"): 2_000, ("B", "oil"): 5_000}
    assert any("usage of B" in warning for warning in answer.warnings)


def test_another_unit_changes_the_ages_but_not_the_dates():
    in_days, in_weeks = (
        plan(oil_changes(14, 49), [OIL | {"max_age": age}], unit=unit) for age, unit in ((70, None), (10, "weeks"))
    )
    assert ages(in_weeks) == {("P1", "oil"): 2, ("P2", "oil"): 7}
    assert in_weeks.result.objective == pytest.approx(in_days.result.objective)
    assert in_weeks.yearly_cost.logged.total == pytest.approx(in_days.yearly_cost.logged.total)


def test_the_assets_table_overrides_the_options_only_where_it_speaks():
    table = [{"name": "p1", "visit_cost": 0, "unavailable": "2|3"}, {"name": "P2", "visit_hours": 1.5}]
    assets = plan(oil_changes(1, 2, 3), [OIL], visit_cost=50, assets=table).instance.assets
    assert [(asset.name, asset.visit_cost, asset.visit_hours, asset.unavailable) for asset in assets] == [
        ("P1", 0, 0, (2, 3)),
        ("P2", 50, 1.5, ()),
        ("P3", 50, 0, ()),
    ]


def test_closed_days_scale_the_limits_and_move_the_jobs():
    closed = f"{day(0)},{day(1)}", f"{day(14)}..{day(21)}"
    answer = plan(oil_changes(68), [OIL], weeks=5, closed=closed, hours_per_week=14, visits_per_week=3)
    assert (answer.instance.limits.hours, answer.instance.limits.visits) == ((10, 14, 0, 12, 14), (2, 3, 0, 2, 3))
    assert answer.dates == [day(2), day(7), day(14), day(22), day(28)]
    assert [job.date for job in answer.jobs] == [day(2)]


def test_a_closed_week_has_no_job_though_there_are_no_limits():
    answer = plan(oil_changes(56), [OIL], weeks=10, closed=f"{day(14)}..{day(20)}")
    assert [job.date for job in answer.jobs] == [day(7)]


def test_waiting_for_an_open_day_never_takes_a_part_past_its_max_age():
    assert [job.date for job in plan(oil_changes(56), [OIL], weeks=12).jobs] == [day(14)]
    answer = plan(oil_changes(56), [OIL], weeks=12, closed=day(14))
    renewed = [day(-56), *(job.date for job in answer.jobs), day(84)]
    assert max((later - earlier).days for earlier, later in pairwise(renewed)) <= 70
    assert any("keeps to 69 for oil" in warning for warning in answer.warnings)


def test_the_logged_cost_is_what_was_done_at_the_same_prices():
    days = [(200, "installed"), (150, "preventive"), (80, "preventive"), (20, "preventive")]
    log = [event("P1", part, *when) for part in ("oil", "belt") for when in days[: 4 if part == "oil" else 3]]
    costs = [OIL, OIL | {"part": "belt", "preventive_cost": 30, "max_age": 500}]
    whole, lately = (plan(log, costs, visit_cost=50, since=since).yearly_cost.logged for since in (None, day(-100)))
    assert (whole.preventive, whole.visits) == pytest.approx((360 * 365 / 200, 150 * 365 / 200))
    assert (lately.preventive, lately.visits) == pytest.approx((230 * 365 / 100, 100 * 365 / 100))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"costs": [OIL | {"part": "oill"}]}, "row 1, part: the log has no 'oill'; did you mean 'oil'"),
        ({"costs": [OIL, OIL | {"part": "OIL"}]}, "row 2, part: 'OIL' is used twice"),
        ({"costs": [{"part": "oil", "preventive_cost": 5}]}, "failure_cost.*unless the part has a `max_age`"),
        ({"costs": [OIL | {"dist": "gamma", "shape": 2}]}, "shape: is the known shape of a plain Weibull"),
        ({"costs": [OIL | {"repair": "soon"}]}, "repair: must be"),
        ({"assets": [{"name": "P1", "unavailable": 13}]}, "unavailable: has period 13"),
        ({"assets": [{"name": "boiler"}]}, "the log has no 'boiler'"),
        ({"closed": "2027-02-03..2027-02-01"}, "closed: .* ends before it begins"),
        ({"closed": "soon"}, "closed: must be a date"),
        ({"weeks": 0}, "weeks: must be 1 or more"),
        ({"hours_per_week": -1}, "hours_per_week: must be 0 or more"),
        ({"log": [10.0, 20.0, 30.0], "as_of": None}, "not the history of each asset"),
        ({"previous": {"jobs": []}}, "previous: is not a plan of a plant"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(optim.InputError, match=message):
        plan(**{"log": oil_changes(10), "costs": [OIL]} | changes)


@pytest.mark.parametrize("retired", [False, True])
def test_an_asset_whose_rows_just_stop_is_pointed_out(retired):
    log = [event(asset, "oil", days) for asset, last in (("P1", 0), ("P2", 600)) for days in range(last, 2000, 50)]
    warnings = plan([*log, *[event("P2", "oil", 590, "retired")] * retired]).warnings
    assert any("no renewal or failure of P2 for far longer" in warning for warning in warnings) != retired


def test_the_order_of_rows_changes_nothing():
    log = oil_changes(*range(5, 60, 5))
    forward, backward = (plan(rows, [OIL], hours_per_week=4) for rows in (log, log[::-1]))
    assert [asset.name for asset in backward.instance.assets] == [f"P{number}" for number in range(1, 12)]
    assert (forward.instance.sha256, forward.jobs) == (backward.instance.sha256, backward.jobs)


def test_a_row_for_a_part_that_the_log_lacks_is_listed():
    assert (
        "In the costs but not in the log, and so left out: belt."
        in plan(oil_changes(5), [OIL, OIL | {"part": "belt"}]).warnings
    )


@pytest.mark.parametrize(("max_age", "said"), [(60, False), (80, True)])
def test_a_plan_shorter_than_a_due_age_says_that_its_yearly_cost_is_no_long_run(max_age, said):
    answer = plan(oil_changes(10), [OIL | {"max_age": max_age}], weeks=10)
    assert any("shorter than the due age of oil" in fact for fact in summarise_plan(answer).facts) == said
