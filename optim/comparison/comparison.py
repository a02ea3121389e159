"""What `compare` returns."""

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any, Literal

from formulations.core.errors import InputError, quote, suggest
from formulations.core.limits import FORMAT
from optim.comparison.batch import Tally
from optim.comparison.curves import EFFORTS, Curve, Effort, Profile, convergence_curve, performance_profiles
from optim.comparison.frames import data_frame
from optim.comparison.statistics import Difference, Standing
from optim.comparison.trials import Reference, Trial
from optim.writing.csv_writing import csv_text
from solvers.result import json_ready
from solvers.version import VERSION

_STANDING_COLUMNS = [key.name for key in dataclasses.fields(Standing)]
_OF_RESULT = ("status", "stopped_by", "objective", "std_error", "evaluations", "seconds", "decision")
_OF_TRIAL = ("gap", "hit", "evaluations_to_hit", "seconds_to_hit", "error", "file")
_RUN_COLUMNS = ("instance", "solver", "seed", *_OF_RESULT, *_OF_TRIAL)


@dataclass(frozen=True)
class Skip:
    """A solver that was not run on an instance, and why it does not fit."""

    instance: str
    solver: str
    reason: str


@dataclass(frozen=True)
class Rank:
    """One solver over the instances of one kind: the means of its median gaps, hit rates and median times."""

    kind: str
    solver: str
    instances: int
    mean_gap: float
    worst_gap: float
    hit_rate: float
    seconds: float


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Solvers side by side. docs/comparing.md explains each part."""

    seeds: tuple[int, ...]
    budget: dict[str, Any]
    scoring_effort: float
    tolerance: float
    tally: Tally
    instances: tuple[Reference, ...] = field(repr=False)
    standings: tuple[Standing, ...] = field(repr=False)
    differences: tuple[Difference, ...] = field(repr=False)
    skipped: tuple[Skip, ...] = field(repr=False)
    runs: tuple[Trial, ...] = field(repr=False)
    warnings: tuple[str, ...]

    @property
    def ranking(self) -> tuple[Rank, ...]:
        """For each kind, the solvers that ran on most instances first; then by gap, by hit rate and by time."""
        kinds = {reference.instance: reference.kind for reference in self.instances if not reference.same_as}
        groups: dict[tuple[str, str], list[Standing]] = {}
        for standing in self.standings:
            if standing.runs and standing.instance in kinds:
                groups.setdefault((kinds[standing.instance], standing.solver), []).append(standing)
        order = list(dict.fromkeys(kinds.values()))

        def place(rank: Rank) -> tuple[float, ...]:
            gap = max(rank.mean_gap, self.tolerance)
            return order.index(rank.kind), -rank.instances, gap, -rank.hit_rate, rank.seconds

        return tuple(sorted((_rank(*key, standings) for key, standings in groups.items()), key=place))

    def convergence(self, by: Effort = "evaluations") -> list[Curve]:
        """A curve for each instance and solver. Where the objective is simulated, it is the search's own estimate."""
        _require_one_of(by, EFFORTS)
        references = {reference.instance: reference for reference in self.instances}
        groups = _grouped(self.runs).items()
        return [curve for (name, _), trials in groups if (curve := convergence_curve(references[name], trials, by))]

    def profiles(self, by: Effort = "evaluations") -> list[Profile]:
        """A performance profile for each solver. One that was skipped on an instance counts as missing it."""
        _require_one_of(by, EFFORTS)
        repeats = {reference.instance for reference in self.instances if reference.same_as}
        return performance_profiles(_grouped(run for run in self.runs if run.instance not in repeats), by)

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON's values, so an infinite gap is None."""
        lists = ("instances", "ranking", "standings", "differences", "skipped")
        return json_ready(
            {
                "format": FORMAT,
                "version": VERSION,
                **{name: getattr(self, name) for name in ("seeds", "budget", "scoring_effort", "tolerance")},
                "tally": vars(self.tally),
                **{name: [vars(item) for item in getattr(self, name)] for name in lists},
                "runs": self._run_rows(),
                "convergence": {by: [vars(curve) for curve in self.convergence(by)] for by in EFFORTS},
                "profiles": {by: [vars(profile) for profile in self.profiles(by)] for by in EFFORTS},
                "warnings": self.warnings,
            }
        )

    def to_frame(self, of: Literal["standings", "runs"] = "standings") -> Any:
        """A pandas data frame, with a row for each instance and solver, or for each run."""
        _require_one_of(of, ("standings", "runs"))
        if of == "runs":
            return data_frame(_RUN_COLUMNS, self._run_rows())
        return data_frame(_STANDING_COLUMNS, [vars(standing) for standing in self.standings])

    def to_csv(self) -> str:
        """The text of summary.csv."""
        rows = (
            ["; ".join(cell) if isinstance(cell, tuple) else cell for cell in vars(standing).values()]
            for standing in self.standings
        )
        return csv_text(
            _STANDING_COLUMNS, ([None if cell in (math.inf, -math.inf) else cell for cell in row] for row in rows)
        )

    def _run_rows(self) -> list[dict[str, object]]:
        return [
            {name: getattr(run.result if name in _OF_RESULT else run, name, None) for name in _RUN_COLUMNS}
            for run in self.runs
        ]


def _rank(kind: str, solver: str, standings: list[Standing]) -> Rank:
    def column(name: str) -> list[float]:
        return [getattr(standing, name) for standing in standings]

    gaps = (fmean(column("median_gap")), max(column("worst_gap")))
    return Rank(kind, solver, len(standings), *gaps, fmean(column("hit_rate")), fmean(column("seconds")))


def _grouped(runs: Iterable[Trial]) -> dict[tuple[str, str], list[Trial]]:
    groups: dict[tuple[str, str], list[Trial]] = {}
    for run in runs:
        groups.setdefault((run.instance, run.solver), []).append(run)
    return groups


def _require_one_of(word: str, choices: tuple[str, ...]) -> None:
    if word not in choices:
        raise InputError(f"unknown choice {quote(word)}; {suggest(str(word), choices)}")
