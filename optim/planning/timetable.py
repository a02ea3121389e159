"""What `schedule` returns."""

import datetime
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from formulations.problem import Decision, Units
from optim.embedding.warning_filters import restores_warning_filters
from optim.planning.budget import Year
from optim.planning.jobs import Job
from optim.writing.atomic import write_atomically
from solvers.result import json_ready


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """Dated jobs and a budget by year, both in `measure`: cost or hours. docs/planning.md explains each key."""

    kind: str
    instance: str | None
    decision: Decision = field(repr=False)
    rule: str = field(repr=False)
    start: datetime.date
    until: datetime.date
    units: Units
    usage_per_day: float | None
    measure: str
    jobs: Sequence[Job] = field(repr=False)
    budget: Sequence[Year]
    basis: str = field(repr=False)
    warnings: Sequence[str]

    def to_dict(self) -> dict[str, Any]:
        tables = {"jobs": [job.to_dict() for job in self.jobs], "budget": list(map(asdict, self.budget))}
        return json_ready(vars(self) | tables | {"units": self.units.model_dump()})

    @restores_warning_filters
    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a CSV, XLSX, ICS or JSON file, as the extension says."""
        from optim.planning.formats import writer_for

        write_atomically(Path(path), writer_for(Path(path))(self))
