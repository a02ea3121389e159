"""A ranked worksheet."""

import copy
from dataclasses import dataclass, field
from typing import Any, Literal

from formulations.core.limits import FORMAT
from formulations.reliability.ratings import RiskFigures
from optim.writing.csv_writing import csv_text
from solvers.version import VERSION


class RankedMode(RiskFigures):
    rank: int
    name: str | None
    mode: str | None
    after: RiskFigures | None
    within: str | None
    effect: str | None
    cause: str | None
    action: str | None
    row: int


@dataclass(frozen=True, kw_only=True)
class FmecaResult:
    """A worksheet's failure modes, the riskiest first. docs/worksheets.md explains each key."""

    name: str | None
    ranked_by: Literal["rpn", "criticality"]
    ranking: list[RankedMode] = field(repr=False)
    columns: dict[str, str]
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        return copy.deepcopy({"format": FORMAT, "version": VERSION, **vars(self)})

    def to_csv(self) -> str:
        """The ranking, a row for each mode. The figures after an action are in columns such as `rpn_after`."""
        keys = [key for key in self.ranking[0] if key != "after"]
        later = list(RiskFigures.__annotations__) if any(mode["after"] for mode in self.ranking) else []
        rows = ([*map(mode.get, keys), *map(dict(mode["after"] or {}).get, later)] for mode in self.ranking)
        return csv_text([*keys, *(f"{key}_after" for key in later)], rows)
