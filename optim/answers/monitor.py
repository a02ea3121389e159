"""What a kind gives `watch` to judge live readings with, and the verdicts that come of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass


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
    """`time` and `sensors` name the columns that it needs; `probabilities` takes a batch of readings' values."""

    name: str
    time: str
    sensors: Sequence[str]
    threshold: float
    probabilities: Callable[[Sequence[Sequence[float]]], Sequence[float]]

    def judge(self, readings: Sequence[Reading]) -> list[Verdict]:
        found = self.probabilities([reading.values for reading in readings]) if readings else []
        return [Verdict(row, chance, chance >= self.threshold) for row, chance in zip(readings, found, strict=True)]
