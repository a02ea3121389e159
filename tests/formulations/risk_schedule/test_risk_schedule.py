import copy
import math
import pickle

import numpy as np
import pytest
from scipy import stats

import optim
from tests.support import INSTANCES, cases

TRANSFORMER = INSTANCES / "transformer.yaml"
CASES = cases("risk-schedule")


def priced(**keys):
    """The transformer with preventive costs. A key set to None is left out."""
    return {key: value for key, value in (copy.deepcopy(CASES[1]["instance"]) | keys).items() if value is not None}


def part(name, life, **keys):
    ratings = {"severity": 5, "occurrence": 5, "detection": 5}
    return {"name": name, **ratings, "life": life, "failure_cost": 10, "preventive_cost": 1, **keys}


@pytest.fixture(scope="module")
def transformer():
    return optim.solve(TRANSFORMER)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("time", "cost"), [(1, 1), (1e-6, 1e6), (1e6, 1e-6)])
def test_cases_at_any_scale(case, time, cost):
    instance = copy.deepcopy(case["instance"])
    instance["exposure"] *= time
    instance["max_interval"] *= time
    for row in instance["components"]:
        row.update({key: value * cost for key, value in row.items() if key.endswith("_cost")})
    result = optim.solve(instance, case["solver"])
    assert result.status == {"rule": "feasible", "exact": "optimal"}[case["solver"]]
    assert result.objective * time / cost == pytest.approx(case["optimum"], rel=1e-9)
    assert {name: t / time for name, t in result.decision["intervals"].items()} == pytest.approx(
        case["at"]["intervals"]
    )


def test_the_ranking_and_its_classes(transformer):
    rows = [(r["name"], r["rpn"], r["rpn_class"], r["criticality_class"]) for r in transformer.details["fmeca"]]
    assert rows == [
        ("insulation", 648, "high", "very high"),
        ("winding", 630, "high", "very high"),
        ("bushing", 441, "medium", "high"),
        ("core", 360, "medium", "medium"),
        ("oil", 144, "medium", "medium"),
        ("tank", 105, "medium", "low"),
    ]
    assert transformer.details["fmeca"][0]["modes"] == ["partial discharge", "breakdown"]


def test_scenarios_and_the_top_event(transformer):
    details = transformer.details
    assert list(details["scenarios"].values()) == pytest.approx([17905, 10221, 4863.5])
    assert details["cost_over_exposure"] == pytest.approx(762120 * CASES[0]["optimum"])
    assert details["baseline"]["objective"] == pytest.approx(17905 / 762120)
    assert [details["top_event"][key] for key in ("untouched", "planned")] == pytest.approx(
        [0.673677, 0.584005], abs=5e-7
    )
    assert details["cut_set_count"] == 6


def test_the_warnings(transformer):
    unpriced, core, winding = transformer.warnings
    assert "cover failures only" in unpriced
    assert "'core'" in core and "from 14 to 34.7" in core
    assert "'winding'" in winding


def test_the_words(cli):
    out = cli("solve", TRANSFORMER, "--cross-check").out
    assert out.startswith("Replace insulation every 235.1 days, winding every 442.4 days")
    for words in ("0.584 under the plan, 0.6737 untouched", "4,863.5", "partial discharge", "simulation: agrees"):
        assert words in out


def test_without_limits_what_does_not_wear_runs_to_failure():
    problem = optim.load(priced(reliability=0, max_interval=None))
    result = optim.solve(problem, "exact", cross_check=True)
    assert [name for name, interval in result.decision["intervals"].items() if interval is None] == ["core", "winding"]
    assert result.details["cross_check"]["agrees"]
    assert not result.warnings
    assert optim.evaluate(problem, result).objective == result.objective
    assert result.objective <= optim.solve(problem, "random", max_evaluations=500).objective


def test_a_stopped_exact_search_leaves_a_plan():
    rows = [part(str(i), {"dist": "weibull", "shape": 2, "scale": 9}) for i in range(101)]
    result = optim.solve(optim.RiskSchedule(reliability=0.5, components=rows), "exact", callback=lambda progress: True)
    assert (result.status, result.stopped_by) == ("feasible", "callback")


