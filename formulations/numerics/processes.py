"""A child process that answers requests, from both ends of its pipes. Requests and replies are bytes.

`multiprocessing` will not serve: it runs a host's script again in each child, loses a whole pool when one child dies,
leaves children behind a killed parent, and cannot be started from a daemonic worker, such as Dask's.
"""

import contextlib
import os
import queue
import sys
import threading
import time
from collections.abc import Callable, Mapping
from typing import IO, NoReturn

# A function at the top of its module, which the child imports.
Handler = Callable[[bytes], bytes]

_READY = b"optim worker ready\n"
_IDLE_SECONDS = 600.0
_OUT_OF_MEMORY = 3  # an exit status
_START = "import sys; sys.path[:] = sys.argv[1:]; del sys.argv[1:]; import {0}, {1}; {0}.serve({1}.{2})"


class ChildEnded(Exception):
    """The child gave no reply. `started` says whether it had got as far as taking requests."""

    def __init__(self, status: int, started: bool) -> None:
        super().__init__(f"killed by signal {-status}" if status < 0 else f"exit status {status}")
        self.status, self.started = status, started


class Child:
    """Answers one request at a time, and ends by itself if it is long idle or its parent has gone.

    A `brief` one skips `site`, to start sooner; its error output is kept from the terminal, and Ctrl-C reaches it.
    For any other, the parent decides what Ctrl-C stops.
    """

    def __init__(self, handler: Handler, environment: Mapping[str, str] | None = None, brief: bool = False) -> None:
        import subprocess  # here, as the child imports this module too and has no time for these
        from pathlib import Path

        start = _START.format(__name__, handler.__module__, handler.__name__)
        paths = [str(Path(entry).absolute()) for entry in (*sys.path, str(Path(__file__).parents[2]))]
        self.process = subprocess.Popen(
            [sys.executable, "-SP" if brief else "-P", "-c", start, *paths],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE if brief else None,
            env={**os.environ, **(environment or {})},
            start_new_session=not brief,
            creationflags=0 if brief else getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same, on Windows
        )
        self._ready = False
        self._last_used = time.monotonic()

    @property
    def usable(self) -> bool:
        return self.process.poll() is None and time.monotonic() - self._last_used < _IDLE_SECONDS / 2

    def ask(self, request: bytes) -> bytes:
        requests, replies = self.process.stdin, self.process.stdout
        assert requests is not None and replies is not None
        try:
            # Whatever the interpreter prints as it starts comes before the greeting.
            self._ready = self._ready or any(line.endswith(_READY) for line in replies)
            _send(requests, request)
            return _receive(replies)
        except (OSError, EOFError):
            raise ChildEnded(self.kill(), self._ready) from None
        finally:
            self._last_used = time.monotonic()

    def kill(self) -> int:
        """Gives the exit status. Unlike `close`, it may be called while another thread waits in `ask`."""
        self.process.kill()
        return self.process.wait()

    def close(self) -> None:
        self.kill()
        for pipe in filter(None, (self.process.stdin, self.process.stdout, self.process.stderr)):
            with contextlib.suppress(OSError):
                pipe.close()


def ask_once(handler: Handler, request: bytes, seconds: float) -> bytes:
    """The reply of a new child. Raises TimeoutError or MemoryError at a limit, and otherwise ChildProcessError."""
    deadline, said = time.monotonic() + seconds, list[bytes]()
    try:
        child = Child(handler, brief=True)
    except OSError as error:
        raise ChildProcessError(error.strerror) from None
    timer = threading.Timer(seconds, child.kill)
    reader = threading.Thread(target=said.extend, args=[child.process.stderr])  # a full pipe would halt the child
    try:
        timer.start()
        reader.start()
        return child.ask(request)
    except ChildEnded as ended:
        reader.join()
        complaint = b"".join(said).decode(errors="replace").strip()
        if time.monotonic() >= deadline:
            raise TimeoutError from None
        if ended.status == _OUT_OF_MEMORY or "memory" in complaint.lower():  # an extension may abort, and say why
            raise MemoryError from None
        raise ChildProcessError(complaint.rpartition("\n")[2] or f"exit status {ended.status}") from None
    finally:
        timer.cancel()
        child.kill()
        if reader.is_alive():
            reader.join()
        child.close()


def serve(handler: Handler) -> NoReturn:
    """The child's main loop."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # so that what a user's code prints stays out of the replies
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        with contextlib.suppress(EOFError, OSError):
            while True:
                waiting.put(_receive(requests))
        os._exit(0)  # the parent is gone, however it ended, so the work in hand is of no use

    usual = threading.stack_size(2**19)  # a stack counts against a limit on memory
    threading.Thread(target=listen, daemon=True).start()
    threading.stack_size(usual)
    with contextlib.suppress(queue.Empty, OSError):
        replies.write(_READY)
        replies.flush()
        while True:
            reply = handler(waiting.get(timeout=_IDLE_SECONDS))
            sys.stdout.flush()
            _send(replies, reply)
    os._exit(0)


def confined(work: Callable[[], bytes], most_bytes: int, stack_bytes: int) -> bytes:
    """For the handler of a brief child: do the work with a deep stack and, where Linux enforces it, limited memory."""
    parent, replies = os.getppid(), []

    def limited() -> None:
        with contextlib.suppress(ImportError, ValueError, OSError, OverflowError):
            import resource

            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            # The stack is mapped whole but hardly touched, so it is allowed on top.
            resource.setrlimit(resource.RLIMIT_DATA, (most_bytes + stack_bytes,) * 2)
        try:
            replies.append(work())
        except MemoryError:
            os._exit(_OUT_OF_MEMORY)

    sys.setrecursionlimit(10**7)
    threading.stack_size(stack_bytes - 2**20)  # only a new thread can be given a stack that deep
    thread = threading.Thread(target=limited, daemon=True)
    thread.start()
    while thread.is_alive() and os.getppid() == parent:  # a fork of the parent would keep the pipes open
        thread.join(1)
    return replies[0] if replies else os._exit(1)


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
