import json
import subprocess
import sys
from pathlib import Path

import pytest


def test_threads_and_processes_give_the_same_answers_and_leave_the_host_alone(tmp_path):
    host = tmp_path / "seen.json"
    done = subprocess.run([sys.executable, Path(__file__).with_name("host.py"), host], capture_output=True, timeout=240)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b""), done.stderr.decode()
    seen = json.loads(host.read_text())
    assert seen["after"] == seen["before"]
    assert seen["threads"] == seen["alone"]
    assert seen["spawn"] == seen.get("fork", seen["spawn"]) == seen["alone"][2:]


@pytest.mark.parametrize("name", ["solvers", "formulations"])
@pytest.mark.parametrize("first", ["", "import {name}; "])
def test_a_host_module_that_hides_ours_is_named(tmp_path, name, first):
    (tmp_path / f"{name}.py").write_text("")
    code = first.format(name=name) + "import optim"
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert f"ImportError: optim needs its own package `{name}`" in done.stderr
    assert f"{name}.py" in done.stderr.splitlines()[-1]


def test_importing_loads_nothing_heavy():
    code = "import sys, optim; print(*sys.modules)"
    modules = set(subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split())
    assert "optim" in modules
    assert not modules & {"numpy", "pydantic", "typer", "rich"}
