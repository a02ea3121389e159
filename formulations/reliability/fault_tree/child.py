"""The process in which a large job is worked out: the job comes on standard input, the findings go to its output."""

import contextlib
import os
import pickle
import sys
import threading

from formulations.reliability.fault_tree.engine import work_out

OUT_OF_MEMORY = 3
_STACK_BYTES = 256 * 2**20


def serve() -> None:
    """Ends the process when the job is done, or when the parent has gone."""
    parent, most_bytes = map(int, sys.argv[1:3])
    job = pickle.load(sys.stdin.buffer)  # noqa: S301

    def work() -> None:
        try:
            _limit_memory(most_bytes)
            sys.stdout.buffer.write(pickle.dumps(work_out(job)))
            sys.stdout.buffer.flush()
        except MemoryError:
            os._exit(OUT_OF_MEMORY)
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
