"""A worksheet, and readings of several machines, with their results as they were first saved."""

import json
from pathlib import Path

import pytest

import optim
from tests.released.test_released import keys

FOLDER = Path(__file__).parent / "1.1"


@pytest.mark.parametrize("name", ["worksheet", "several-machines"])
def test_a_saved_result_opens_whole(name):
    problem, text = optim.load(FOLDER / f"{name}.yaml"), (FOLDER / f"{name}.result.json").read_text("utf-8")
    saved = optim.Result.from_json(text)
    assert (saved.to_dict(), saved.instance_sha256) == (json.loads(text), problem.sha256)
    again = optim.evaluate(problem, saved)
    assert again.objective == pytest.approx(saved.objective, rel=1e-6, abs=4 * saved.std_error)
    assert {key for key in keys(saved.details) if not key.startswith(".baseline")} <= keys(again.details)


def test_a_ranking_keeps_its_keys_and_figures():
    saved = json.loads((FOLDER / "worksheet.ranking.json").read_text("utf-8"))
    again = optim.fmeca(FOLDER / "worksheet.csv").to_dict()
    assert keys(saved) <= keys(again)
    assert [mode["rpn"] for mode in again["ranking"]] == [mode["rpn"] for mode in saved["ranking"]]
