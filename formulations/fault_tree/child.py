"""Hard limits on time and memory. One operation of relibmss can outlast any budget, so large jobs get a process.

It is a plain subprocess, since multiprocessing is closed to daemonic workers and would run a host's script again.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path

from formulations.fault_tree.engine import Findings, Job, work_out

# Jobs this small cannot grow large or deep, whatever their logic.
_FEW_VARIABLES, _FEW_FORMULAS, _FEW_CUT_SETS = 14, 500, 10_000
_STACK_BYTES = 256 * 2**20
_OUT_OF_MEMORY = 3
_START = "import sys; sys.path[:] = sys.argv[3:]; from formulations.fault_tree.child import serve; serve()"


def work_out_within(job: Job, seconds: float, megabytes: float) -> Findings:
    """Raises TimeoutError or MemoryError at a limit, and ChildProcessError if the process fails in another way."""
    # A frozen application has no interpreter to start: its executable is the host program.
    if _is_small(job) or getattr(sys, "frozen", False) or not sys.executable:
        return work_out(job)
    paths = [str(path) for path in (*sys.path, Path(__file__).parents[2])]
    command = [sys.executable, "-S", "-P", "-c", _START, str(os.getpid()), str(int(megabytes * 2**20)), *paths]
    try:
        done = subprocess.run(command, input=pickle.dumps(job), capture_output=True, timeout=seconds, check=False)
    except subprocess.TimeoutExpired:
        raise TimeoutError from None
    except OSError as error:
        raise ChildProcessError(error.strerror) from None
    if done.returncode == 0:
        return pickle.loads(done.stdout)  # noqa: S301 (from our own child, through a pipe)
    complaint = done.stderr.decode(errors="replace").strip()
    if done.returncode == _OUT_OF_MEMORY or "memory" in complaint.lower():
        raise MemoryError
    raise ChildProcessError(complaint.rpartition("\n")[2] or f"exit status {done.returncode}")


def _is_small(job: Job) -> bool:
    return (
        all(module.circuit.size <= _FEW_VARIABLES for module in job.modules)
        and sum(len(module.circuit.formulas) for module in job.modules) <= _FEW_FORMULAS
        and (job.most_cut_sets or 0) <= _FEW_CUT_SETS
    )


def serve() -> None:
    """The child's side: a job from standard input, and its findings to standard output."""
    parent, most_bytes = map(int, sys.argv[1:3])
    job = pickle.load(sys.stdin.buffer)  # noqa: S301

    def work() -> None:
        try:
            _limit_memory(most_bytes)
            sys.stdout.buffer.write(pickle.dumps(work_out(job)))
            sys.stdout.buffer.flush()
        except MemoryError:
            os._exit(_OUT_OF_MEMORY)
        os._exit(0)  # without freeing millions of nodes one by one

    # Diagrams are walked by recursion, a call to a level, and only a new thread can be given a stack that deep.
    sys.setrecursionlimit(10**7)
    threading.stack_size(_STACK_BYTES - 2**20)
    worker = threading.Thread(target=work, daemon=True)
    worker.start()
    while worker.is_alive() and (os.name != "posix" or os.getppid() == parent):
        worker.join(1)
    os._exit(1)


def _limit_memory(most_bytes: int) -> None:
    """Linux enforces this. The stack is mapped whole but hardly touched, so it is allowed on top."""
    with contextlib.suppress(ImportError, ValueError, OSError, OverflowError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (most_bytes + _STACK_BYTES,) * 2)
