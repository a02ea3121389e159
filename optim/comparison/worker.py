"""A worker process, from both ends of its pipes.

`multiprocessing` will not serve: it runs a host's script again in each worker, loses the whole pool when one worker
dies, leaves workers behind a killed parent, and cannot be started from inside a Dask worker.
"""

import contextlib
import json
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import traceback
from pathlib import Path
from typing import IO, Any

from formulations.core.errors import InputError, shorten
from solvers.version import VERSION

# A run gets one thread however many workers there are, so that its time means the same.
_ONE_THREAD = dict.fromkeys(("OPTIM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_READY = b"optim worker ready\n"
_IDLE_SECONDS = 600.0

# A reply is JSON: {"result": ...}, or {"error": ..., "traceback": ...}.
Reply = bytes


def error_reply(error: str, trace: str = "") -> Reply:
    return json.dumps({"error": error, "traceback": trace}).encode()


class Worker:
    """Does one pickled task at a time."""

    def __init__(self) -> None:
        path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **_ONE_THREAD, "PYTHONPATH": path},
            start_new_session=True,  # Ctrl-C is for the parent, which decides what to stop
        )
        self._ready = False
        self._last_used = time.monotonic()

    @property
    def usable(self) -> bool:
        return self._process.poll() is None and time.monotonic() - self._last_used < _IDLE_SECONDS / 2

    def perform(self, task: bytes) -> Reply:
        tasks, replies = self._process.stdin, self._process.stdout
        assert tasks is not None and replies is not None
        try:
            # Whatever the interpreter prints as it starts comes before the greeting.
            self._ready = self._ready or any(line.endswith(_READY) for line in replies)
            _send(tasks, task)
            return _receive(replies)
        except (OSError, EOFError):
            self.kill()
            status = self._process.returncode
            cause = f"killed by signal {-status}" if status < 0 else f"exit status {status}"
            return error_reply(f"the worker {'died' if self._ready else 'could not start'} ({cause})")
        finally:
            self._last_used = time.monotonic()

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with contextlib.suppress(OSError):
                pipe.close()


class Crew:
    """Workers, started as they are needed: one for each thread that calls `perform` at the same time."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._dismissed = False

    def perform(self, task: bytes) -> Reply:
        with self._lock:
            if self._dismissed:
                return error_reply("the runs were stopped")
            while self._idle and not self._idle[-1].usable:
                self._idle.pop().close()
            try:
                worker = self._idle.pop() if self._idle else Worker()
            except OSError as error:
                return error_reply(f"the worker could not start ({error.strerror})")
            self._busy.add(worker)
        reply = worker.perform(task)
        with self._lock:
            self._busy.remove(worker)
            if self._dismissed:
                worker.close()
            else:
                self._idle.append(worker)
        return reply

    def dismiss(self) -> None:
        with self._lock:
            self._dismissed = True
            for worker in self._busy:
                worker.kill()
            while self._idle:
                self._idle.pop().close()


def serve() -> None:
    """The worker's own main loop."""
    tasks, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # so that what a user's code prints stays out of the replies
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        with contextlib.suppress(EOFError, OSError):
            while True:
                waiting.put(_receive(tasks))
        os._exit(0)  # the parent is gone, however it ended, so the run in hand is of no use

    threading.Thread(target=listen, daemon=True).start()
    with contextlib.suppress(queue.Empty, OSError):
        replies.write(_READY)
        replies.flush()
        while True:
            reply = _perform(waiting.get(timeout=_IDLE_SECONDS))
            sys.stdout.flush()
            _send(replies, reply)
    os._exit(0)


def pack(task: Any) -> bytes:
    """cloudpickle also carries what a script or a notebook defines. The version is read before anything else."""
    import cloudpickle

    return VERSION.encode() + b"\n" + cloudpickle.dumps(task)


def _perform(packed: bytes) -> Reply:
    version, _, task = packed.partition(b"\n")
    if version.decode() != VERSION:
        return error_reply(f"the worker has optim {VERSION}, not {version.decode()}; install the same on both")
    try:
        result = pickle.loads(task).perform()  # noqa: S301 (it comes from the process that started this one)
    except BaseException as error:
        message = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        return error_reply(shorten(message.removesuffix(": "), 500), traceback.format_exc())
    if result.stopped_by == "interrupt":
        return error_reply("the worker was interrupted")
    return json.dumps({"result": vars(result)}).encode()


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8))
    pipe.write(message)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    header = pipe.read(8)
    message = pipe.read(int.from_bytes(header)) if len(header) == 8 else b""
    if not message or len(message) < int.from_bytes(header):
        raise EOFError
    return message
