"""Lives as counts at each age, which is all that a likelihood depends on."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from formulations.numerics.arrays import Floats, Indices
from formulations.reliability.fitting.lives import Lives

# An interval this narrow, relative to its age, is as good as an exact age.
_NARROW = 1e-9
# More rows than this are counted into as many narrow bins, which needs no sorting.
_MOST_SORTED = 2**15


class Intervals(NamedTuple):
    """The failures that lie between two ages."""

    lower: Floats
    upper: Floats
    count: Floats  # type: ignore[assignment]

    def sampled(self, most: int) -> "Intervals":
        """At most `most` of them, evenly spread and weighted to the same total."""
        if len(self.count) <= most:
            return self
        running = np.cumsum(self.count)
        rows = np.searchsorted(running, (np.arange(most) + 0.5) * running[-1] / most)
        return Intervals(self.lower[rows], self.upper[rows], np.full(most, running[-1] / most))


@dataclass(frozen=True, eq=False)
class Tally:
    """At each of the rising `ages`, the units that `failed`, were last seen running, and `entered` observation.

    Units that were watched from new are `new`. The failures `between` two ages are in neither `failed` nor `censored`.
    """

    ages: Floats
    failed: Floats
    censored: Floats
    entered: Floats
    new: float
    between: Intervals
    # Σ ln(width) of the intervals that are taken as exact ages: it turns their densities back into chances.
    log_widths: float

    @classmethod
    def of(cls, lives: Lives, exact: bool = False) -> Self:
        """Unless `exact`, the ages of long records are moved by about a ten-thousandth of their spread."""
        ages, count = lives.lower, lives.count
        failed, censored = count * lives.is_failure, count * ~lives.is_failure
        spans = np.flatnonzero(lives.is_failure & (ages < lives.upper))
        widths = lives.upper[spans] - ages[spans]
        wide = widths > _NARROW * lives.upper[spans]
        failed[spans[wide]] = 0.0
        pairs, place = np.unique(ages[spans[wide]] + 1j * lives.upper[spans[wide]], return_inverse=True)
        between = Intervals(pairs.real, pairs.imag, np.bincount(place, count[spans[wide]]).astype(float))
        log_widths = float(count[spans[~wide]] @ np.log(widths[~wide]))

        late = np.flatnonzero(lives.entry > 0)
        ages, weights = (
            (np.append(ages, lives.entry[late]), np.append(count, count[late])) if len(late) else (ages, count)
        )
        binned = not exact and len(ages) > _MOST_SORTED
        distinct, place = _bins(ages, weights) if binned else np.unique(ages, return_inverse=True)
        exits, entries = place[: len(lives)], place[len(lives) :]
        columns = ((exits, failed), (exits, censored), (entries, count[late]))
        counts = np.array([np.bincount(*column, len(distinct)) for column in columns])
        used = counts.any(axis=0) & (distinct > 0)
        new = lives.units - float(count[late].sum()) - float(counts[1, distinct == 0].sum())
        failed, censored, entered = counts[:, used]
        return cls(distinct[used], failed, censored, entered, new, between, log_widths)

    @property
    def failures(self) -> float:
        return float(self.failed.sum() + self.between.count.sum())

    @property
    def oldest(self) -> float:
        return float(max(self.ages.max(initial=0), self.between.upper.max(initial=0)))

    def failure_ages(self) -> tuple[Floats, Floats]:
        """Rising ages with their counts, where a failure between two ages is put in the middle."""
        ages = np.append(self.ages, (self.between.lower + self.between.upper) / 2)
        counts = np.append(self.failed, self.between.count)
        order = np.flatnonzero(counts)[np.argsort(ages[counts > 0], kind="stable")]
        return ages[order], counts[order]

    def condensed(self, most: int) -> Self:
        """A stand-in for searches, with about `most` ages. The first and last failures keep their own."""
        if len(self.ages) <= most:
            return replace(self, between=self.between.sampled(most))
        everyone = self.failed + self.censored + self.entered
        starts = np.union1d(group_starts(self.failed, most // 2), group_starts(everyone, most // 2))
        weighted, total, failed, censored, entered = (
            np.add.reduceat(column, starts)
            for column in (self.ages * everyone, everyone, self.failed, self.censored, self.entered)
        )
        at_failure = np.add.reduceat(self.ages * self.failed, starts) / np.maximum(failed, 1e-300)
        ages = np.where((failed > 0) & (failed.cumsum() == failed), at_failure, weighted / total)
        return type(self)(ages, failed, censored, entered, self.new, self.between.sampled(most), self.log_widths)


def group_starts(counts: Floats, most: int) -> Indices:
    """Where to cut rows into at most `most` groups, which are smallest at both ends, where each row says the most."""
    running = np.cumsum(counts)
    reach = math.log(2 * running[-1] + 2)
    cuts = np.searchsorted(running, running[-1] * special.expit(np.linspace(-reach, reach, most - 1)))
    return np.unique(np.append(0, cuts))


def _bins(ages: Floats, weights: Floats) -> tuple[Floats, Indices]:
    """The mean age of each bin, and each row's bin. A positive number's bits, as an integer, are like its logarithm."""
    bits = np.ascontiguousarray(ages, dtype=np.float64).view(np.int64)
    least = int(bits.min()) or int(np.min(bits, where=bits > 0, initial=bits.max()))
    dropped = ((int(bits.max()) - least) // _MOST_SORTED).bit_length()
    place = bits >> dropped
    place -= (least >> dropped) - 1
    np.maximum(place, 0, out=place)  # an age of 0 has a bin of its own
    return np.bincount(place, ages * weights) / np.maximum(np.bincount(place, weights), 1e-300), place
