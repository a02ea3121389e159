"""What a schedule holds, from which its text and its files are made."""

import datetime
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from itertools import groupby
from typing import Any

from formulations.problem import Decision, Units
from optim.planning.budget import Year
from optim.planning.jobs import Job
from optim.planning.workshop import FleetJob, PeriodLoad, PeriodSpares
from solvers.result import json_ready


@dataclass(frozen=True, kw_only=True)
class Timetable:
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
    # Only a fleet has these.
    load: Sequence[PeriodLoad] = field(default=(), repr=False)
    spares: Sequence[PeriodSpares] = field(default=(), repr=False)

    def fleet_visits(self) -> list[list[FleetJob]]:
        jobs = (job for job in self.jobs if isinstance(job, FleetJob))
        return [list(visit) for _, visit in groupby(jobs, lambda job: job.uid)]

    def to_dict(self) -> dict[str, Any]:
        tables = {"jobs": [job.to_dict() for job in self.jobs], "budget": list(map(asdict, self.budget))}
        keys = vars(self) | tables | {"units": self.units.model_dump()}
        periods = {key: [vars(row) for row in keys.pop(key)] for key in ("load", "spares")}
        return json_ready(keys | periods if self.load else keys)
