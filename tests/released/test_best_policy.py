"""An instance with `step` and `policy: best`, and its result, as 1.1 saved them."""

import json
from pathlib import Path

import pytest

import optim

FOLDER = Path(__file__).parent / "1.1"


def test_a_saved_choice_of_policy_opens_whole():
    problem, text = optim.load(FOLDER / "best-policy.yaml"), (FOLDER / "best-policy.result.json").read_text("utf-8")
    saved = optim.Result.from_json(text)
    assert saved.to_dict() == json.loads(text)
    assert problem.sha256 == saved.instance_sha256
    assert optim.evaluate(problem, saved).objective == pytest.approx(saved.objective, abs=4 * saved.std_error)
