"""Machines whose components keep their step for longer than an ordinary run."""

import numpy as np
import pytest

import optim
from formulations.opportunistic import estimation
from tests.support import cases

CASES = cases("opportunistic-basins")
PART = {"drift": 1, "volatility": 0.1, "limit": 100, "preventive_cost": 1, "corrective_cost": 5}
COSTS = {"inspection": 1, "setup": 8, "downtime": 1, "failed": 1}
# At this interval both twins are replaced at every second inspection, and all but never slip.
TWINS = optim.Opportunistic(components=[PART | {"name": "a"}, PART | {"name": "b"}], costs=COSTS, policy="any-stop")
IN_STEP, BY_CHANCE = (1 + 8 / 2 + 1) / 40, (1 + 8 * 3 / 4 + 1) / 40


def twins(opportunistic_wear):
    plan = {"preventive_wear": {"a": 60, "b": 60}, "opportunistic_wear": dict.fromkeys("ab", opportunistic_wear)}
    return optim.evaluate(TWINS.replace(policy="per-component"), {"interval": 40, **plan})


def test_independent_components_share_stops_only_by_chance():
    result = twins(60)
    assert (result.objective, result.warnings) == (pytest.approx(BY_CHANCE), [])


def test_a_rule_that_brings_components_into_step_is_priced_in_step():
    result = twins(20)
    assert (result.objective, result.warnings) == (pytest.approx(IN_STEP), [])


def test_a_start_that_is_never_forgotten_widens_the_error_bar(monkeypatch):
    monkeypatch.setattr(estimation, "_MOST_COMPONENT_STEPS", 2e7)
    result = twins(55)
    assert "widened" in result.warnings[0]
    assert all(abs(result.objective - cost) < 2 * result.std_error for cost in (IN_STEP, BY_CHANCE))


def test_with_a_stop_at_every_inspection_the_other_components_are_independent():
    """The twins last two inspections, so their cover comes off at three inspections in four."""
    short = PART | {"name": "short", "limit": 40}
    rows = [short, *(PART | {"name": name, "removes": ["cover"]} for name in "ab")]
    rows.append(PART | {"name": "cover", "drift": 1e-9, "volatility": 0, "removal_time": 4})
    plan = {
        "interval": 30,
        "preventive_wear": {"short": 5, "a": 75, "b": 75, "cover": 99},
        "opportunistic_wear": {"short": 5, "a": 45, "b": 45, "cover": 99},
    }
    problem = optim.Opportunistic(components=rows, costs=COSTS, policy="per-component")
    [cost], _ = problem.search_objective(0)([plan], 1, 0)
    assert cost == pytest.approx((1 + 8 + 1 + 2 / 2 + 4 * 3 / 4) / 30, rel=1e-6)


def test_a_slowly_forgotten_start_makes_the_runs_longer():
    """Runs of the usual length give 0.008450 ± 0.000003, which is 17 standard errors too high."""
    [value] = CASES[-1]["values"]
    result = optim.evaluate(CASES[-1]["instance"], value["decision"])
    assert "lengthened" in result.warnings[0]
    assert abs(result.objective - value["objective"]) < 3 * np.hypot(result.std_error, value["std_error"])
    assert result.std_error < 1e-3 * result.objective


def test_steady_machines_get_thinner_strata():
    steady, rough = (TWINS.replace(components=[PART | {"name": "a", "volatility": v}]).strata() for v in (0.2, 4))
    assert len(steady) > 4 * len(rough)
    assert all((each.edges[0], each.edges[-1]) == (0, 1) and min(np.diff(each.edges)) > 0 for each in (steady, rough))
