import json
import os
import signal
import subprocess
import sys

import psutil
import pytest

import optim
from optim.comparison.comparison_text import summarise_comparison
from optim.comparison.worker import ProcessPool
from tests.optim.comparison.toys import Fragile, hanging_processes, toy, wait_for
from tests.support import ROOT

SCRIPT = """
import dataclasses, sys, optim
from tests.optim.comparison.toys import SPACE, Fragile

@dataclasses.dataclass(frozen=True)
class Corner:
    name: str = "corner"
    deterministic = True
    def why_not(self, problem): return None
    def solve(self, run): run.score([{"a": 1, "b": 2}])

def cost(point): return WEIGHT * point["a"] + point["b"] if point["a"] not in {"x", "y", "z"} else 0

WEIGHT = int(sys.argv[1])
problem = optim.Formulation(SPACE, lambda points: [cost(point) for point in points])
done = optim.compare(problem, [Corner(), Fragile(".")], seeds=3, out="out", workers=1)
print(done.runs[0].result.objective, done.tally.reused, done.tally.pending, done.tally.stopped_by)
"""


def start_script(folder, weight):
    """A host's script with no `if __name__` guard, whose solver and objective live in `__main__`."""
    (folder / "host.py").write_text(SCRIPT)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONHASHSEED": "random"}
    return subprocess.Popen([sys.executable, "host.py", str(weight)], cwd=folder, env=environment, **pipes)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("order", "error"), [("raise", "RuntimeError: out of luck"), ("die", "the worker died (killed by signal 9)")]
)
def test_a_failure_is_recorded_shown_and_retried_and_stops_no_other(tmp_path, order, error):
    (tmp_path / "order").write_text(order)
    arguments = {"solvers": Fragile(str(tmp_path)), "seeds": 4, "out": tmp_path, "workers": 1}
    comparison = optim.compare(toy(), **arguments)
    assert [run.error for run in comparison.runs] == [None, error, None, None]
    assert (comparison.standings[0].runs, comparison.standings[0].failed) == (3, 1)
    assert json.loads((tmp_path / comparison.runs[1].file).read_text())["error"] == error
    assert summarise_comparison(comparison).tables[-1].rows == [("fragile", "bowl", "1", error)]
    again = optim.compare(toy(), **arguments)
    assert (again.tally.done, again.tally.reused, list((tmp_path / "failures").iterdir())) == (4, 3, [])


def test_a_killed_host_leaves_no_worker_and_loses_nothing_and_changed_code_runs_again(tmp_path):
    (tmp_path / "order").write_text("hang")
    with start_script(tmp_path, 10) as host:
        try:
            worker, _ = hanging_processes(tmp_path)
            wait_for(lambda: len(list(tmp_path.glob("out/runs/*.json"))) == 2)
        finally:
            host.kill()
    wait_for(lambda: is_gone(worker))
    assert start_script(tmp_path, 10).communicate() == ("12.0 2 0 completed\n", "")
    assert start_script(tmp_path, 20).communicate() == ("22.0 0 0 completed\n", "")


def test_ctrl_c_gives_the_runs_so_far(tmp_path):
    (tmp_path / "order").write_text("hang")
    with start_script(tmp_path, 10) as host:
        worker, _ = hanging_processes(tmp_path)
        wait_for(lambda: len(list(tmp_path.glob("out/runs/*.json"))) == 2)
        host.send_signal(signal.SIGINT)
        assert host.communicate() == ("12.0 0 2 interrupt\n", "")
    assert is_gone(worker)


def test_a_worker_of_another_version_refuses():
    pool = ProcessPool()
    reply = json.loads(pool.perform(b"0.1\n"))
    pool.close()
    assert "not 0.1; install the same on both" in reply["error"]


def test_the_command_shows_failures_and_exits_with_1(cli, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no such program")
    shown = cli("compare", ROOT / "instances" / "lathe.yaml", "--solver", "random", "--seeds", 2)
    assert shown.status == 1
    assert "the worker could not start" in shown.out
