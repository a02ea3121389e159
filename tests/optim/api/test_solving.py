import dataclasses

import pytest

import optim
from optim.api.cross_check import with_cross_check

KEYS = {
    "kind": "repair-cycle",
    "parts": [{"name": "a", "cost": 1, "life": 10}, {"name": "b", "cost": 100, "life": 19}],
}
BEST = 1 / 9.5 + 100 / 19


def test_savings_are_measured_from_the_baseline_and_the_current_plan():
    details = optim.solve(KEYS | {"current": {"intervals": {"a": 5, "b": 15}}}).details
    assert details["baseline"]["saving"] == pytest.approx(1 - BEST / (101 / 10))
    assert details["current"]["saving"] == pytest.approx(1 - BEST / (1 / 5 + 100 / 15))


@pytest.mark.parametrize(("intervals", "words"), [({"z": 1}, "left out"), ({"a": 20, "b": 20}, "breaks a constraint")])
def test_a_bad_current_plan_never_blocks_a_solve(intervals, words):
    result = optim.solve(KEYS | {"current": {"intervals": intervals}})
    assert result.status == "optimal"
    assert words in result.warnings[-1]


def test_a_plan_for_another_instance_is_used_with_a_warning_if_its_names_fit():
    plan = optim.solve(KEYS)
    assert optim.evaluate(KEYS, plan).warnings == []
    assert "different instance" in optim.evaluate(KEYS | {"stop_cost": 1}, plan).warnings[0]
    with pytest.raises(optim.InputError, match="nothing of this name"):
        optim.evaluate(optim.load(KEYS, {"parts.a.name": "c"}), plan)


def test_a_cross_check_catches_a_wrong_objective():
    problem = optim.load(KEYS)
    result = optim.solve(problem, cross_check=True)
    assert result.details["cross_check"]["agrees"] is True
    for factor in (0.999, 1.001):
        wrong = dataclasses.replace(result, objective=BEST * factor)
        assert with_cross_check(problem, wrong, 30).details["cross_check"]["agrees"] is False


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"solver": "dpp"}, "did you mean 'dp'"),
        ({"solver": "bayes"}, "cannot solve this repair-cycle instance.*Try dp, milp, power-of-two"),
        ({"solver": object()}, "a solver is a name, or an object"),
        ({"options": {"depth": 1}}, "solver dp has no option 'depth'"),
        ({"seed": -1}, "seed"),
        ({"time_limit": 0}, "time_limit: must be greater than 0"),
        ({"max_evaluations": 1.5}, "max_evaluations: must be a whole number"),
    ],
)
def test_bad_arguments(keys, message):
    with pytest.raises(optim.InputError, match=message):
        optim.solve(KEYS, **keys)


def test_a_result_is_frozen_and_shows_names_as_text():
    result = optim.solve(optim.load(KEYS, {"parts.a.name": "<script>"}))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.objective = 0
    assert "&lt;script&gt;" in result._repr_html_()
    assert "<script>" not in result._repr_html_()


@pytest.mark.parametrize(("change", "message"), [({"format": 2}, "format 2 is newer"), ({"status": "x"}, "status")])
def test_a_result_that_cannot_be_read_is_refused(change, message):
    with pytest.raises(optim.InputError, match=message):
        optim.Result.from_dict(optim.solve(KEYS).to_dict() | change)
