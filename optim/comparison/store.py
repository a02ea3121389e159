"""The folder of a comparison or a sweep: one file a run, written whole or not at all."""

import contextlib
import json
from pathlib import Path

from formulations.core.errors import InputError
from formulations.core.limits import FORMAT
from formulations.problem import require_readable_format
from optim.comparison.jobs import Failure, Job, Outcome
from optim.writing.atomic import write_atomically
from optim.writing.folders import make_folder
from solvers.result import Result


def saved_as(job: Job, outcome: Outcome | None = None) -> str:
    """The path within the folder."""
    return f"{'failures' if isinstance(outcome, Failure) else 'runs'}/{job.key}.json"


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        make_folder(folder)
        marker = folder / "format.json"
        known = _read(marker)
        make_folder(folder / "runs")
        if known is None:
            write_atomically(marker, json.dumps({"format": FORMAT}) + "\n")

    def saved(self, job: Job) -> Result | None:
        """The job's result, unless its file is missing, damaged or another run's."""
        if (keys := _read(self.folder / saved_as(job))) is None:
            return None
        try:
            result = Result.from_dict(keys)
        except InputError:
            return None
        return result if (result.instance_sha256, result.seed) == (job.subject.problem.sha256, job.seed) else None

    def save(self, job: Job, outcome: Outcome) -> None:
        record = self.folder / saved_as(job, Failure(""))
        if isinstance(outcome, Failure):
            run = {"format": FORMAT, "instance": job.subject.label, "solver": job.solver_label, "seed": job.seed}
            make_folder(record.parent)
            write_atomically(record, json.dumps(run | vars(outcome), indent=2) + "\n")
        else:
            write_atomically(self.folder / saved_as(job), outcome.to_json() + "\n")
            with contextlib.suppress(OSError):
                record.unlink()


def _read(path: Path) -> dict[str, object] | None:
    """The keys of one of our files. One of a newer format is refused, so that it is never written over."""
    try:
        keys = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    if not isinstance(keys, dict) or not isinstance(keys.get("format"), int):
        return None
    try:
        require_readable_format(keys["format"])
    except InputError as error:
        raise error.at(str(path)) from None
    return keys
