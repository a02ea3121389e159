"""From a Pyomo model to a matrix, and from that to HiGHS.

Pyomo's own interface to HiGHS captures the process's standard output and hangs under threads, so it is not used.
"""

import math
import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import highspy
import numpy as np
from pyomo.repn.plugins import standard_form

from formulations.numerics.arrays import Floats
from formulations.numerics.locks import ForkSafeLock
from solvers.run import Run

Options = dict[str, bool | float | str]
_POLL_SECONDS = 0.05
_OPTIONS: Options = {
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-7,
    "mip_feasibility_tolerance": 1e-9,
    "primal_feasibility_tolerance": 1e-9,
}
_pyomo_lock = ForkSafeLock()


@contextmanager
def using_pyomo(check: Callable[[], None]) -> Iterator[None]:
    """Pyomo keeps state of its own, so threads take turns, without losing sight of their time limits."""
    lock = _pyomo_lock.current
    while not lock.acquire(timeout=_POLL_SECONDS):
        check()
    try:
        yield
    finally:
        lock.release()


def compile_matrix(model: Any) -> tuple[highspy.HighsLp, list[Any]]:
    """A model of variables from 0 up as HiGHS takes it, and the Pyomo variable of each column."""
    formats = getattr(standard_form, "StandardFormFormat", None)  # older releases of Pyomo take a flag
    mixed = {"format": formats.MIXED_STANDARD_FORM} if formats else {"mixed_form": True}
    form = standard_form.LinearStandardFormCompiler().write(model, **mixed)
    sides, binary = np.array([row.bound_type for row in form.rows]), [column.is_binary() for column in form.columns]
    matrix = highspy.HighsLp()
    matrix.num_row_, matrix.num_col_ = form.A.shape
    matrix.col_cost_ = form.c.toarray()[0]
    matrix.col_lower_, matrix.col_upper_ = np.zeros(len(binary)), np.where(binary, 1, np.inf)
    matrix.row_lower_, matrix.row_upper_ = np.where(sides > 0, -np.inf, form.b), np.where(sides < 0, np.inf, form.b)
    matrix.a_matrix_.start_, matrix.a_matrix_.index_ = form.A.indptr, form.A.indices
    matrix.a_matrix_.value_ = form.A.data
    types = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
    matrix.integrality_ = [types[is_binary] for is_binary in binary]
    return matrix, form.columns


def minimise(
    matrix: highspy.HighsLp,
    options: Options,
    run: Run,
    on_solution: Callable[[Floats], None],
    on_bound: Callable[[float], None],
    start: Floats | None = None,
) -> None:
    """Solve, passing on each better solution and bound as it is found, until the end or until the run stops."""
    run.check()
    search = _Search(matrix, options | {"time_limit": max(run.seconds_left, 0.0)}, start)

    def pass_on_news() -> None:
        while not search.solutions.empty():
            on_solution(search.solutions.get())
        on_bound(search.bound)

    search.start()
    try:
        while not search.finished.wait(_POLL_SECONDS):
            pass_on_news()
            run.check()
    finally:
        search.unwanted = True
        search.join()
        pass_on_news()


class _Search(threading.Thread):
    """HiGHS in a thread of its own, which leaves the caller's free for callbacks and Ctrl-C.

    HiGHS keeps a scheduler for each thread that calls it, so a new thread also keeps clear of a host's settings, and of
    workers that a fork has left behind.
    """

    def __init__(self, matrix: highspy.HighsLp, options: Options, start: Floats | None) -> None:
        super().__init__(name="optim-highs")
        self.solutions: queue.SimpleQueue[Floats] = queue.SimpleQueue()
        self.bound = -math.inf
        self.finished = threading.Event()
        self.unwanted = False
        self._highs = highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        # An older HiGHS lacks some heuristics, and so the options that switch them off.
        known = {key: value for key, value in options.items() if highs.getOptionType(key)[0] == highspy.HighsStatus.kOk}
        options = _OPTIONS | known
        statuses = [*(highs.setOptionValue(key, value) for key, value in options.items()), highs.passModel(matrix)]
        if highspy.HighsStatus.kError in statuses:
            raise RuntimeError(f"HiGHS {highs.version()} refused the model or one of its options")
        if start is not None:
            solution = highspy.HighsSolution()
            solution.col_value = start.tolist()
            highs.setSolution(solution)

    def run(self) -> None:
        highs = self._highs
        try:
            highs.cbMipImprovingSolution.subscribe(self._keep_solution)
            highs.cbMipInterrupt.subscribe(self._keep_bound)
            highs.run()
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                self.solutions.put(np.array(highs.getSolution().col_value))
                self.bound = highs.getInfo().objective_function_value
        finally:
            highs.cbMipImprovingSolution.clear()
            highs.cbMipInterrupt.clear()
            self.finished.set()

    def _keep_solution(self, event: "highspy.HighsCallbackEvent") -> None:
        self.solutions.put(np.array(event.data_out.mip_solution))

    def _keep_bound(self, event: "highspy.HighsCallbackEvent") -> None:
        self.bound = max(self.bound, event.data_out.mip_dual_bound)
        if event.data_in is not None:
            event.data_in.user_interrupt = self.unwanted
