"""Instances with a shift, a mixture or a doubted fit, and their results as they were first saved."""

import json
from pathlib import Path

import pytest

import optim
from tests.released.test_released import keys

FOLDER = Path(__file__).parent / "1.1"


@pytest.mark.parametrize("name", ["shift-and-mixture", "doubted-fit"])
def test_a_saved_result_opens_whole_and_is_found_again(name):
    text = (FOLDER / f"{name}.result.json").read_text("utf-8")
    saved, again = optim.Result.from_json(text), optim.solve(FOLDER / f"{name}.yaml")
    assert saved.to_dict() == json.loads(text)
    assert again.objective == pytest.approx(saved.objective, rel=1e-6)
    assert keys(saved.details) <= keys(again.details)
