"""Worker processes, and the form in which tasks go to them and results come back."""

import json
import pickle
import threading
import traceback
from collections.abc import Callable

from formulations.core.errors import InputError, shorten
from formulations.numerics.processes import Child, ChildEnded
from solvers.result import Result
from solvers.version import VERSION

# A run gets one thread however many workers there are, so that its time means the same.
_ONE_THREAD = dict.fromkeys(("OPTIM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

# A reply is JSON: {"result": ...}, or {"error": ..., "traceback": ...}.
Reply = bytes


class ProcessPool:
    """Workers, started as they are needed: one for each thread that calls `perform` at the same time."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[Child] = []
        self._busy: set[Child] = set()
        self._closed = False

    def perform(self, packed: bytes) -> Reply:
        with self._lock:
            if self._closed:
                return _error("the runs were stopped")
            while self._idle and not self._idle[-1].usable:
                self._idle.pop().close()
            try:
                worker = self._idle.pop() if self._idle else Child(_in_worker, _ONE_THREAD)
            except OSError as error:
                return _error(f"the worker could not start ({error.strerror})")
            self._busy.add(worker)
        try:
            reply = worker.ask(packed)
        except ChildEnded as ended:
            reply = _error(f"the worker {'died' if ended.started else 'could not start'} ({ended})")
        with self._lock:
            self._busy.remove(worker)
            if self._closed:
                worker.close()
            else:
                self._idle.append(worker)
        return reply

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.kill()
            while self._idle:
                self._idle.pop().close()


def pack(work: Callable[[], Result]) -> bytes:
    """cloudpickle also carries what a script or a notebook defines. The version is read before anything else."""
    import cloudpickle

    return VERSION.encode() + b"\n" + cloudpickle.dumps(work)


def _in_worker(packed: bytes) -> Reply:
    version, _, work = packed.partition(b"\n")
    if version.decode() != VERSION:
        return _error(f"the worker has optim {VERSION}, not {version.decode()}; install the same on both")
    try:
        result = pickle.loads(work)()  # noqa: S301 (it comes from the process that started this one)
    except BaseException as error:
        message = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        return _error(shorten(message.removesuffix(": "), 500), traceback.format_exc())
    if result.stopped_by == "interrupt":
        return _error("the worker was interrupted")
    return json.dumps({"result": vars(result)}).encode()


def _error(error: str, trace: str = "") -> Reply:
    return json.dumps({"error": error, "traceback": trace}).encode()
