"""Hard limits on time and memory. One operation of relibmss can outlast any budget, so a large tree gets a process."""

import contextlib
import pickle
import sys

from formulations.numerics.processes import ask_once, confined
from formulations.reliability.fault_tree.engine import Findings, Request, TooManyNodes, work_out

# A request is first tried in this process, for as long as it stays so small that no one operation can be long or deep.
_FEW_NODES, _FEW_VARIABLES, _FEW_MODULES, _FEW_CUT_SETS = 6000, 128, 500, 10_000
_STACK_BYTES = 256 * 2**20  # diagrams are walked by recursion, a call to a level


def work_out_within(request: Request, seconds: float, megabytes: float) -> Findings:
    """Raises TimeoutError or MemoryError at a limit, and ChildProcessError if the process fails in another way."""
    # A frozen application has no interpreter to start: its executable is the host program.
    if getattr(sys, "frozen", False) or not sys.executable:
        return work_out(request)
    widest, cut_sets = max(module.circuit.size for module in request.modules), request.most_cut_sets or 0
    if widest <= _FEW_VARIABLES and len(request.modules) <= _FEW_MODULES and cut_sets <= _FEW_CUT_SETS:
        with contextlib.suppress(TooManyNodes, RecursionError):
            return work_out(request, _FEW_NODES)
    reply = ask_once(_in_child, pickle.dumps((request, int(megabytes * 2**20))), seconds)
    return pickle.loads(reply)  # noqa: S301 (from our own child, through a pipe)


def _in_child(packed: bytes) -> bytes:
    request, most_bytes = pickle.loads(packed)  # noqa: S301 (from the process that started this one)
    return confined(lambda: pickle.dumps(work_out(request)), most_bytes, _STACK_BYTES)
