"""Cutting the record into blocks of time, with gaps between them, and dealing the blocks into two sets."""

import contextlib
from dataclasses import dataclass

import numpy as np

from formulations.core.errors import InputError
from formulations.numerics.arrays import Floats, Indices
from formulations.sensor_alarm.readings import Readings, reach

BLOCKS = 20
MIN_READINGS = 2 * BLOCKS
UNCORRELATED = 0.2
_ASSETS_SAMPLED = 20


@dataclass(frozen=True, eq=False)
class Block:
    """The rows of a block that are used: all but those in the gap at its end."""

    rows: Indices
    positives: int
    searched: bool


@dataclass(frozen=True, eq=False)
class Split:
    """Blocks in order of time. `gap` counts the readings left out between them, besides those within `lead`."""

    blocks: list[Block]
    gap: int
    still_correlated: bool  # across the gap, both a sensor and the label


def rows_of(blocks: list[Block]) -> Indices:
    return np.concatenate([block.rows for block in blocks])


def memory(series: Floats) -> int:
    """For how many readings the rank autocorrelation of a series stays at `UNCORRELATED` or above."""
    known = series[~np.isnan(series)]
    _, which, counts = np.unique(known, return_inverse=True, return_counts=True)
    if len(counts) < 2:
        return 0
    ranks = (counts.cumsum() - counts / 2)[which]
    size = 1 << (2 * len(known)).bit_length()
    covariance = np.fft.irfft(np.abs(np.fft.rfft(ranks - ranks.mean(), size)) ** 2)[: len(known)]
    return round((int(np.argmax(covariance < UNCORRELATED * covariance[0])) - 1) * len(series) / len(known))


def _longest_memory(readings: Readings, columns: Floats) -> int:
    """In rows of the record. Each asset is a series of its own, between whose readings those of the others stand."""
    if not readings.assets:
        return max(map(memory, columns.T))
    largest = np.argsort(-np.bincount(readings.owners), kind="stable")[:_ASSETS_SAMPLED]
    each = [rows for owner in largest if len(rows := np.flatnonzero(readings.owners == owner))]
    spans = [[memory(series) * (np.ptp(rows) + 1) / len(rows) for series in columns[rows].T] for rows in each]
    return round(np.average(spans, axis=0, weights=[len(rows) for rows in each]).max())


def split_record(readings: Readings) -> Split:
    """The gap is the longest memory of any sensor, up to half a block. If that is too short, the blocks are doubled."""
    _require_both_classes(readings)
    if (moments := len(np.unique(readings.times))) < MIN_READINGS:
        found = f"readings at {moments} different times" if readings.assets else f"{moments} usable readings"
        raise InputError(f"has {found}, and validation needs {MIN_READINGS}", ("readings",))
    longest = max(1, _longest_memory(readings, readings.values))
    if longest > len(readings) // BLOCKS // 2:
        with contextlib.suppress(InputError):
            split = _deal(readings, BLOCKS // 2, longest)
            # Long blocks may lump the faults together: the search needs them in two blocks, and the report in one.
            if sum(block.positives > 0 for block in split.blocks) >= 3:
                return split
    return _deal(readings, BLOCKS, longest)


def _deal(readings: Readings, count: int, sensor_memory: int) -> Split:
    """Blocks with a fault go to the search and to the report in turn, and so do the others."""
    gap = min(sensor_memory, len(readings) // count // 2)
    edges = np.arange(count + 1) * len(readings) // count
    edges[:-1] = readings.times.searchsorted(readings.times[edges[:-1]])  # all assets are cut at the same moments
    # A label looks `lead` ahead, so the gap is counted from there.
    ends = np.searchsorted(reach(readings.times, readings.lead), readings.times[np.maximum(edges[1:-1] - gap, 0)])
    blocks, dealt = [], {True: 0, False: 1}
    for start, end in zip(edges[:-1], [*ends, len(readings)], strict=True):
        if end > start:
            positives = int(readings.positive[start:end].sum())
            blocks.append(Block(np.arange(start, end), positives, searched=dealt[positives > 0] % 2 == 0))
            dealt[positives > 0] += 1
    if len(blocks) < BLOCKS // 2:
        cause = f"is longer than most of the {BLOCKS} blocks of time that validation needs"
        cause += f", between {readings.moment(0)} and {readings.moment(-1)}"
        raise InputError(f"{cause}; shorten it, or give a longer record", ("lead",))
    _require_spread(readings, blocks)
    label_memory = _longest_memory(readings, readings.positive.astype(float)[:, None])
    return Split(blocks, gap, min(sensor_memory, label_memory) > gap)


def _require_both_classes(readings: Readings) -> None:
    if not readings.positive.any():
        raise InputError("has one class only: no reading is a fault, so there is nothing to learn from", ("label",))
    if readings.positive.all():
        why = "a fault or within `lead` of one" if readings.lead else "a fault"
        raise InputError(f"has one class only: every reading is {why}; mark normal readings with 0", ("label",))


def _require_spread(readings: Readings, blocks: list[Block]) -> None:
    for what, rows, holding in (
        ("faults", np.flatnonzero(readings.positive), sum(block.positives > 0 for block in blocks)),
        ("normal readings", np.flatnonzero(~readings.positive), sum(b.positives < len(b.rows) for b in blocks)),
    ):
        if holding < 2:
            where = "one block of time, or in the gaps between blocks" if holding else "the gaps between blocks of time"
            raise InputError(
                f"all {what} (from {readings.moment(rows[0])} to {readings.moment(rows[-1])}) fall in {where}, so a "
                f"fair estimate is impossible: it needs {what} to train on and others, at another time, to test on",
                ("label",),
            )
