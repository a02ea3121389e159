import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest

import optim
from optim.api.examples import example_paths
from optim.reading.documents.document import read_document
from tests.support import INSTANCES

LOCOMOTIVE = INSTANCES / "locomotive.yaml"
OPTIM = [sys.executable, "-m", "optim"]


def test_a_saved_result_is_the_printed_one_and_evaluates(cli, tmp_path):
    solved = cli("solve", LOCOMOTIVE, "--json", "--out", tmp_path / "plan.json", "--set", "stop_cost=1e3")
    assert solved.json == json.loads((tmp_path / "plan.json").read_text())
    assert (solved.status, solved.json["overrides"]) == (0, {"stop_cost": 1000})
    given = cli("evaluate", LOCOMOTIVE, "--json", "--decision", tmp_path / "plan.json", "--set", "stop_cost=1e3")
    assert (given.json["objective"], given.json["warnings"]) == (solved.json["objective"], [])


def test_no_feasible_plan_is_exit_1(cli):
    outcome = cli("solve", LOCOMOTIVE, "--set", "step=1e9")
    assert outcome.status == 1
    assert outcome.out.startswith("No plan is feasible.")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "nowhere.yaml"], "nowhere.yaml"),
        (["solve", INSTANCES], "Is a directory"),
        (["solve", LOCOMOTIVE, "--set", "step"], "expected KEY=VALUE"),
        (["solve", LOCOMOTIVE, "--seed", "x"], "--seed"),
        (["solve", LOCOMOTIVE, "--out", LOCOMOTIVE], "would overwrite"),
        (["evaluate", LOCOMOTIVE, "--decision", "{oops"], "--decision: not valid YAML"),
        (["example", "gerbox"], "did you mean 'gearbox'"),
        (["schema", "delay"], "unknown kind"),
    ],
)
def test_bad_input_is_exit_2(cli, arguments, message):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_names_stay_text_in_the_terminal(cli, tmp_path):
    names = ["[red]x[/red]", "\x1b[2Jy", "two\nlines"]
    parts = [{"name": name, "cost": 1, "life": 10} for name in names]
    (tmp_path / "a.json").write_text(json.dumps({"kind": "repair-cycle", "parts": parts}))
    printed = cli("solve", tmp_path / "a.json").out
    assert all(shown in printed for shown in ("[red]x[/red]", r"\x1b[2Jy", r"two\nlines"))


@pytest.mark.parametrize("name", example_paths())
def test_an_example_is_copied_whole_and_fits_the_schema(cli, tmp_path, name):
    assert cli("example", name, tmp_path).status == 0
    copy = tmp_path / f"{name}.yaml"
    assert optim.load(copy).sha256 == optim.load(INSTANCES / copy.name).sha256
    keys = json.loads(json.dumps(read_document(copy).data))
    schema = jsonschema.Draft202012Validator(cli("schema", keys["kind"]).json)
    schema.validate(keys)
    assert not schema.is_valid(keys | {"misspelt": 1})


def test_an_example_never_overwrites_an_edited_copy(cli, tmp_path):
    (tmp_path / "lathe.yaml").write_text("mine")
    assert cli("example", "lathe", tmp_path).status == 2
    assert (tmp_path / "lathe.yaml").read_text() == "mine"


def test_solvers_says_which_fit(cli):
    entries = cli("solvers", LOCOMOTIVE, "--json").json
    assert [entry["name"] for entry in entries if entry["fits"]] == ["dp", "milp", "power-of-two"]
    assert all(entry["reason"] for entry in entries if not entry["fits"])


def test_a_full_disk_loses_neither_the_old_file_nor_the_answer(cli, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    (tmp_path / "plan.json").write_text("old")
    outcome = cli("solve", LOCOMOTIVE, "--json", "--out", tmp_path / "plan.json")
    assert (outcome.status, outcome.json["status"]) == (2, "optimal")
    assert "plan.json: cannot be written: No space left" in outcome.err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"plan.json": "old"}


def test_an_output_never_replaces_a_table_of_the_instance(cli, tmp_path):
    cli("example", "pump-seal", tmp_path)
    records = tmp_path / "pump-seal-records.csv"
    outcome = cli("solve", tmp_path / "pump-seal.yaml", "--json", "--out", records)
    assert (outcome.status, outcome.json["status"]) == (2, "optimal")
    assert records.read_bytes() == (INSTANCES / records.name).read_bytes()


def test_an_unwritable_path_loses_no_answer(cli, tmp_path):
    outcome = cli("solve", LOCOMOTIVE, "--json", "--out", tmp_path / "missing" / "plan.json")
    assert (outcome.status, outcome.json["status"]) == (2, "optimal")
    assert "cannot be written" in outcome.err


def test_a_closed_pipe_still_saves_the_answer(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*OPTIM, "solve", LOCOMOTIVE, "--out", tmp_path / "plan.json"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1] == "Error: standard output: cannot be written: Broken pipe"
    assert optim.Result.from_json((tmp_path / "plan.json").read_text()).status == "optimal"


@pytest.mark.skipif(not Path("/dev/ptmx").exists(), reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_bar_and_ctrl_c_gives_the_best_plan_so_far():
    screen, terminal = os.openpty()
    command = [*OPTIM, "solve", INSTANCES / "pump-seal.yaml", "--solver=random", "--max-evaluations=1000000000"]
    with subprocess.Popen(
        [*command, "--json", "--time-limit=60"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "120"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        drawn = b""
        while b"best so far" not in drawn:
            drawn += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
    os.close(screen)
    assert (process.returncode, result["stopped_by"], result["status"]) == (130, "interrupt", "feasible")


def test_help_imports_nothing_heavy():
    code = "import sys; from optim.cli.main import run; run(['--help']); print(*sys.modules, file=sys.stderr)"
    modules = set(subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr.split())
    assert "typer" in modules
    assert not modules & {"numpy", "scipy", "pydantic", "numba", "matplotlib", "pyomo", "sklearn"}
