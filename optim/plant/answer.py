"""What `plan` returns."""

import os
from dataclasses import dataclass
from pathlib import Path

from optim.embedding.warning_filters import restores_warning_filters
from optim.plant.files import instance_writer_for, plan_writer_for
from optim.plant.outcome import Outcome
from optim.writing.atomic import write_atomically


@dataclass(frozen=True, kw_only=True, eq=False)
class PlantPlan(Outcome):
    """A plant's `parts` by name, its dated `jobs`, `spares` and `yearly_cost`. docs/plant.md explains each key.

    `instance` is the fleet that was solved, and `result` its Result. Both are None if there were no costs, or if no
    part can be planned. Where the limits allow no plan, `result.status` says so and there are no jobs.
    """

    @restores_warning_filters
    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an XLSX, CSV, ICS or JSON file, or the report as HTML, as the extension says."""
        write_atomically(Path(path), plan_writer_for(Path(path))(self))

    @restores_warning_filters
    def save_instance(self, path: str | os.PathLike[str]) -> None:
        """Write the fleet instance as YAML or JSON, to edit, sweep or compare."""
        write_atomically(Path(path), instance_writer_for(Path(path))(self))
