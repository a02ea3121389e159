"""The record that a forest learns from."""

import hashlib
from dataclasses import dataclass

import numpy as np

from formulations.numerics.arrays import Floats, Mask

MAX_SENSORS = 200


@dataclass(frozen=True, eq=False)
class Readings:
    """One row a time. Times are seconds since 1970 if `dated`, and `lead` is in the same unit. NaN is an empty cell.

    `keys` are the names of the `sensors` without the accidents of their spelling.
    """

    times: Floats
    dated: bool
    sensors: tuple[str, ...]
    keys: tuple[str, ...]
    values: Floats
    positive: Mask
    lead: float
    notes: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.times)

    def moment(self, row: int) -> str:
        """A reading's time as people write it."""
        if not self.dated:
            return f"{self.times[row]:.15g}"
        return str(np.datetime64(round(self.times[row]), "s")).replace("T", " ")

    def digest(self) -> str:
        """The same however the readings were ordered, split into files or spelt."""
        digest = hashlib.sha256(repr((list(self.keys), self.dated, self.lead)).encode())
        for array in (self.times, self.values, self.positive):
            digest.update(np.nan_to_num(array + 0.0, nan=np.inf).astype("<f8").tobytes())
        return digest.hexdigest()


def reach(times: Floats, lead: float) -> Floats:
    """The last time within `lead` of each, allowing for rounding, so that 0.3 is within 0.1 of 0.2."""
    return times + lead + 4 * np.spacing(np.abs(times) + lead) if lead else times
