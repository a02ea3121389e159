"""Today's work order."""

import json
import re

import numpy as np
import pytest
from scipy import stats

import optim
from formulations.opportunistic import kernel
from formulations.opportunistic.simulator import Tally, wear_model
from tests.optim.planning.machines import belt, drive, seal

# Gear and shaft come off together.
REMOVES = {"bearing": ["gear"], "gear": ["shaft"], "shaft": ["gear", "cover"], "cover": [], "fan": []}
PLAN = {"interval": 20, "preventive": 0.6, "opportunistic": 0.99999}
PLANS = {
    "opportunistic": PLAN,
    "any-stop": PLAN,
    "conventional": {"interval": 20, "preventive": 0.6},
    "per-component": {
        "interval": 20,
        "preventive_wear": dict(zip(REMOVES, [70, 75, 80, 85, 90], strict=True)),
        "opportunistic_wear": dict(zip(REMOVES, [60, 40, 50, 70, 55], strict=True)),
    },
}


@pytest.mark.parametrize("policy", PLANS)
def test_it_decides_and_pays_as_the_simulator_does(policy):
    problem = optim.load(drive(REMOVES, policy=policy), {"costs.failed": 0, "components.cover.volatility": 4})
    machine, rule, rng = problem.machine, problem.wear_rule(PLANS[policy]), np.random.default_rng(3)
    gap = rng.uniform(0.05, 1, (len(REMOVES), kernel.LANES)).astype(np.float32)
    normals = rng.standard_normal((1, *gap.shape), np.float32)
    exponentials = rng.standard_exponential(normals.shape, np.float32) * 10  # so that some fail and read well again
    wear = 100 * (1 - gap) + 20 + machine.volatility[:, None] * 20**0.5 * normals[0]
    tally = Tally.empty(1, len(REMOVES))
    sums = (tally.counts, tally.stops, tally.failed_intervals)
    model = wear_model(machine, rule)
    kernel.advance(gap, model, machine.removal_links, rule.any_stop, normals, exponentials, np.uint64(1), *sums)
    done, costs, seen = tally.replacements(), 20 * sum(tally.cost_rates(machine, 20).values()), set()

    assert ((done["corrective"] == 1) & (wear < 100)).any()
    for lane in range(kernel.LANES):
        failed = (done["corrective"][:, lane] == 1) & (wear[:, lane] < 100)
        state = {"name": list(REMOVES), "wear": wear[:, lane], "failed": failed}
        order = optim.decide(problem, PLANS[policy], state=state)
        for row, name in enumerate(REMOVES):
            assert order.actions[name] == next((action for action in done if done[action][row, lane]), "none")
            assert (name in order.removal_order) == tally.counts[kernel.REMOVED, row, lane]
        assert order.cost == pytest.approx(costs[lane])
        seen |= set(order.actions.values())
    assert len(seen) == (3 if policy == "conventional" else 4)


def test_a_work_order_by_hand():
    wear = {"bearing": 90, "gear": 70, "shaft": -1, "cover": 10, "fan": 70}
    order = optim.decide(drive(REMOVES), PLAN, state=wear)
    assert list(order.actions.values()) == ["preventive", "opportunistic", "none", "none", "none"]
    assert order.removal_order == ["cover", "gear", "shaft", "bearing"]
    assert order.removed_together == [["gear", "shaft"]]
    assert order.costs == {"inspection": 1, "setup": 5, "parts": 20, "downtime": 3 * (4 + 2 * 2)}
    for name, worn in wear.items():
        gap = 100 - worn
        assert order.reliability[name] == pytest.approx(stats.invgauss(1 / gap, scale=gap**2).sf(20))


@pytest.mark.parametrize("seed", range(20))
def test_nothing_comes_off_before_what_it_removes_unless_they_form_a_cycle(seed):
    rng, names = np.random.default_rng(seed), [f"c{n}" for n in range(9)]
    removes = {name: [other for other in names if rng.random() < 0.17] for name in names}

    def reached(name, found):
        for other in set(removes[name]) - found:
            reached(other, found.update([other]) or found)
        return found

    wear = {name: rng.choice([0, 100]) for name in names}
    order = optim.decide(drive(removes), PLAN, state=wear)
    place = order.removal_order.index
    assert set(order.removal_order) == {other for name in names if wear[name] for other in reached(name, {name})}
    for name in order.removal_order:
        group = [other for other in reached(name, {name}) if name in reached(other, {other})]
        assert all(place(other) < place(name) for other in removes[name] if other not in group)
        assert max(map(place, group)) - min(map(place, group)) == len(group) - 1
        assert len(group) == 1 or sorted(group) in order.removed_together


