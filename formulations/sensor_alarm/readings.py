"""The record that a forest learns from."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats, Indices, Mask

MAX_SENSORS = 200
LONG_GAP = 5  # times the usual step


class LogColumns(NamedTuple):
    """What an instance calls its columns. `asset` is False where it says that there is only one."""

    time: str
    label: str
    features: tuple[str, ...] | None
    asset: str | Literal[False] | None


@dataclass(frozen=True, eq=False)
class Readings:
    """One row for each time and asset, in that order. NaN is an empty cell.

    Times are seconds since 1970 if `dated`, and `lead` is in the same unit. Answers are in `unit`, of `unit_length`.
    `keys` are the names of the `sensors` without the accidents of their spelling. `owners` index the `assets`, and are
    all 0 if none is named. `onsets` say when the fault began, or will begin, that makes a reading positive; else NaN.
    """

    times: Floats
    dated: bool
    sensors: tuple[str, ...]
    keys: tuple[str, ...]
    values: Floats
    onsets: Floats
    lead: float
    assets: tuple[str, ...]
    owners: Indices
    unit: str
    unit_length: float
    notes: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.times)

    @cached_property
    def positive(self) -> Mask:
        return ~np.isnan(self.onsets)

    @cached_property
    def fault_numbers(self) -> Indices:
        """Each positive reading's fault, counted from 0 through one asset after another, and -1 for the rest."""
        rows = self.by_asset(np.flatnonzero(self.positive))
        another = (np.diff(self.onsets[rows], prepend=-np.inf) != 0) | (np.diff(self.owners[rows], prepend=-1) != 0)
        numbers = np.full(len(self), -1)
        numbers[rows] = another.cumsum() - 1
        return numbers

    def by_asset(self, rows: Indices) -> Indices:
        """These rows, one asset after another."""
        return rows[np.argsort(self.owners[rows], kind="stable")]

    def moment(self, row: int) -> str:
        """A reading's time as people write it."""
        if not self.dated:
            return f"{self.times[row]:.15g}"
        return str(np.datetime64(round(self.times[row]), "s")).replace("T", " ")

    def digest(self, with_faults: bool = False) -> str:
        """The same however the readings were ordered, split into files or spelt."""
        digest = hashlib.sha256(repr((list(self.keys), self.dated, self.lead)).encode())
        optional = [*([self.owners] if self.assets else []), *([self.fault_numbers] if with_faults else [])]
        for array in (self.times, self.values, self.positive, *optional):
            digest.update(np.nan_to_num(np.add(array, 0.0), nan=np.inf).astype("<f8").tobytes())
        return digest.hexdigest()


def reach(times: Floats, lead: float) -> Floats:
    """The last time within `lead` of each, allowing for rounding, so that 0.3 is within 0.1 of 0.2."""
    return times + lead + 4 * np.spacing(np.abs(times) + lead) if lead else times
