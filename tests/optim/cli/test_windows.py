"""Windows, by imitation."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from formulations.core.errors import InputError
from formulations.numerics.processes import Child
from optim.cli.repeat import shell_line
from optim.reading.documents.arguments import given_plan
from tests.support import ROOT

CYCLE = "kind: repair-cycle\nparts: [{name: 轴承, cost: 1, life: 10}, {name: oil pump, cost: 4, life: 25}]\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.yaml").write_text(CYCLE, encoding="utf-8")


@pytest.mark.parametrize(
    "plan",
    [
        ["{intervals: {轴承: 10, oil pump: 20}}"],
        ["{intervals:{轴承:10,oil pump:20}}"],
        ["'{intervals:{轴承:10,oil pump:20}}'"],
        ["{'intervals': {'轴承': 10, 'oil pump': 20}}"],
        ["intervals: {轴承: 10, oil pump: 20}"],
        ["intervals.轴承=10,intervals.oil pump=20"],
        ["intervals.轴承=10 intervals.oil pump=20"],
        ["intervals.轴承=10", "--decision", "intervals.oil pump = 2e1"],
    ],
)
def test_a_plan_needs_no_quotes(cli, plan):
    assert cli("evaluate", "a.yaml", "--json", "--decision", *plan).json["objective"] == pytest.approx(0.3)


def test_lists_and_null_as_values():
    assert given_plan("age=null,jobs.bus=[1, 5]", "--plan") == {"age": None, "jobs": {"bus": [1, 5]}}


@pytest.mark.parametrize(
    ("text", "cause"),
    [("age=365,5", "a point for decimals"), ("a=1,5,b=2", "a point"), ("a=1,a=2", "twice"), ("a=1,a.b=2", "twice")],
)
def test_an_unclear_plan_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        given_plan(text, "--plan")


def test_a_file_whose_name_has_an_equals_sign_stays_a_file():
    Path("seed=1").write_text("{}")
    assert [given_plan(name, "--plan") for name in ("seed=1", "seed=2.json")] == [Path("seed=1"), Path("seed=2.json")]


def test_patterns_are_expanded(cli):
    Path("b[1].yaml").write_text(CYCLE.replace("25", "35"), encoding="utf-8")
    done = cli("compare", "*.yaml", "--solver", "power-of-two", "--workers", 1, "--json")
    assert [row["instance"] for row in done.json["instances"]] == ["a", "b[1]"]
    assert "*.yml: matches no file" in cli("compare", "*.yml").err


def test_printed_commands_take_double_quotes(monkeypatch):
    words = ["optim", r"C:\plant\a.yaml", "my pumps\\", "a=1,b=2", "R&D", '{"age": 1}']
    monkeypatch.setattr(sys, "platform", "win32")
    assert shell_line(words) == r'optim C:\plant\a.yaml "my pumps\\" "a=1,b=2" "R&D" "{""age"": 1}"'


def test_an_output_that_is_open_in_excel(cli, monkeypatch):
    def locked(draft, target):
        raise PermissionError(13, "Access is denied")

    Path("plan.json").write_text("old")
    monkeypatch.setattr(Path, "replace", locked)
    assert "such as Excel, close it" in cli("solve", "a.yaml", "--out", "plan.json").err
    assert sorted(path.name for path in Path().iterdir()) == ["a.yaml", "plan.json"]


def test_a_drive_that_numbers_every_file_0(cli, monkeypatch):
    def stat(path, **options):
        status = os.stat(path, **options)  # noqa: PTH116
        return os.stat_result((status.st_mode, 0, *status[2:]))

    monkeypatch.setattr(Path, "stat", stat)
    Path("parts.csv").write_text("name,cost,life\na,1,10\n")
    Path("b.yaml").write_text("kind: repair-cycle\nparts: parts.csv")
    Path("plan.json").write_text("old")
    assert cli("solve", "b.yaml", "--out", "plan.json").status == 0
    assert "would overwrite an input" in cli("solve", "b.yaml", "--out", Path("parts.csv").absolute()).err


def test_workers_get_a_process_group_that_ctrl_c_does_not_reach(monkeypatch):
    started = {}
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(subprocess, "Popen", lambda command, **options: started.update(options))
    Child(given_plan)
    assert started["creationflags"] == 0x200


def test_piped_output_keeps_chinese_names():
    script = "import sys, optim.cli.main; sys.stdout.reconfigure(encoding='cp1252'); optim.cli.main.main()"
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": ""}
    done = subprocess.run([sys.executable, "-c", script, "solve", "a.yaml"], capture_output=True, env=environment)
    assert "轴承" in done.stdout.decode()
