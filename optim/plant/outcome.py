"""What a plant's plan holds, from which its text, its page and its files are made."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from formulations.core.limits import FORMAT
from formulations.fleet import Fleet
from formulations.fleet.results import Spares
from optim.api.fitting.results import Source
from optim.planning.scheduling import Schedule
from optim.planning.workshop import FleetJob
from optim.plant.changes import Changes
from optim.plant.parts import PartPlan
from optim.plant.yearly import YearlyCosts
from solvers.result import Result, json_ready
from solvers.version import VERSION


@dataclass(frozen=True, kw_only=True, eq=False)
class Outcome:
    """`dates` has the day of each week's jobs. `notes` are the warnings that are about no one type of part."""

    source: Source = field(repr=False)
    parts: Mapping[str, PartPlan]
    has_costs: bool = field(default=False, repr=False)
    start: datetime.date | None = None
    until: datetime.date | None = None
    dates: Sequence[datetime.date] = field(default=(), repr=False)
    instance: Fleet | None = field(default=None, repr=False)
    result: Result | None = field(default=None, repr=False)
    schedule: Schedule | None = field(default=None, repr=False)
    spares: Mapping[str, Spares] = field(default_factory=dict, repr=False)
    yearly_cost: YearlyCosts | None = None
    changes: Changes | None = None
    notes: Sequence[str] = field(default=(), repr=False)

    @property
    def jobs(self) -> list[FleetJob]:
        """In order of date, each with its `date`, `asset`, `part`, `cost` and `hours`."""
        return [job for job in self.schedule.jobs if isinstance(job, FleetJob)] if self.schedule else []

    @property
    def warnings(self) -> list[str]:
        own = (f"{name}: {' '.join(part.warnings)}" for name, part in self.parts.items() if part.warnings)
        return [*own, *self.notes]

    def to_dict(self) -> dict[str, Any]:
        keys = {
            "format": FORMAT,
            "version": VERSION,
            "log": {key: value for key, value in self.source.to_dict().items() if key not in ("format", "version")},
            "start": self.start,
            "until": self.until,
            "dates": self.dates,
            "parts": {name: part.to_dict() for name, part in self.parts.items()},
            "yearly_cost": self.yearly_cost and self.yearly_cost.to_dict(),
            "changes": self.changes and self.changes.to_dict(),
            "warnings": self.warnings,
            "jobs": [job.to_dict() for job in self.jobs],
            "spares": self.spares,
            "instance": self.instance and self.instance.to_dict(),
            "result": self.result and self.result.to_dict(),
        }
        ready: dict[str, Any] = json_ready(keys)
        return ready