@pytest.fixture
def decide(cli, tmp_path):
    def run(readings, *arguments, names=("007", "=1+1 [red]"), plan=PLAN):
        (tmp_path / "drive.json").write_text(json.dumps(drive(dict.fromkeys(names, ()))))
        (tmp_path / "today.csv").write_text(readings)
        files = (tmp_path / "drive.json", "--state", tmp_path / "today.csv")
        return cli("decide", *files, "--plan", json.dumps(plan), *arguments)

    return run


def test_a_failed_component_is_replaced_whatever_it_reads(decide):
    readings = "Name;Wear (mm);Failed\n'=1+1 [red];;x\n007;12,5;\n"
    answer = decide(readings, "--json").json
    assert answer["actions"] == {"007": "none", "=1+1 [red]": "corrective"}
    assert (answer["reliability"]["=1+1 [red]"], answer["cost"]) == (0, 1 + 5 + 40 + 9)
    assert decide(readings).out.startswith("Replace =1+1 [red].")


def test_a_long_work_order_is_printed_whole(decide):
    names = [f"c{n}" for n in range(60)]
    assert decide("name,wear\n" + "".join(f"{name},99\n" for name in names), names=names).out.count("c59") == 2


@pytest.mark.parametrize(
    ("readings", "message"),
    [
        ("name,wear\na,1\n", "today.csv: has no row for 'b'"),
        ("name,wear\na,1\nb,1\nc,1\n", "row 4, column 'name': the instance has nothing named 'c'"),
        ("name,wear\na,1\nb,\n", "row 3, column 'wear': is empty"),
        ("name,wear\na,1\nb,worn\n", "must be a number, not 'worn'"),
        ("name,wear\na,1\nb,1e300\n", "too large"),
        ("name,wear,failed\na,1,maybe\nb,1,\n", "must be yes or no"),
        ("name,wear,has failed\na,1,yes\nb,1,\n", "did you mean 'failed'"),
        ("name,depth\na,1\nb,1\n", "has no column 'wear'"),
    ],
)
def test_faulty_readings_are_refused(decide, readings, message):
    done = decide(readings, names="ab")
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_an_infeasible_plan_is_followed_but_exits_with_1(decide):
    plan = PLAN | {"interval": 150, "opportunistic": 0.1}
    done = decide("name,wear\na,1\n", "--json", names="a", plan=plan)
    assert done.status == 1
    assert done.json["violations"] == optim.evaluate(drive({"a": []}), plan).details["violations"]


@pytest.mark.parametrize(
    ("finding", "inspection", "action", "cost"),
    [
        ("none", 9, "none", 5),
        ("minor", 2, "wait", 5),
        ("minor", 3, "repair", 55),
        ("Minor", 4, "repair", 55),
        ("severe", 1, "repair", 125),
    ],
)
def test_a_minor_defect_waits_for_the_threshold(cli, tmp_path, finding, inspection, action, cost):
    (path := tmp_path / "belt.json").write_text(json.dumps(belt()))
    plan = '{"interval": 30, "threshold": 3}'
    answer = cli("decide", path, "--plan", plan, "--finding", finding, "--inspection", inspection, "--json").json
    assert (answer["action"], answer["cost"]) == (action, cost)


def test_without_a_plan_it_solves_first():
    problem = belt(bounds={"interval": [20, 24], "threshold": [1, 3]})
    assert optim.decide(problem, finding="none").decision == optim.solve(problem).decision


@pytest.mark.parametrize(
    ("problem", "keys", "message"),
    [
        (belt(), {}, "--finding none, minor or severe"),
        (belt(), {"finding": "minor"}, "needs --inspection"),
        (belt(), {"finding": "minor", "inspection": 0}, "inspection: must be 1 or more"),
        (belt(), {"finding": "bad"}, "not 'bad'"),
        (belt(), {"state": "today.csv"}, "not --state"),
        (drive(REMOVES), {}, "--state"),
        (drive(REMOVES), {"finding": "minor"}, "not --finding"),
        (seal(), {}, "only to delay-time, opportunistic"),
    ],
)
def test_evidence_of_the_wrong_sort_is_refused(problem, keys, message):
    with pytest.raises(optim.InputError, match=re.escape(message)):
        optim.decide(problem, **keys)
