"""What `sweep` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from formulations.core.limits import FORMAT
from formulations.problem import Problem
from optim.comparison.batch import Tally
from optim.comparison.frames import data_frame
from optim.comparison.trials import feasible_objective
from optim.writing.csv_writing import csv_text
from solvers.result import Result, json_ready
from solvers.version import VERSION

MAX_PLAN_COLUMNS = 500


@dataclass(frozen=True)
class SweepPoint:
    """One value of each swept key, with the best plan there, and the original plan scored there as `kept`."""

    values: dict[str, Any]
    file: str | None
    error: str | None
    kept_error: str | None
    problem: Problem = field(repr=False)
    result: Result | None = field(repr=False)
    kept: Result | None = field(repr=False)

    @property
    def regret(self) -> float | None:
        """How much worse the original plan is than the best one here, as a fraction. None if either is infeasible."""
        if self.result is None or self.kept is None:
            return None
        best, kept = feasible_objective(self.result), feasible_objective(self.kept)
        if best is None or kept is None or not best:
            return 0.0 if best == kept == 0 else None
        return (kept - best if self.result.sense == "minimize" else best - kept) / abs(best)

    @property
    def figures(self) -> dict[str, Any]:
        baseline = self.result.details.get("baseline", {}) if self.result else {}
        of_result = ("status", "objective", "std_error")
        return {
            **{name: getattr(self.result, name, None) for name in of_result},
            "baseline_objective": baseline.get("objective"),
            "baseline_std_error": baseline.get("std_error"),
            "saving": baseline.get("saving"),
            "saving_std_error": baseline.get("saving_std_error"),
            **{f"kept_{name}": getattr(self.kept, name, None) for name in of_result},
            "regret": self.regret,
        }

    @property
    def plan(self) -> dict[str, Any]:
        """The best plan's values by dotted key."""
        return _flattened(self.result.decision or {}) if self.result else {}


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """An instance solved again at each value. docs/sweeps.md explains each part."""

    vary: tuple[str, ...]
    scale: tuple[str, ...]
    tally: Tally
    original: SweepPoint = field(repr=False)
    points: tuple[SweepPoint, ...] = field(repr=False)
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return json_ready(
            {
                "format": FORMAT,
                "version": VERSION,
                "instance": self.original.problem.name,
                "vary": self.vary,
                "scale": self.scale,
                "tally": vars(self.tally),
                "original": self.original.result and vars(self.original.result),
                "points": [
                    {
                        "values": point.values,
                        "decision": point.result and point.result.decision,
                        **point.figures,
                        "warnings": point.result.warnings if point.result else [],
                        **{name: getattr(point, name) for name in ("error", "kept_error", "file")},
                    }
                    for point in self.points
                ],
                "warnings": self.warnings,
            }
        )

    def to_frame(self) -> Any:
        """A pandas data frame with a row for each point."""
        return data_frame(*self._table())

    def to_csv(self) -> str:
        """The text of summary.csv."""
        columns, rows = self._table()
        return csv_text(columns, ([row.get(column) for column in columns] for row in rows))

    def plan_keys(self) -> list[str]:
        return list(dict.fromkeys(key for point in self.points for key in point.plan))

    def _table(self) -> tuple[list[str], list[dict[str, object]]]:
        with_plans = len(self.plan_keys()) <= MAX_PLAN_COLUMNS
        rows = [
            {
                **point.values,
                **point.figures,
                "error": point.error,
                "file": point.file,
                **{f"decision.{key}": value for key, value in (point.plan if with_plans else {}).items()},
            }
            for point in self.points
        ]
        return list(dict.fromkeys(column for row in rows for column in row)), rows


def _flattened(decision: Mapping[str, object]) -> dict[str, object]:
    flat: dict[str, object] = {}
    for key, value in decision.items():
        if isinstance(value, Mapping):
            flat |= {f"{key}.{inner}": item for inner, item in _flattened(value).items()}
        else:
            flat[key] = value
    return flat
