"""The command as a program in another language calls it."""

import io
import json
import subprocess
import sys

import jsonschema
import pytest

import optim
from tests.support import ROOT

FAN = {
    "kind": "age-replacement",
    "life": {"dist": "weibull", "shape": 2.5, "scale": 1000},
    "costs": {"preventive": 1, "failure": 5},
}
YAML = "kind: age-replacement\nlife: {dist: weibull, shape: 2.5, scale: 1000}\ncosts: {preventive: 1, failure: 5}\n"
TOML = """kind = "age-replacement"
life = {dist = "weibull", shape = 2.5, scale = 1000}
costs = {preventive = 1, failure = 5}
"""


@pytest.fixture
def piped(cli, monkeypatch):
    def command(content, *arguments):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
        return cli(*arguments)

    return command


@pytest.mark.parametrize(
    "content", [json.dumps(FAN, indent="\t").encode(), YAML.encode(), TOML.encode(), YAML.encode("utf-16")]
)
def test_an_instance_on_standard_input(piped, content):
    assert piped(content, "solve", "-", "--json").json["decision"] == optim.solve(FAN).decision


def test_a_piped_instance_finds_its_tables_in_the_current_folder(piped, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "parts.csv").write_text("name,cost,life\na,1,10\n")
    done = piped(b"kind: repair-cycle\nparts: parts.csv", "evaluate", "-", "--decision", "intervals.a=5", "--json")
    assert done.json["objective"] == 0.2


def test_an_error_is_one_document_with_its_place_and_cause(piped):
    done = piped(YAML.replace("failure: 5", "failure: 坏\\x").encode(), "solve", "-", "--json")
    error = json.loads(done.err)
    assert (done.status, done.out) == (2, "")
    assert (error["place"], error["path"]) == ("standard input, line 3", ["costs", "failure"])
    assert error["cause"].startswith("must be a number, not '坏")
    assert error["error"] == f"standard input, line 3: costs.failure: {error['cause']}"


@pytest.mark.parametrize("arguments", [["--sed", "1"], ["--seed", "x"], ["extra\x9b"]])
def test_a_wrong_flag_is_a_document_too(cli, arguments):
    done = cli("solve", "fan.yaml", "--json", *arguments)
    assert (done.status, json.loads(done.err)["place"], "\x9b" in done.err) == (2, "command line", False)


def test_what_was_said_before_an_error_is_inside_its_document(piped, tmp_path):
    outputs = ["--out", tmp_path / "plan.json", "--report", tmp_path / "none" / "page.html"]
    done = piped(YAML.encode(), "solve", "-", "--json", *outputs)
    assert (done.status, done.json["status"]) == (2, "optimal")
    assert json.loads(done.err)["notices"] == [f"Wrote {tmp_path / 'plan.json'}"]


def test_a_real_pipe():
    done = subprocess.run(
        [sys.executable, "-m", "optim", "solve", "-", "--json"], input=b"", capture_output=True, cwd=ROOT
    )
    assert (done.returncode, json.loads(done.stderr)["cause"][:8]) == (2, "is empty")


def test_results_follow_their_schema(cli):
    validator = jsonschema.Draft202012Validator(cli("schema", "result").json)
    validator.check_schema(validator.schema)
    solved = optim.solve(FAN | {"current": {"age": 100}}, cross_check=True).to_dict()
    saved = [json.loads(path.read_text("utf-8")) for path in ROOT.glob("tests/released/*/*.result.json")]
    assert len(saved) >= 7
    for result in (solved, *saved):
        validator.validate(result)
    for wrong in ({"status": "good"}, {"objective": "1"}, {"details": {"baseline": {"name": "x"}}}):
        assert not validator.is_valid(solved | wrong)