def test_a_given_plan_is_held_to_both_limits():
    intervals = CASES[0]["at"]["intervals"] | {"insulation": 3600, "oil": None}
    first, second = optim.evaluate(priced(), {"intervals": intervals}).details["violations"]
    assert "'insulation'" in first and "`reliability`" in first
    assert "'oil' runs to failure" in second and "`max_interval`" in second


def test_the_planned_top_event_against_simulation():
    shapes, intervals = {"a": 0.7, "b": 2.5, "c": 1.5}, {"a": 30, "b": 45, "c": None}
    problem = optim.RiskSchedule(
        reliability=0,
        max_interval=200,
        components=[part(name, stats.weibull_min(shape, scale=150)) for name, shape in shapes.items()],
        tree={
            "gates": {
                "top": {"or": ["both", "wet"]},
                "both": {"priority-and": ["a", "b"]},
                "wet": {"inhibit": "c", "condition": "storm"},
            },
            "events": {"storm": 0.1},
        },
    )
    rng, size, first = np.random.default_rng(0), 200_000, {}
    for name, shape in shapes.items():
        interval, lives = intervals[name] or 1e3, 150 * rng.weibull(shape, (7, size))
        first[name] = np.where(lives < interval, interval * np.arange(7)[:, None] + lives, np.inf).min(axis=0)
    share = np.mean(((first["a"] < first["b"]) & (first["b"] < 200)) | ((first["c"] < 200) & (rng.random(size) < 0.1)))
    found = optim.evaluate(problem, {"intervals": intervals}).details["top_event"]["planned"]
    assert found == pytest.approx(share, abs=4 * math.sqrt(share / size))
    assert optim.load(problem.to_dict()).sha256 == pickle.loads(pickle.dumps(problem)).sha256


def test_a_tree_that_takes_too_long_costs_only_its_own_details(monkeypatch):
    monkeypatch.setattr("formulations.risk_schedule.top_event.TREE_SECONDS", 1e-9)
    result = optim.solve(priced())
    assert result.status == "feasible" and "top_event" not in result.details
    assert "The fault tree was left out" in result.warnings[-1]


def test_components_from_an_fmeca_sheet(tmp_path):
    (tmp_path / "fmeca.csv").write_text(
        "Component,Failure modes,S,O,D,Failures,Shape,Alpha,Failure cost\n"
        "core,loose | shifted,9,5,8,14,0.8,0.3,20\n"
        "insulation,,9,9,8,145,1.2,0.5,80\n"
    )
    result = optim.solve(CASES[0]["instance"] | {"components": str(tmp_path / "fmeca.csv")})
    assert result.decision["intervals"] == pytest.approx({"core": 977.369364, "insulation": 235.095919})
    assert result.details["fmeca"][1]["modes"] == ["loose", "shifted"]


@pytest.mark.parametrize(
    ("row", "keys", "message"),
    [
        ({"severity": 11}, {}, r"row 3 \(tank\), severity: must be a whole-number rating from 1 to 10, not 11"),
        ({"detection": 2.5}, {}, "detection: must be a whole-number rating"),
        ({"alpha": 1}, {}, "alpha: must be less than 1"),
        ({"failures": 0}, {}, "failures: must be greater than 0"),
        ({"shape": None}, {}, "shape: is required but missing, unless a `life`"),
        ({"life": {"dist": "exponential", "mean": 3}}, {}, "either `shape` or a `life`"),
        ({"name": "core"}, {}, "'core' is used twice"),
        ({"preventive_cost": None}, {}, "needs a `preventive_cost` .* none for tank"),
        ({"preventive_cost": 0}, {}, "'tank' is 0, so no interval is short enough"),
        ({}, {"exposure": None}, "exposure: is required"),
        ({}, {"reliability": 1}, "reliability: must be less than 1"),
        ({}, {"scenarios": {"best": {"tnak": 0.5}}}, "scenarios.best.tnak: .* did you mean 'tank'"),
        ({}, {"tree": {"gates": {"top": {"or": ["fan"]}}}}, "tree.gates.top: 'fan' is not defined"),
        ({}, {"tree": {"gates": {"top": {"or": ["oil"]}}, "events": {"oil": 0.1}}}, "tree.events.oil: is a component"),
    ],
)
def test_bad_input_is_named(row, keys, message):
    instance = priced(**keys)
    instance["components"][2].update(row)
    with pytest.raises(optim.InputError, match=message):
        optim.solve(instance, "exact")
