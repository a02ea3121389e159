"""A real Dask scheduler and two workers, each a process of its own on 127.0.0.1."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import optim
from optim.api.generating import generate
from tests.optim.comparison.toys import Fragile, answers, hanging_processes, toy, wait_for
from tests.support import ROOT

distributed = pytest.importorskip("distributed")

LOCAL_ONLY = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def dask(self, *arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOCAL_ONLY]
        environment = os.environ | {"PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        self.processes.append(subprocess.Popen(command, cwd=self.folder, env=environment, stderr=subprocess.DEVNULL))

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        self.dask("scheduler", "--port", 0, "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("\n}"))
        self.address = json.loads(file.read_text())["address"]

    def start_workers(self, count):
        for _ in range(count):
            self.dask("worker", self.address, "--nthreads", 1, "--no-nanny")
        with distributed.Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=120)


@pytest.fixture
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        cluster.start_scheduler()
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()


def test_the_same_answers_everywhere_whatever_is_killed(cluster, tmp_path, monkeypatch):
    """One test, since a cluster is slow to start and each step leaves less of it."""
    with monkeypatch.context() as patch, pytest.raises(optim.InputError, match="has no workers; start some"):
        patch.setattr("optim.comparison.pools.NO_WORKERS_SECONDS", 0)
        optim.compare(toy(), "random", scheduler=cluster.address)
    cluster.start_workers(2)

    def compare(**machines):
        instances = [toy(), generate("opportunistic", 3)]
        budget = {"seeds": 3, "max_evaluations": 10, "scoring_effort": 0.1}
        return optim.compare(instances, ["random", Fragile(str(tmp_path))], **budget, **machines)

    def compare_and_kill(victim):
        (tmp_path / "order").write_text("hang")
        with ThreadPoolExecutor(1) as threads:
            running = threads.submit(compare, scheduler=cluster.address)
            _, dask_worker = hanging_processes(tmp_path)
            (tmp_path / "hanging").unlink()
            assert dask_worker in [process.pid for process in cluster.processes[1:]]
            os.kill(victim or dask_worker, signal.SIGKILL)
            return running.result()

    alone = answers(compare(workers=1))
    assert len(alone) == 12
    assert answers(compare(workers=2)) == alone

    without_a_worker = compare_and_kill(None)
    assert answers(without_a_worker) == alone
    assert "was lost" in without_a_worker.warnings[0]

    scheduler = cluster.processes[0]
    with monkeypatch.context() as patch:
        patch.setattr("optim.comparison.pools.SILENT_SECONDS", 1)
        patch.setattr("optim.comparison.pools._CLOSE_SECONDS", 0.1)
        frozen = compare(
            scheduler=cluster.address, callback=lambda done, _: done and scheduler.send_signal(signal.SIGSTOP)
        )
    scheduler.send_signal(signal.SIGCONT)
    assert (frozen.tally.stopped_by, "did not answer for 1 s" in frozen.warnings[0]) == ("cluster", True)

    without_a_scheduler = compare_and_kill(cluster.processes[0].pid)
    assert without_a_scheduler.tally.stopped_by == "cluster"
    assert "connection to the scheduler was lost" in without_a_scheduler.warnings[0]


def test_an_unreachable_scheduler(monkeypatch):
    monkeypatch.setattr("optim.comparison.pools.CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(optim.InputError, match=f"scheduler {address}: did not answer"):
            optim.compare(toy(), "random", scheduler=address)


SILENT_HOST = """
import socket, sys, threading, optim.comparison.pools
from optim.cli.main import main

optim.comparison.pools.CONNECT_SECONDS = float(sys.argv.pop())
silent, held = socket.create_server(("127.0.0.1", 0)), []
threading.Thread(target=lambda: (held.append(silent.accept()), print("accepted", flush=True)), daemon=True).start()
sys.argv += ["compare", "instances/pump-seal.yaml", "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}"]
main()
"""


@pytest.mark.parametrize(("patience", "status", "said"), [(3, 2, "did not answer within 3 s"), (600, 130, "")])
def test_a_silent_scheduler_is_given_up_at_the_limit_or_on_ctrl_c(patience, status, said):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", SILENT_HOST, str(patience)], cwd=ROOT, **pipes) as host:
        try:
            if status == 130:
                assert host.stdout.readline() == "accepted\n"
                host.send_signal(signal.SIGINT)
            errors = host.communicate(timeout=120)[1]
        finally:
            host.kill()
    assert (host.returncode, said in errors, "Traceback" in errors) == (status, True, False)


def test_a_malformed_address():
    with pytest.raises(optim.InputError, match="an address looks like"):
        optim.compare(toy(), "random", scheduler="tcp://127.0.0.1:port")


def test_a_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(optim.InputError, match=r'pip install "\.\[cluster\]"'):
        optim.compare(toy(), "random", scheduler="tcp://127.0.0.1:1")
