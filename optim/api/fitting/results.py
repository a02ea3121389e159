"""What `fit_life` and `fit_wear` return."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np

from formulations.core.limits import FORMAT
from formulations.numerics.arrays import Floats
from formulations.reliability.evidence import CONFIDENCE
from formulations.reliability.fitting.estimate import Interval, LifeEstimate, Reliability
from formulations.reliability.fitting.goodness import Verdict
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.nonparametric import Steps, share_failed
from formulations.reliability.fitting.rivals import Rival
from formulations.reliability.fitting.trend import Trend
from formulations.reliability.fitting.wear_estimate import Readings, WearEstimate
from formulations.reliability.lifetimes import Lifetime
from optim.reading.records.table import Layout
from solvers.version import VERSION


@dataclass(frozen=True)
class Source:
    """How the records were read: their `layout`, the header that played each role, and the unit of time if known."""

    file: str
    layout: Layout
    columns: Mapping[str, str]
    unit: str

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "version": VERSION,
            "file": self.file or None,
            "layout": self.layout,
            "columns": dict(self.columns),
            "unit": self.unit or None,
        }


@dataclass(frozen=True, eq=False)
class LifeFit:
    """A lifetime fitted to records. `life` has the keys of an instance, and `lifetime` methods such as `sf(age)`.

    `verdict.outcome` says whether the records reject the fit, and `rivals` are then the models that fit better.
    `trend.direction` says whether failures come ever faster on the same asset.
    """

    lifetime: Lifetime
    log_likelihood: float
    aicc: float | None
    intervals: Mapping[str, Interval]
    interval_method: str
    warnings: tuple[str, ...]
    source: Source = field(repr=False)
    observations: Lives = field(repr=False)
    ranking: tuple[LifeEstimate, ...] = field(default=(), repr=False)
    model: str = field(default="weibull", repr=False)
    confidence: float = field(default=CONFIDENCE, repr=False)
    at: tuple[Reliability, ...] = field(default=(), repr=False)
    verdict: Verdict = field(default=Verdict("untested"), repr=False)
    trend: Trend | None = field(default=None, repr=False)
    rivals: tuple[Rival, ...] = field(default=(), repr=False)

    @property
    def life(self) -> dict[str, Any]:
        return self.lifetime.to_dict()

    @property
    def failed(self) -> int:
        return self.observations.failed

    @property
    def censored(self) -> int:
        """The units that had not failed when last seen. One that failed between two inspections counts as failed."""
        return self.observations.censored

    @property
    def b10(self) -> float:
        """The age by which a tenth have failed."""
        return float(self.lifetime.ppf(0.1))

    @property
    def mean_life(self) -> float:
        return self.lifetime.mean_life()

    def nonparametric(self) -> Steps:
        """The share failed by each age, with no distribution assumed (Kaplan–Meier, or Turnbull for intervals)."""
        return share_failed(self.observations)

    def to_dict(self) -> dict[str, Any]:
        ranking = [
            {"life": rival.life.to_dict(), "log_likelihood": rival.log_likelihood, "aicc": rival.aicc}
            for rival in self.ranking
        ]
        return self.source.to_dict() | {
            "life": self.life,
            "log_likelihood": self.log_likelihood,
            "aicc": self.aicc,
            "b10": self.b10,
            "mean_life": self.mean_life,
            **_intervals(self.intervals, self.interval_method, self.confidence),
            **({"at": [point._asdict() for point in self.at]} if self.at else {}),
            "test_of_fit": {
                "outcome": self.verdict.outcome,
                "p_value": self.verdict.p_value,
                "furthest": self.verdict.furthest and self.verdict.furthest._asdict(),
                "better": [
                    {"dist": rival.model, "aicc": rival.aicc, "outcome": rival.verdict.outcome} for rival in self.rivals
                ],
            },
            "trend": self.trend and asdict(self.trend),
            "failed": self.failed,
            "censored": self.censored,
            **({"ranking": ranking} if ranking else {}),
            "warnings": list(self.warnings),
        }


class WearPath(NamedTuple):
    """One part's readings, from its installation or first reading to its replacement or last."""

    asset: str
    time: Floats
    wear: Floats


@dataclass(frozen=True, eq=False)
class WearFit(WearEstimate):
    """A Wiener process fitted to readings: wear after a time t has mean `drift`·t and variance `volatility`²·t."""

    source: Source = field(repr=False)
    observations: Readings = field(repr=False)
    assets: tuple[str, ...] = field(repr=False)

    def paths(self) -> list[WearPath]:
        breaks = np.flatnonzero(np.diff(self.observations.path)) + 1
        times, wears = np.split(self.observations.time, breaks), np.split(self.observations.wear, breaks)
        return [WearPath(*path) for path in zip(self.assets, times, wears, strict=True)]

    def to_dict(self) -> dict[str, Any]:
        return self.source.to_dict() | {
            "drift": self.drift,
            "volatility": self.volatility,
            "log_likelihood": self.log_likelihood,
            **_intervals(self.intervals, self.interval_method),
            "paths": len(self.assets),
            "increments": self.increments,
            "same_drift_p_value": self.same_drift_p_value,
            "warnings": list(self.warnings),
        }


Fit = TypeVar("Fit", LifeFit, WearFit)


@dataclass(frozen=True, eq=False)
class GroupedFits(Mapping[str, Fit]):
    """A fit for each name in the column `by`. `refused` says why any other name has none."""

    by: str
    groups: Mapping[str, Fit]
    refused: Mapping[str, str]
    warnings: tuple[str, ...]
    source: Source = field(repr=False)

    def __getitem__(self, name: str) -> Fit:
        return self.groups[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.groups)

    def __len__(self) -> int:
        return len(self.groups)

    def to_dict(self) -> dict[str, Any]:
        shared = self.source.to_dict()
        groups = {
            name: {key: value for key, value in fit.to_dict().items() if key not in shared}
            for name, fit in self.groups.items()
        }
        return shared | {
            "by": self.by,
            "groups": groups,
            "refused": dict(self.refused),
            "warnings": list(self.warnings),
        }


def _intervals(intervals: Mapping[str, Interval], method: str, confidence: float = CONFIDENCE) -> dict[str, Any]:
    ends = {name: list(interval) for name, interval in intervals.items()}
    return {"confidence": confidence, "intervals": ends, "interval_method": method}
