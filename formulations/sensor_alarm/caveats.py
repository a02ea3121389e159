"""Why the reported cost, or the threshold, is less sure than it looks."""

from collections.abc import Iterator

import numpy as np

from formulations.core.errors import listed, quote
from formulations.numerics.arrays import Floats, Mask
from formulations.sensor_alarm.blocks import UNCORRELATED, Split, rows_of
from formulations.sensor_alarm.readings import Readings

_FEW_FAULTS = 5
_MOST_CODES = 12  # a column with more values than this is a measurement
_MOST_WRONG = 0.2  # of the rarer class, since a trip signal may lag the fault by a reading or two
_NEAREST = 5
_SURE, _LEAST_SHARE = 0.98, 0.1  # of a flag's readings that are faults, and of the faulty readings that it marks


def caveats(readings: Readings, split: Split) -> Iterator[str]:
    if leaks := giveaways(readings):
        yield (
            f"The label is given away by {listed(map(quote, leaks))}, which alone tells faults, or one kind of them, "
            "from normal readings. If such a column is set by the fault, as a trip signal or a fault code is, or the "
            "label was made from it, the result is too good to be true: list the real sensors under `features`."
        )
    blocks = split.blocks
    trained, tested = (
        readings.fault_numbers[rows_of([block for block in blocks if block.searched == side])] for side in (True, False)
    )
    tested = tested[tested >= 0]
    if np.isin(tested, trained).mean() > 0.5:
        yield (
            "A fair estimate for a new fault is impossible: most faulty readings in the report blocks continue a fault "
            "that the forest was trained on, so the cost shows only how well it recognises that same fault."
        )
    elif (count := len(np.unique(tested))) < _FEW_FAULTS:
        faults = "one fault" if count == 1 else f"only {count} separate faults"
        yield f"The report blocks hold {faults}, so the cost and its error are rough."
    if sum(block.searched and block.positives > 0 for block in blocks) == 1:
        yield "Only one search block holds a fault, so the threshold was chosen on false alarms alone."
    if split.still_correlated:
        yield (
            f"Sensors and labels are still correlated (above {UNCORRELATED}) across the gap of {split.gap:,} readings "
            "between blocks, so the cost may be optimistic, and its error allows for a chance likeness between them. "
            "A longer record allows a longer gap."
        )


def giveaways(readings: Readings) -> list[str]:
    """The sensors that repeat the label, with or without its lead. A good sensor may well part the classes too."""
    labels = [readings.positive, *([readings.times >= readings.onsets] if readings.lead else [])]
    return [
        sensor
        for sensor, values in zip(readings.sensors, readings.values.T, strict=True)
        if any(
            _encodes(values, label) or _marks_some(values, label) or _defines(values, label)
            for label in labels
            if label.any()
        )
    ]


def _encodes(values: Floats, label: Mask) -> bool:
    """A flag or a code, or a column that is empty or at rest in just one class, such as minutes of downtime."""
    _, codes, counts = np.unique(values, return_inverse=True, return_counts=True)
    if len(counts) > _MOST_CODES:
        codes = np.where(np.isnan(values), 2, codes == counts.argmax())
    wrong = np.minimum(np.bincount(codes, label), np.bincount(codes, ~label)).sum()
    return bool(wrong <= _MOST_WRONG * min(label.sum(), (~label).sum()))


def _marks_some(values: Floats, label: Mask) -> bool:
    """The flag or code of one kind of fault among several: whenever it is set, there is a fault."""
    _, codes, counts = np.unique(values, return_inverse=True, return_counts=True)
    marked = label[codes != counts.argmax()]
    enough = len(marked) >= max(_NEAREST, _LEAST_SHARE * label.sum())
    return bool(
        len(counts) <= _MOST_CODES and enough and marked.mean() >= _SURE > label[codes == counts.argmax()].mean()
    )


def _defines(values: Floats, label: Mask) -> bool:
    """One limit parts the classes, and cuts through a crowd of values, or lies in a void far wider than either."""
    known = ~np.isnan(values)
    classes = [np.sort(values[known & side]) for side in (label, ~label)]
    if min(map(len, classes)) < 2 * _NEAREST:
        return False
    low, high = sorted(classes, key=lambda side: side[0])
    if (void := high[0] - low[-1]) <= 0:
        return False
    crowded = high[_NEAREST - 1] - low[-_NEAREST] < values[known].std() / 3
    return bool(crowded or void > 5 * max(np.ptp(low), np.ptp(high)))
