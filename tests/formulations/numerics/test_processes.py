import signal
import subprocess
import sys

import pytest

from formulations.numerics.processes import ask_once
from tests.formulations.numerics.handlers import obey
from tests.optim.comparison.test_workers import is_gone
from tests.optim.comparison.toys import wait_for
from tests.support import ROOT

HOST = """
import sys
from formulations.numerics.processes import ask_once
from tests.formulations.numerics.handlers import obey
try:
    ask_once(obey, b"hang " + sys.argv[1].encode(), 60)
except KeyboardInterrupt:
    print("interrupted")
"""


def test_what_a_child_prints_reaches_neither_its_reply_nor_the_terminal(capfd):
    assert ask_once(obey, b"chatter done", 60) == b"done"
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("order", "cause"), [(b"raise bad luck", "RuntimeError: bad luck"), (b"exit 7", "exit status 7")]
)
def test_a_crash_is_explained(order, cause):
    with pytest.raises(ChildProcessError, match=f"^{cause}$"):
        ask_once(obey, order, 60)


@pytest.mark.parametrize("seconds", [-1, 0.2])
def test_the_time_limit_holds(tmp_path, seconds):
    with pytest.raises(TimeoutError):
        ask_once(obey, f"hang {tmp_path / 'pid'}".encode(), seconds)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces it")
def test_the_memory_limit_holds_and_leaves_room_below_it():
    assert ask_once(obey, b"allocate 30", 60) == b"30"
    with pytest.raises(MemoryError):
        ask_once(obey, b"allocate 60", 60)


@pytest.mark.parametrize(("stop", "shown"), [(signal.SIGINT, "interrupted\n"), (signal.SIGKILL, "")])
def test_no_child_outlives_its_parent(tmp_path, stop, shown):
    pid = tmp_path / "pid"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", HOST, pid], cwd=ROOT, **pipes) as host:
        wait_for(pid.exists)
        host.send_signal(stop)
        assert host.communicate() == (shown, "")
    wait_for(lambda: is_gone(int(pid.read_text())))


def test_the_child_of_a_fault_tree_imports_nothing_slow():
    code = "import sys, formulations.reliability.fault_tree.supervision; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True)
    assert not set(done.stdout.split()) & {"numpy", "pydantic", "subprocess", "logging"}
