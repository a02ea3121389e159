"""What was released keeps working. Files here are never edited: a new format or name is added beside them."""

import json
import shutil
from pathlib import Path

import pytest

import optim
from optim.kinds import KINDS
from tests.released.surface import surface

HERE = Path(__file__).parent
FORMAT_1 = HERE / "format-1"


def keys(value, path=""):
    if isinstance(value, list):
        return {key for item in value for key in keys(item, path)}
    if isinstance(value, dict):
        return {inner for key, item in value.items() for inner in keys(item, f"{path}.{key}")} | {path}
    return {path}


def test_every_released_name_parameter_and_flag_is_still_there():
    assert set((HERE / "surface.txt").read_text(encoding="utf-8").splitlines()) - surface() == set()


def test_every_public_name_is_pinned():
    assert surface() - set((HERE / "surface.txt").read_text(encoding="utf-8").splitlines()) == set()


@pytest.mark.parametrize("kind", KINDS)
def test_a_saved_instance_and_its_result_open_whole(kind):
    problem, text = optim.load(FORMAT_1 / f"{kind}.yaml"), (FORMAT_1 / f"{kind}.result.json").read_text("utf-8")
    saved = optim.Result.from_json(text)
    assert saved.to_dict() == json.loads(text)
    assert (problem.kind, problem.sha256) == (kind, saved.instance_sha256)
    again = optim.evaluate(problem, saved)
    assert again.objective == pytest.approx(saved.objective, rel=1e-6, abs=4 * saved.std_error)
    solve_only = {key for key in keys(saved.details) if key.startswith((".baseline", ".current"))}
    assert keys(saved.details) - solve_only <= keys(again.details)


def test_a_saved_comparison_opens_whole(tmp_path):
    folder = shutil.copytree(FORMAT_1 / "comparison", tmp_path / "comparison")
    summary = json.loads((folder / "summary.json").read_text())
    saved = {path: path.read_text() for path in (folder / "runs").iterdir()}
    instance = FORMAT_1 / "delay-time.yaml"
    comparison = optim.compare(instance, ["exhaustive", "random"], seeds=2, max_evaluations=40, out=folder, workers=1)
    assert all(optim.Result.from_json(text).to_dict() == json.loads(path.read_text()) for path, text in saved.items())
    assert keys(summary) <= keys(comparison.to_dict())
    # A run's key holds the version, so a later one does its runs again beside these.
    assert comparison.tally.reused == (len(saved) if summary["version"] == optim.__version__ else 0)


@pytest.mark.parametrize("command", json.loads((FORMAT_1 / "commands.json").read_text()), ids=lambda c: c["line"][:12])
def test_other_commands_keep_their_json_keys(cli, monkeypatch, command):
    monkeypatch.chdir(FORMAT_1)
    assert set(command["keys"]) <= keys(cli(*command["line"].split(), "--json").json)
