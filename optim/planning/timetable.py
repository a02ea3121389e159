"""What a schedule holds, from which its text and its files are made."""

import datetime
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from formulations.problem import Decision, Units
from optim.planning.budget import Year
from optim.planning.jobs import Job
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

    def to_dict(self) -> dict[str, Any]:
        tables = {"jobs": [job.to_dict() for job in self.jobs], "budget": list(map(asdict, self.budget))}
        return json_ready(vars(self) | tables | {"units": self.units.model_dump()})
