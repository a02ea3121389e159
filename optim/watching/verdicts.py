"""What a kind's `watch` facet provides, and the verdicts that come of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from formulations.core.errors import InputError
from formulations.problem import Problem
from optim.api.solving import solve
from optim.kinds import facet, kinds_with
from optim.reading.instances.plans import Plan, decision_of


@dataclass(frozen=True)
class Reading:
    """A live row: its time as written, and a value for each sensor, NaN where the cell was empty."""

    time: str
    values: Sequence[float]


@dataclass(frozen=True)
class Verdict:
    reading: Reading
    probability: float
    alarm: bool

    def to_dict(self) -> dict[str, str | float | bool]:
        verdict = "alarm" if self.alarm else "normal"
        return {"time": self.reading.time, "probability": self.probability, "verdict": verdict, "alarm": self.alarm}

    def __str__(self) -> str:
        return f"{self.reading.time}  {self.probability:.3f}  {'ALARM' if self.alarm else 'normal'}"


@dataclass(frozen=True)
class Monitor:
    """What `monitor(problem, decision)` in a kind's `watch` facet returns."""

    name: str
    time: str
    sensors: Sequence[str]
    threshold: float
    probabilities: Callable[[Sequence[Sequence[float]]], Sequence[float]]

    def judge(self, readings: Sequence[Reading]) -> list[Verdict]:
        found = self.probabilities([reading.values for reading in readings]) if readings else []
        return [Verdict(row, chance, chance >= self.threshold) for row, chance in zip(readings, found, strict=True)]


def train_monitor(problem: Problem, plan: Plan | None) -> tuple[Monitor, list[str]]:
    """The monitor for a plan, or for the best plan if none is given, with warnings about that plan."""
    watch = facet(problem.kind, "watch")
    if watch is None:
        raise InputError(f"{problem.kind} has no readings to watch; use {', '.join(kinds_with('watch'))}")
    if plan is not None:
        decision, warnings = decision_of(problem, plan)
        return watch.monitor(problem, decision), warnings
    result = solve(problem)
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt
    return watch.monitor(problem, result.decision), result.warnings
