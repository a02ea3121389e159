"""Hard limits on time and memory. One operation of relibmss can outlast any budget, so large jobs get a process.

It is a plain subprocess, since multiprocessing is closed to daemonic workers and would run a host's script again.
"""

import contextlib
import os
import pickle
import subprocess
import sys
from pathlib import Path

from formulations.reliability.fault_tree.child import OUT_OF_MEMORY
from formulations.reliability.fault_tree.engine import Findings, Job, TooManyNodes, work_out

# A job is first tried in this process, for as long as it stays so small that no one operation can be long or deep.
_FEW_NODES, _FEW_VARIABLES, _FEW_MODULES, _FEW_CUT_SETS = 6000, 128, 500, 10_000
_START = "import sys; sys.path[:] = sys.argv[3:]; from formulations.reliability.fault_tree.child import serve; serve()"


def work_out_within(job: Job, seconds: float, megabytes: float) -> Findings:
    """Raises TimeoutError or MemoryError at a limit, and ChildProcessError if the process fails in another way."""
    # A frozen application has no interpreter to start: its executable is the host program.
    if getattr(sys, "frozen", False) or not sys.executable:
        return work_out(job)
    widest = max(module.circuit.size for module in job.modules)
    if widest <= _FEW_VARIABLES and len(job.modules) <= _FEW_MODULES and (job.most_cut_sets or 0) <= _FEW_CUT_SETS:
        with contextlib.suppress(TooManyNodes, RecursionError):
            return work_out(job, _FEW_NODES)
    return _in_child(job, seconds, megabytes)


def _in_child(job: Job, seconds: float, megabytes: float) -> Findings:
    paths = [str(path) for path in (*sys.path, Path(__file__).parents[3])]
    command = [sys.executable, "-S", "-P", "-c", _START, str(os.getpid()), str(int(megabytes * 2**20)), *paths]
    try:
        done = subprocess.run(command, input=pickle.dumps(job), capture_output=True, timeout=seconds, check=False)
    except subprocess.TimeoutExpired:
        raise TimeoutError from None
    except OSError as error:
        raise ChildProcessError(error.strerror) from None
    if done.returncode == 0 and done.stdout:
        return pickle.loads(done.stdout)  # noqa: S301 (from our own child, through a pipe)
    complaint = done.stderr.decode(errors="replace").strip()
    if done.returncode == OUT_OF_MEMORY or "memory" in complaint.lower():
        raise MemoryError
    raise ChildProcessError(complaint.rpartition("\n")[2] or f"exit status {done.returncode}")
