"""Predictions for blocks of time by forests that never saw them, and what alarms on those predictions cost."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from formulations.numerics.arrays import Floats, Indices, Mask
from formulations.sensor_alarm.blocks import UNCORRELATED, Block, Split
from formulations.sensor_alarm.forest import Forest
from formulations.sensor_alarm.readings import Readings

FOLDS = 5
_FEW_EPISODES = 5


class Confusion(NamedTuple):
    """Counts of readings, with an entry for each threshold."""

    true_positive: Indices
    false_positive: Indices
    false_negative: Indices
    true_negative: Indices

    def cost(self, false_alarm: float, missed: float) -> Floats:
        """(false_alarm · false alarms + missed · missed faults) / readings."""
        return (false_alarm * self.false_positive + missed * self.false_negative) / sum(self)

    @property
    def alarms(self) -> Indices:
        return self.true_positive + self.false_positive

    @property
    def precision(self) -> Floats:
        """The share of alarms that were right; NaN where there were none."""
        return self.true_positive / np.where(self.alarms, self.alarms, np.nan)

    @property
    def recall(self) -> Floats:
        """The share of faulty readings that raised an alarm."""
        return self.true_positive / (self.true_positive + self.false_negative)

    @property
    def accuracy(self) -> Floats:
        return (self.true_positive + self.true_negative) / sum(self)


@dataclass(frozen=True, eq=False)
class Predictions:
    """Readings in order of time, each with its row in the record, its block, its label and its probability."""

    rows: Indices
    blocks: Indices
    positive: Mask
    probabilities: Floats

    def confusion(self, thresholds: ArrayLike) -> Confusion:
        """The outcomes of alarming wherever the probability is at or above the threshold."""
        faulty, normal = np.sort(self.probabilities[self.positive]), np.sort(self.probabilities[~self.positive])
        missed, quiet = faulty.searchsorted(np.asarray(thresholds)), normal.searchsorted(np.asarray(thresholds))
        return Confusion(len(faulty) - missed, len(normal) - quiet, missed, quiet)

    def std_error(self, threshold: float, false_alarm: float, missed: float) -> float:
        """Of the cost a reading, as a ratio estimate across blocks, since readings in a block are not independent."""
        wrong = (self.probabilities >= threshold) != self.positive
        costs = wrong * np.where(self.positive, missed, false_alarm)
        residuals = np.bincount(self.blocks, costs - costs.mean())
        return float(np.sqrt((residuals**2).sum() * len(residuals) / (len(residuals) - 1)) / len(costs))

    def chance_error(self, threshold: float, false_alarm: float, missed: float) -> float:
        """How the cost a reading scatters when the alarms are slid in time against the labels, round to the start.

        Sliding keeps the length of every fault and alarm but breaks any tie between them, so this is what luck can do.
        """
        alarms = self.probabilities >= threshold
        if alarms.all() or not alarms.any():
            return 0.0
        caught = np.fft.irfft(np.fft.rfft(alarms) * np.fft.rfft(self.positive).conj(), len(alarms))
        return float((false_alarm + missed) * caught.std() / len(alarms))


@dataclass(frozen=True, eq=False)
class Validation:
    search: Predictions
    report: Predictions
    importance: Floats


def validate(readings: Readings, blocks: list[Block]) -> Validation:
    """Search blocks are predicted from one another, and report blocks from the search blocks: they train nothing."""
    searched = [block for block in blocks if block.searched]
    probabilities = np.full(len(readings), np.nan)
    by_fault = sorted(searched, key=lambda block: block.positives == 0)  # so that the folds share the faults
    for fold in range(min(FOLDS, len(searched))):
        held_out = by_fault[fold::FOLDS]
        training = _rows([block for block in searched if block not in held_out])
        # A forest that has met no fault misses every one at any threshold, which says nothing about the threshold.
        if readings.positive[training].any():
            forest = Forest(readings.values[training], readings.positive[training])
            probabilities[_rows(held_out)] = forest.probabilities(readings.values[_rows(held_out)])
    reported = [block for block in blocks if not block.searched]
    forest = Forest(readings.values[_rows(searched)], readings.positive[_rows(searched)])
    probabilities[_rows(reported)] = forest.probabilities(readings.values[_rows(reported)])

    def predictions(chosen: list[Block]) -> Predictions:
        rows, numbers = _rows(chosen), np.repeat(np.arange(len(chosen)), [len(block.rows) for block in chosen])
        return Predictions(rows, numbers, readings.positive[rows], probabilities[rows])

    predicted = [block for block in searched if not np.isnan(probabilities[block.rows[0]])]
    return Validation(predictions(predicted), predictions(reported), forest.importance)


def caveats(readings: Readings, split: Split) -> list[str]:
    """Why the reported cost, or the threshold, is less sure than it looks."""
    blocks, gap, found = split.blocks, split.gap, []
    positives = np.flatnonzero(readings.positive)
    episode = np.zeros(len(readings), int)  # faults closer together than the gap are one episode; 0 is none
    episode[positives] = 1 + np.concatenate(([0], np.cumsum(np.diff(positives) > gap)))
    trained, tested = (episode[_rows([b for b in blocks if b.searched == side])] for side in (True, False))
    tested = tested[tested > 0]
    if np.isin(tested, trained).mean() > 0.5:
        found.append(
            "A fair estimate for a new fault is impossible: most faulty readings in the report blocks continue a fault "
            "that the forest was trained on, so the cost shows only how well it recognises that same fault."
        )
    elif (episodes := len(np.unique(tested))) < _FEW_EPISODES:
        faults = "one fault" if episodes == 1 else f"only {episodes} separate faults"
        found.append(f"The report blocks hold {faults}, so the cost and its error are rough.")
    if sum(block.searched and block.positives > 0 for block in blocks) == 1:
        found.append("Only one search block holds a fault, so the threshold was chosen on false alarms alone.")
    if split.still_correlated:
        found.append(
            f"Sensors and labels are still correlated (above {UNCORRELATED}) across the gap of {gap:,} readings "
            "between blocks, so the cost may be optimistic, and its error allows for a chance likeness between them. "
            "A longer record allows a longer gap."
        )
    return found


def _rows(blocks: list[Block]) -> Indices:
    return np.concatenate([block.rows for block in blocks])
