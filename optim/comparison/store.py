"""The folder of a comparison or a sweep: one file a run, written whole or not at all."""

import contextlib
import json
from pathlib import Path

from formulations.core.errors import InputError
from formulations.core.limits import FORMAT
from optim.comparison.tasks import Failure, Outcome, Task
from optim.reading.instances.folders import read_saved
from optim.writing.atomic import make_folder, write_atomically
from solvers.result import Result


def saved_as(task: Task, outcome: Outcome | None = None) -> str:
    """The path within the folder."""
    return f"{'failures' if isinstance(outcome, Failure) else 'runs'}/{task.key}.json"


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        make_folder(folder)
        marker = folder / "format.json"
        known = read_saved(marker)
        make_folder(folder / "runs")
        if known is None:
            write_atomically(marker, json.dumps({"format": FORMAT}) + "\n")

    def saved(self, task: Task) -> Result | None:
        """The task's result, unless its file is missing, damaged or another run's."""
        if (keys := read_saved(self.folder / saved_as(task))) is None:
            return None
        try:
            result = Result.from_dict(keys)
        except InputError:
            return None
        return result if (result.instance_sha256, result.seed) == (task.subject.problem.sha256, task.seed) else None

    def save(self, task: Task, outcome: Outcome) -> None:
        record = self.folder / saved_as(task, Failure(""))
        if isinstance(outcome, Failure):
            run = {"format": FORMAT, "instance": task.subject.label, "solver": task.solver_label, "seed": task.seed}
            make_folder(record.parent)
            write_atomically(record, json.dumps(run | vars(outcome), indent=2) + "\n")
        else:
            write_atomically(self.folder / saved_as(task), outcome.to_json() + "\n")
            with contextlib.suppress(OSError):
                record.unlink()
