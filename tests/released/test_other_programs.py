"""The keys of 1.1 that other programs read, and its comparison folder."""

import json
import shutil

import pytest

import optim
from tests.released.test_released import HERE, keys

SAVED = HERE / "1.1"


@pytest.mark.parametrize("command", json.loads((SAVED / "commands.json").read_text()), ids=lambda c: c["line"][:12])
def test_commands_keep_their_json_keys(cli, monkeypatch, tmp_path, command):
    monkeypatch.chdir(HERE / "format-1")
    done = cli(*(word.format(scratch=tmp_path) for word in command["line"].split()), "--json")
    assert set(command["keys"]) <= keys(json.loads(done.err if done.status == 2 else done.out))


def test_a_saved_comparison_with_the_suite_opens_whole(tmp_path):
    folder = shutil.copytree(SAVED / "comparison", tmp_path / "comparison")
    summary, saved = json.loads((folder / "summary.json").read_text()), list((folder / "runs").iterdir())
    assert all(optim.Result.from_json(text := path.read_text()).to_dict() == json.loads(text) for path in saved)
    comparison = optim.compare(optim.suite("repair-cycle-easy")[:1], "power-of-two", out=folder, workers=1)
    assert keys(summary) <= keys(comparison.to_dict())
    assert comparison.instances[0].known == pytest.approx(summary["instances"][0]["known"])
    assert comparison.tally.reused == (len(saved) if summary["version"] == optim.__version__ else 0)
