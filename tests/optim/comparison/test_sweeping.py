import csv
import json

import numpy as np
import pytest

import optim
from optim.comparison.grid import grid_of
from optim.comparison.sweep_text import summarise_sweep
from tests.optim.comparison.toys import seal, toy
from tests.support import INSTANCES

TRANSFORMER = INSTANCES / "transformer.yaml"
PARTS = {"kind": "repair-cycle", "parts": [{"name": "=a", "cost": 5, "life": 10}, {"name": "b", "cost": 9, "life": 25}]}


def test_each_point_is_what_solve_and_evaluate_give(tmp_path):
    axes = ({"costs.failure": np.array([5, 20])}, {"life.scale": [1, 2]})
    swept = optim.sweep(seal(), *axes, out=tmp_path, workers=1)
    original = optim.solve(seal())
    assert [tuple(point.values.values()) for point in swept.points] == [(5, 1), (5, 2), (20, 1), (20, 2)]
    for point, row in zip(swept.points, swept.to_dict()["points"], strict=True):
        problem = optim.load(seal(point.values["costs.failure"]), {"life.scale": 1000 * point.values["life.scale"]})
        best, kept = optim.solve(problem), optim.evaluate(problem, original.decision)
        assert (row["decision"], row["objective"], row["kept_objective"]) == (
            best.decision,
            best.objective,
            kept.objective,
        )
        assert row["baseline_objective"] == best.details["baseline"]["objective"]
        assert row["regret"] == pytest.approx(kept.objective / best.objective - 1)
        assert optim.load(seal(), point.result.overrides).sha256 == problem.sha256
    assert list(swept.to_frame()["decision.age"]) == [point.result.decision["age"] for point in swept.points]
    assert "at costs.failure = 20, life.scale × 1" in summarise_sweep(swept).headline
    again = optim.sweep(seal(), *axes, out=tmp_path)
    assert again.tally.reused == again.tally.done == 8


