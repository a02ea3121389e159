"""Where runs are done: on this machine, or on a Dask cluster."""

import contextlib
import importlib.util
import logging
import secrets
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Protocol, Self, TypeVar

from formulations.core.errors import InputError, quote, shorten
from formulations.numerics.threads import core_count
from optim.comparison.worker import ProcessPool, Reply

CONNECT_SECONDS = 10.0
NO_WORKERS_SECONDS = 60.0
SILENT_SECONDS = 60.0
_CLOSE_SECONDS = 5.0
_Answer = TypeVar("_Answer")
_log = logging.getLogger("optim")


class PoolLost(Exception):
    """Nothing more can be run."""


class Pending(Protocol):
    """A future of a reply, whether Python's or Dask's."""

    def result(self) -> Reply: ...
    def add_done_callback(self, callback: Callable[[Self], object], /) -> None: ...


class Pool(Protocol):
    def capacity(self) -> int:
        """How many tasks to have in hand at once. It is asked often, and raises PoolLost."""

    def submit(self, task: bytes) -> Pending:
        """Start a packed task."""

    def reply(self, finished: Pending) -> Reply:
        """Raises PoolLost, or whatever ended the task."""

    def close(self) -> list[str]:
        """Stop whatever still runs, and give any warnings."""


class LocalPool:
    def __init__(self, workers: int | None) -> None:
        self._workers = workers or core_count()
        self._processes = ProcessPool()
        self._threads = ThreadPoolExecutor(self._workers, "optim-worker")

    def capacity(self) -> int:
        return 2 * self._workers  # so that no worker waits while a result is being saved

    def submit(self, task: bytes) -> Pending:
        return self._threads.submit(self._processes.perform, task)

    def reply(self, finished: Pending) -> Reply:
        return finished.result()

    def close(self) -> list[str]:
        self._processes.close()
        self._threads.shutdown(cancel_futures=True)
        return []


class DaskPool:
    """Each thread of a Dask worker hands its runs to a process of its own.

    So runs do not share an interpreter lock, and one that crashes does not take down worker after worker as Dask
    tries it again.
    """

    def __init__(self, address: str) -> None:
        place = f"scheduler {shorten(address)}"
        if importlib.util.find_spec("distributed") is None:
            advice = 'run pip install ".[cluster]" in optim\'s checkout'
            raise InputError(f"needs the extra `cluster`: {advice}", place=place)
        from distributed import Client

        try:
            self._client = _within(
                CONNECT_SECONDS, lambda: Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
            )
        except OSError:
            advice = "start one with `dask scheduler`, and give the address that it prints"
            raise InputError(f"did not answer within {CONNECT_SECONDS:g} s; {advice}", place=place) from None
        except (ValueError, TypeError, RuntimeError, OverflowError) as error:
            cause = f"cannot be used ({quote(error)}); an address looks like tcp://127.0.0.1:8786"
            raise InputError(cause, place=place) from None
        self._token = secrets.token_hex(8)
        self._threads: dict[str, int] = {}
        self._known: set[str] = set()
        self._asked = -float("inf")
        self._staffed = time.monotonic()

    def capacity(self) -> int:
        if self._client.status != "running":
            raise PoolLost("the connection to the scheduler was lost")
        if time.monotonic() - self._asked > 1:
            announced = self._asked > -float("inf") and not self._threads
            self._count_threads()
            if not self._threads and not announced:
                _log.info("The scheduler has no workers; waiting up to %g s for one.", NO_WORKERS_SECONDS)
        if not self._threads and time.monotonic() - self._staffed > NO_WORKERS_SECONDS:
            raise PoolLost("the scheduler has no workers; start some with `dask worker ADDRESS`")
        return 2 * sum(self._threads.values())

    def _count_threads(self) -> None:
        had_workers = bool(self._threads)
        try:
            self._threads = _from_scheduler(self._client.nthreads)
        except OSError:
            raise PoolLost("the connection to the scheduler was lost") from None
        self._known |= set(self._threads)
        self._asked = time.monotonic()
        if had_workers or self._threads:
            self._staffed = self._asked

    def submit(self, task: bytes) -> Pending:
        return self._client.submit(_perform, self._token, task, key=f"optim-{secrets.token_hex(16)}")

    def reply(self, finished: Pending) -> Reply:
        return _from_scheduler(finished.result)

    def close(self) -> list[str]:
        # The cluster may be gone, and idle processes end by themselves. A second Ctrl-C only ends the wait.
        with contextlib.suppress(Exception, KeyboardInterrupt):
            _within(_CLOSE_SECONDS, self._leave)
        lost = sorted(self._known - set(self._threads))
        return [f"The worker at {address} was lost; any run that it held went to another." for address in lost]

    def _leave(self) -> None:
        try:
            if self._client.status == "running":
                self._count_threads()
                self._client.run(_dismiss, self._token, on_error="ignore", callback_timeout=CONNECT_SECONDS)
        finally:
            self._client.close()


def _from_scheduler(call: Callable[[], _Answer]) -> _Answer:
    try:
        return _within(SILENT_SECONDS, call)
    except TimeoutError:
        raise PoolLost(f"the scheduler did not answer for {SILENT_SECONDS:g} s") from None


def _within(seconds: float, call: Callable[[], _Answer]) -> _Answer:
    """Raises TimeoutError. Dask would wait for ever for a peer that is connected but silent, even after Ctrl-C."""
    answer = Future[_Answer]()

    def work() -> None:
        try:
            answer.set_result(call())
        except BaseException as error:
            answer.set_exception(error)

    threading.Thread(target=work, name="optim-dask", daemon=True).start()
    deadline = time.monotonic() + seconds
    while not answer.done() and time.monotonic() < deadline:
        wait([answer], 0.1)  # in short steps, since Ctrl-C does not end a wait on Windows
    return answer.result(0)


# These live in a Dask worker, which may serve several comparisons at once.
_pools: dict[str, ProcessPool] = {}


def _perform(token: str, task: bytes) -> Reply:
    return _pools.setdefault(token, ProcessPool()).perform(task)


def _dismiss(token: str) -> None:
    _pools.setdefault(token, ProcessPool()).close()
