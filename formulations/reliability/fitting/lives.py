"""What was seen of a set of lives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from formulations.numerics.arrays import Floats, Indices, Mask


@dataclass(frozen=True, eq=False)
class Lives:
    """Each row stands for `count` units that were watched from age `entry` and failed between `lower` and `upper`.

    A failure at a known age has the two equal, a unit still running has an infinite `upper`, and one found failed at
    its first inspection has `lower` equal to `entry`.

    Where lives follow one another, `history` is the same for those of one part of one asset, whose rows are in order of
    time. Under `minimal_repair` a row is the gap between two failures, and enters at the age of the one before.
    """

    lower: Floats
    upper: Floats
    entry: Floats
    count: Floats
    history: Indices | None = None
    minimal_repair: bool = False

    def __post_init__(self) -> None:
        for column in (self.lower, self.upper, self.entry, self.count):
            column.flags.writeable = False

    def __len__(self) -> int:
        return len(self.lower)

    def take(self, rows: Indices | Mask) -> "Lives":
        history = None if self.history is None else self.history[rows]
        columns = (self.lower[rows], self.upper[rows], self.entry[rows], self.count[rows])
        return Lives(*columns, history, self.minimal_repair)

    @cached_property
    def is_failure(self) -> Mask:
        return np.isfinite(self.upper)

    @cached_property
    def units(self) -> int:
        return round(float(self.count.sum()))

    @cached_property
    def failed(self) -> int:
        return round(float(self.count @ self.is_failure))

    @property
    def censored(self) -> int:
        """The units that had not failed when they were last seen."""
        return self.units - self.failed

    @cached_property
    def oldest(self) -> float:
        return float(np.where(self.is_failure, self.upper, self.lower).max())

    def thinned(self, most: int) -> "Lives":
        """A stand-in with at most `most` rows of failures and as many of survivors, weighted to the same totals."""
        if len(self) <= most:
            return self
        rows, counts = [], []
        for kind in (np.flatnonzero(self.is_failure), np.flatnonzero(~self.is_failure)):
            count = self.count[kind]
            if len(kind) > most:
                running = np.cumsum(count)
                share = running[-1] / most
                kind, count = kind[np.searchsorted(running, (np.arange(most) + 0.5) * share)], np.full(most, share)
            rows.append(kind)
            counts.append(count)
        kept = np.concatenate(rows)
        return Lives(self.lower[kept], self.upper[kept], self.entry[kept], np.concatenate(counts))