def test_the_command_says_where_the_original_plan_breaks(cli, tmp_path):
    (tmp_path / "parts.json").write_text(json.dumps(PARTS))
    command = ("sweep", tmp_path / "parts.json", "--scale", "parts.life=0.5,1,2", "--out", tmp_path, "--workers", 1)
    shown = cli(*command, "--solver", "power-of-two")
    assert shown.status == 0
    assert "breaks a constraint at 1 of 3 values" in shown.out
    with (tmp_path / "summary.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["kept_status"], row["regret"]) for row in rows[:2]] == [("infeasible", ""), ("feasible", "0.0")]
    assert float(rows[2]["regret"]) == pytest.approx(1)
    assert [float(row["decision.intervals.=a"]) for row in rows] == [5, 10, 20]
    assert "expected KEY=VALUE" in cli("sweep", TRANSFORMER, "--vary", "reliability").err


def test_a_plan_that_no_longer_fits_is_said_so():
    other = [{"name": "c", "cost": 1, "life": 3}]
    swept = optim.sweep(PARTS, {"parts": [other]}, solver="power-of-two", workers=1)
    assert swept.points[0].result.decision == {"intervals": {"c": 3}}
    assert "the original plan does not fit" in summarise_sweep(swept).warnings[-1]


def test_one_row_or_a_whole_column():
    def alphas(**axes):
        problem = grid_of(TRANSFORMER, **{"vary": None, "scale": None} | axes)[0][1]
        return [component.alpha for component in problem.components][:3]

    assert alphas(vary={"components.core.alpha": [0.9]}) == [0.9, 0.4, 0.5]
    assert alphas(vary={"components.alpha": [0.9]}) == [0.9, 0.9, 0.9]
    assert alphas(scale={"components.core.alpha": [0.5]}) == [0.15, 0.4, 0.5]
    assert alphas(scale={"components.alpha": [0.5]}) == [0.15, 0.2, 0.25]


@pytest.mark.parametrize(
    "life",
    [
        10,
        {"dist": "weibull", "shape": 2, "rate": 0.1},
        {"dist": "exponential", "mean": 10},
        {"dist": "lognormal", "mu": 2, "sigma": 0.5},
        {"dist": "gamma", "shape": 2, "scale": 5},
        {"dist": "weibull", "shape": 2, "scale": 5, "shift": 3},
        {
            "dist": "mixture",
            "of": [
                {"weight": 0.4, "life": {"dist": "lognormal", "mu": 0, "sigma": 1}},
                {"weight": 0.6, "life": {"dist": "weibull", "shape": 2, "scale": 5, "shift": 3}},
            ],
        },
        {"dist": "normal", "mean": 10, "sd": 6},
        {"drift": 1, "volatility": 2, "limit": 30},
    ],
)
def test_a_scaled_lifetime_lasts_that_much_longer(life):
    instance = {"kind": "repair-cycle", "parts": [{"name": "a", "cost": 1, "life": life}]}
    same, longer = (
        optim.solve(p, "power-of-two").objective for _, p in grid_of(instance, None, {"parts.life": [1, 3]})
    )
    assert same / longer == pytest.approx(3)


def test_a_rate_and_a_default_can_be_scaled():
    assert grid_of(seal(), None, {"life.rate": [4]})[0][1].life.scale == 250
    assert grid_of(PARTS, None, {"reliability": [0.5]})[0][1].reliability == 0.45


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        ({}, "nothing to sweep"),
        ({"vary": {"reliability": []}}, "vary reliability: has no values"),
        ({"vary": {"reliability": 0.9}}, "must be a list of values"),
        ({"vary": {"relability": [0.9]}}, "did you mean 'reliability'"),
        ({"vary": {"components.cor.alpha": [0]}}, "did you mean 'core'"),
        ({"vary": {"components.core.alpha": [0, 1]}}, r"at components.core.alpha = 1: components, row 1 \(core\)"),
        ({"vary": {"exposure": range(1, 200), "max_interval": range(1, 200)}}, "more points than the limit"),
        ({"vary": {"exposure": [1]}, "scale": {"exposure": [1]}}, "both varied and scaled"),
        ({"scale": {"components.alpha": [1, 5]}}, "at components.alpha × 5"),
        ({"scale": {"components.alpah": [2]}}, "did you mean 'alpha'"),
        ({"scale": {"components.preventive_cost": [2]}}, "has no value to scale"),
        ({"scale": {"components.name": [2]}}, "only numbers and lifetimes"),
        ({"scale": {"components.core": [2]}}, "names a whole row"),
        ({"scale": {"exposure": ["twice"]}}, "a factor must be a number"),
        ({"scale": {"exposure": [2]}, "solver": "dp"}, "dp cannot solve"),
        ({"problem": toy(), "vary": {"a": [1]}}, "no keys to sweep"),
    ],
)
def test_bad_input_is_refused_before_any_run(axes, message):
    with pytest.raises(optim.InputError, match=message):
        optim.sweep(**{"problem": TRANSFORMER} | axes)


def test_a_list_on_the_command_line_may_hold_null_and_no_thousands_separator(cli, tmp_path):
    (tmp_path / "parts.json").write_text(json.dumps(PARTS))
    shown = cli("sweep", tmp_path / "parts.json", "--vary", "step=3,null", "--workers", 1, "--json").json
    assert [(row["values"]["step"], row["decision"]["intervals"]["=a"]) for row in shown["points"]] == [
        (3, 9),
        (None, 10),
    ]
    refused = cli("sweep", tmp_path / "parts.json", "--vary", "stop_cost=1,000,2,000")
    assert (refused.status, "not 30,000" in refused.err) == (2, True)


def test_a_new_plan_that_is_worse_than_the_original_is_pointed_out():
    swept = optim.sweep(TRANSFORMER, {"components.bushing.alpha": [0.1, 0.9]}, workers=1)
    assert swept.points[0].regret < 0 < swept.points[1].regret
    assert "At 1 value the original plan is better than the new one" in summarise_sweep(swept).warnings[-1]
