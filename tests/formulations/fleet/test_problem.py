"""A fleet's cost, constraints, baseline and errors."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optim
from tests.formulations.fleet.reference import item_cost, shop_cost, subsets, tiny_fleets
from tests.support import cases

OIL = {"name": "oil", "preventive_cost": 10, "max_age": 3, "hours": 2}
BELT = {"name": "belt", "preventive_cost": 5, "life": {"dist": "exponential", "mean": 4}, "failure_cost": 8}
VAN = {"name": "van", "visit_cost": 7, "visit_hours": 1}


def fleet(**keys):
    return optim.Fleet(**{"horizon": 8, "parts": [OIL, BELT], "assets": [VAN]} | keys)


@pytest.mark.parametrize("case", cases("fleet"))
def test_known_plans_have_their_values(case):
    problem = optim.load(case["instance"])
    best = {"decision": case["at"], "objective": case.get("optimum", case.get("best_known"))}
    for known in (best, *case.get("values", ())):
        assert optim.evaluate(problem, known["decision"]).objective == pytest.approx(known["objective"], rel=1e-4)


@settings(max_examples=40)
@given(tiny_fleets(), st.data())
def test_any_plan_is_scored_and_checked_as_by_hand(keys, data):
    plan = [data.draw(st.sampled_from(subsets(keys["horizon"]))) for _ in keys["installed"]]
    renewals, cost = {}, shop_cost(keys, plan)
    for row, periods in zip(keys["installed"], plan, strict=True):
        renewals.setdefault(row["asset"], {})[row["part"]] = list(periods)
        cost += item_cost(keys, row, periods)
    result = optim.evaluate(keys, {"renewals": renewals})
    assert result.status == ("feasible" if cost < math.inf else "infeasible")
    assert cost == math.inf or result.objective == pytest.approx(cost, rel=1e-6)


def test_the_details_add_up():
    result = optim.evaluate(fleet(limits={"hours": 3}), {"renewals": {"van": {"oil": [3, 6], "belt": [3]}}})
    details = result.details
    assert details["breakdown"] == pytest.approx({"preventive": 25, "visits": 14, "failures": 16, "end_charge": 20 / 3})
    assert result.objective == pytest.approx(sum(details["breakdown"].values()))
    assert details["costs_by_period"]["failures"] == pytest.approx([2] * 8)
    assert (details["load"]["hours"], details["load"]["hours_limit"]) == ([0, 0, 0, 3, 0, 0, 3, 0], [3] * 8)
    assert details["spares"]["oil"]["cumulated"]["level"] == [0, 0, 0, 1, 1, 1, 2, 2]
    assert (details["parts"]["oil"]["due_age"], details["parts"]["belt"]["due_age"]) == (3, None)


def test_each_broken_constraint_is_named():
    problem = fleet(assets=[VAN | {"unavailable": [2]}], limits={"hours": 2.5, "visits": 0})
    assert optim.evaluate(problem, {"renewals": {"van": {"oil": [2]}}}).details["violations"] == [
        "'oil' on 'van' passes its max_age of 3 in period 5.",
        "'van' has a visit in period 2, when it is unavailable.",
        "Period 2 takes 3 hours, and its limit is 2.5.",
        "Period 2 has 1 visit, and its limit is 0.",
    ]


@pytest.mark.parametrize(("age", "periods"), [(0, [3, 6]), (0.5, [2, 5]), (3, [0, 3, 6]), (9, [0, 3, 6])])
def test_the_baseline_renews_in_the_last_period_before_the_due_age(age, periods):
    installed = [{"asset": "van", "part": part, "age": age} for part in ("oil", "belt")]
    baseline = fleet(installed=installed).baseline()
    assert (baseline.name, baseline.decision) == (
        "renewing each part when due",
        {"renewals": {"van": {"oil": periods}}},
    )
    assert fleet(installed=installed, limits={"hours": 2}).baseline().name.endswith("which breaks the limits")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"installed": [{"asset": "vam", "part": "oil"}]}, "asset.*'vam' is not in `assets`.*van"),
        ({"installed": [{"asset": "van", "part": "oils"}]}, "part.*'oils' is not in `parts`.*oil"),
        ({"installed": [{"asset": "van", "part": "oil"}] * 2}, "'oil' is listed twice for 'van'"),
        ({"assets": [VAN, VAN]}, "van"),
        ({"limits": {"hours": [1, 2]}}, "limits.hours.*each of the 8 periods.*lists 2"),
        ({"limits": {"visits": [1] * 7 + [-1]}}, "limits.visits.*in period 7"),
        ({"assets": [VAN | {"unavailable": [8]}]}, "unavailable.*from 0 to 7"),
        ({"parts": [{"name": "oil", "preventive_cost": 1}]}, "needs a `life`.*or a `max_age`"),
        ({"parts": [BELT | {"failure_cost": None}]}, "failure_cost"),
        ({"parts": [OIL | {"failure_cost": 5}]}, "needs a `life` to say how often"),
        ({"horizon": 1000, "assets": [{"name": str(row)} for row in range(2501)]}, "limit of 5,000,000"),
    ],
)
def test_a_bad_instance_is_refused_with_place_and_cause(keys, message):
    with pytest.raises(optim.InputError, match=message):
        fleet(**keys)


@pytest.mark.parametrize(
    ("renewals", "message"),
    [
        ({"vam": {}}, "no such asset.*van"),
        ({"van": {"oils": [1]}}, "no such part.*oil"),
        ({"van": {"belt": [1]}}, "not installed"),
        ({"van": {"oil": [8]}}, "from 0 to 7"),
        ({"van": {"oil": [1, 1]}}, "twice"),
        ({"van": {"oil": [1.5]}}, "whole number"),
    ],
)
def test_a_malformed_plan_is_refused(renewals, message):
    with pytest.raises(optim.InputError, match=message):
        optim.evaluate(fleet(installed=[{"asset": "van", "part": "oil"}]), {"renewals": renewals})
