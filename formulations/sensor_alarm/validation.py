"""Predictions for blocks of time by forests that never saw them."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from formulations.numerics.arrays import Floats, Indices, Mask
from formulations.sensor_alarm.blocks import Block, rows_of
from formulations.sensor_alarm.forest import Forest
from formulations.sensor_alarm.readings import Readings

FOLDS = 5


class Confusion(NamedTuple):
    """Counts of readings, with an entry for each threshold."""

    true_positive: Indices
    false_positive: Indices
    false_negative: Indices
    true_negative: Indices

    @classmethod
    def of(cls, levels: Floats, positive: Mask, thresholds: ArrayLike) -> Self:
        faulty, normal = np.sort(levels[positive]), np.sort(levels[~positive])
        missed, quiet = faulty.searchsorted(np.asarray(thresholds)), normal.searchsorted(np.asarray(thresholds))
        return cls(len(faulty) - missed, len(normal) - quiet, missed, quiet)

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
    """Readings by asset and then by time, each with its row in the record, its block, label and probability."""

    rows: Indices
    blocks: Indices
    positive: Mask
    probabilities: Floats

    def confusion(self, thresholds: ArrayLike) -> Confusion:
        """The outcomes of alarming wherever the probability is at or above the threshold."""
        return Confusion.of(self.probabilities, self.positive, thresholds)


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
        training = rows_of([block for block in searched if block not in held_out])
        # A forest that has met no fault misses every one at any threshold, which says nothing about the threshold.
        if readings.positive[training].any():
            forest = Forest(readings.values[training], readings.positive[training])
            probabilities[rows_of(held_out)] = forest.probabilities(readings.values[rows_of(held_out)])
    reported = [block for block in blocks if not block.searched]
    forest = Forest(readings.values[rows_of(searched)], readings.positive[rows_of(searched)])
    probabilities[rows_of(reported)] = forest.probabilities(readings.values[rows_of(reported)])

    def predictions(chosen: list[Block]) -> Predictions:
        rows = readings.by_asset(rows_of(chosen))
        numbers = np.searchsorted([block.rows[-1] for block in chosen], rows)
        return Predictions(rows, numbers, readings.positive[rows], probabilities[rows])

    predicted = [block for block in searched if not np.isnan(probabilities[block.rows[0]])]
    return Validation(predictions(predicted), predictions(reported), forest.importance)
