"""What a kind gives `watch` to judge live readings with, and the verdicts that come of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Reading:
    """A live row: its time as written, and a value for each sensor, NaN where the cell was empty."""

    time: str
    values: Sequence[float]
    asset: str = ""


@dataclass(frozen=True)
class Verdict:
    reading: Reading
    probability: float
    alarm: bool

    def to_dict(self) -> dict[str, str | float | bool]:
        place = {"time": self.reading.time} | ({"asset": self.reading.asset} if self.reading.asset else {})
        verdict = "alarm" if self.alarm else "normal"
        return {**place, "probability": self.probability, "verdict": verdict, "alarm": self.alarm}

    def __str__(self) -> str:
        cells = (self.reading.time, self.reading.asset, f"{self.probability:.3f}", "ALARM" if self.alarm else "normal")
        return "  ".join(filter(None, cells))


@dataclass(frozen=True)
class Monitor:
    """`time`, `sensors` and `asset` name the columns that it needs; `probabilities` takes a batch of readings' values.

    An alarm needs `persistence` readings of one asset in a row at the threshold or above, unless that is 0: always.
    """

    name: str
    time: str
    sensors: Sequence[str]
    threshold: float
    probabilities: Callable[[Sequence[Sequence[float]]], Sequence[float]]
    asset: str | None = None
    persistence: int = 1
    _in_a_row: dict[str, int] = field(default_factory=dict, init=False)

    def judge(self, readings: Sequence[Reading]) -> list[Verdict]:
        """The next readings, in the order of their arrival."""
        found = self.probabilities([reading.values for reading in readings]) if readings else []
        verdicts = []
        for reading, chance in zip(readings, found, strict=True):
            count = self._in_a_row[reading.asset] = (self._in_a_row.get(reading.asset, 0) + 1) * (
                chance >= self.threshold
            )
            verdicts.append(Verdict(reading, chance, count >= self.persistence or not self.threshold))
        return verdicts
