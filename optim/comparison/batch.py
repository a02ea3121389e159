"""Getting tasks done: from the folder where they are saved, and by workers where they are not."""

import copy
import json
import os
import queue
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field

from formulations.core.errors import InputError, quote
from formulations.core.fields import Count
from formulations.core.model import Model
from optim.comparison.pools import DaskPool, LocalPool, Pending, Pool, PoolLost
from optim.comparison.sizes import DetailAllowance
from optim.comparison.store import Store
from optim.comparison.tasks import Failure, Outcome, Task
from optim.comparison.worker import pack
from optim.writing.atomic import write_atomically
from solvers.result import Result

MAX_WORKERS = 1024

Folder = str | os.PathLike[str]
# Called with the number of runs done and the number in all. Returning True stops the rest.
BatchCallback = Callable[[int, int], bool | None]


@dataclass(frozen=True)
class Tally:
    """How the runs went. `unsaved` says why the folder is incomplete, if it is."""

    done: int = 0
    reused: int = 0
    failed: int = 0
    pending: int = 0
    stopped_by: str = "completed"
    unsaved: str | None = None


class _Machines(Model):
    workers: Annotated[Count, Field(le=MAX_WORKERS)] | None
    scheduler: Annotated[str, Field(min_length=1)] | None


class Batch:
    """A context in which tasks are done. Workers start only when there is something for them to do."""

    def __init__(
        self, out: Folder | None, workers: int | None, scheduler: str | None, callback: BatchCallback | None
    ) -> None:
        self._machines = _Machines(workers=workers, scheduler=scheduler)
        if workers is not None and scheduler is not None:
            raise InputError("give either workers or a scheduler, not both: a cluster has workers of its own")
        if out is not None and not isinstance(out, str | os.PathLike):
            raise InputError(f"must be the path of a folder, not {quote(out)}", ("out",))
        self._store = None if out is None else Store(Path(out))
        self._callback = callback
        self._pool: Pool | None = None
        self._outcomes: dict[str, Outcome] = {}
        self._wanted: set[str] = set()
        self._described: set[str] = set()
        self._reused = 0
        self._allowance = DetailAllowance()
        self._stopped_by = "completed"
        self.unsaved: str | None = None
        self.warnings: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._pool is not None:
            self.warnings += self._pool.close()
        if trimmed := self._allowance.trimmed:
            self.warnings.append(
                f"To save memory, {trimmed:,} of the results are held without their details. "
                "No figure here depends on those, and saved runs are whole."
            )

    def do(self, tasks: Sequence[Task], described: Sequence[Task] = ()) -> None:
        """Tasks with the same key are done once. Those to be `described` keep their details however many there are."""
        self._described.update(task.key for task in described)
        new = {task.key: task for task in tasks if task.key not in self._wanted}
        self._wanted.update(new)
        try:
            for task in new.values():
                if self._store is not None and (result := self._store.saved(task)) is not None:
                    self._hold(task, result)
                    self._reused += 1
            self._report_progress()
            self._run(deque(task for key, task in new.items() if key not in self._outcomes))
        except KeyboardInterrupt:
            self._stopped_by = "interrupt"

    def outcome(self, task: Task) -> Outcome | None:
        """None if the task was not reached. A result bears the name of this task's instance, whichever one made it."""
        outcome = self._outcomes.get(task.key)
        return _named(outcome, task) if isinstance(outcome, Result) else outcome

    def tally(self) -> Tally:
        failed = sum(isinstance(outcome, Failure) for outcome in self._outcomes.values())
        done, pending = len(self._outcomes) - failed, len(self._wanted) - len(self._outcomes)
        return Tally(done, self._reused, failed, pending, self._stopped_by, self.unsaved)

    def save_summaries(self, csv: Callable[[], str], document: Callable[[], Mapping[str, object]]) -> None:
        if self._store is None:
            return
        for name, text in (("summary.csv", csv), ("summary.json", lambda: json.dumps(document()) + "\n")):
            try:
                write_atomically(self._store.folder / name, text())
            except InputError as error:
                self.unsaved = self.unsaved or str(error)

    def _run(self, waiting: deque[Task]) -> None:
        finished: queue.SimpleQueue[Pending] = queue.SimpleQueue()
        running: dict[Pending, Task] = {}
        try:
            while (waiting or running) and self._stopped_by == "completed":
                pool = self._open_pool()
                while len(running) < pool.capacity() and waiting:
                    future = pool.submit(_packed(waiting[0]))
                    running[future] = waiting.popleft()
                    future.add_done_callback(finished.put)
                try:
                    future = finished.get(timeout=0.25)
                except queue.Empty:
                    continue
                self._record(running[future], _outcome_of(pool, future))
                del running[future]
                self._report_progress()
        except PoolLost as lost:
            if not running and not self._outcomes:
                raise InputError(str(lost), place=f"scheduler {self._machines.scheduler}") from None
            for task in running.values():
                self._record(task, Failure(str(lost)))
            self._stopped_by = "cluster"
            self.warnings.append(f"The runs ended early, as {lost}.")

    def _open_pool(self) -> Pool:
        if self._pool is None:
            address = self._machines.scheduler
            self._pool = LocalPool(self._machines.workers) if address is None else DaskPool(address)
        return self._pool

    def _hold(self, task: Task, outcome: Outcome) -> None:
        if isinstance(outcome, Result) and task.key not in self._described:
            outcome = self._allowance.fitted(outcome, needs_history=not task.savings)
        self._outcomes[task.key] = _named(outcome, task) if isinstance(outcome, Result) else outcome

    def _record(self, task: Task, outcome: Outcome) -> None:
        self._hold(task, outcome)
        try:
            if self._store is not None:
                self._store.save(task, outcome)
        except InputError as error:  # a full disk must not cost the answer as well
            self.unsaved = self.unsaved or str(error)

    def _report_progress(self) -> None:
        asked_to_stop = self._callback is not None and self._callback(len(self._outcomes), len(self._wanted))
        if asked_to_stop and self._stopped_by == "completed":
            self._stopped_by = "callback"


def _named(result: Result, task: Task) -> Result:
    named = copy.copy(result)  # `replace` would check and copy every value again
    vars(named).update(instance=task.subject.problem.name, overrides=task.subject.overrides)
    return named


def _packed(task: Task) -> bytes:
    try:
        return pack(task.work())
    except Exception as error:
        what = f"solver {task.solver_label} on {task.subject.label}"
        raise InputError(f"{what} cannot be sent to a worker process: {error}") from None


def _outcome_of(pool: Pool, future: Pending) -> Outcome:
    try:
        reply = json.loads(pool.reply(future))
    except PoolLost:
        raise
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}")
    return Result(**reply["result"]) if "result" in reply else Failure(**reply)
