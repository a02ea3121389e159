"""Refusing readings that are past a limit in a fraction of the time that reading them would take."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from formulations.core.errors import InputError
from optim.reading.sensors.columns import MAX_VALUES, count_sensors, readable_times, require_joined_size
from optim.reading.sensors.skimming import Skim, skim_tables
from optim.reading.tables.settings import several_tables


def refuse_oversized(keys: Mapping[str, Any], folder: Path) -> None:
    readings, time, label, features = map(keys.get, ("readings", "time", "label", "features"))
    skims = skim_tables(keys["readings"] if several_tables(readings) else [readings], folder)
    if skims and isinstance(time, str) and isinstance(label, str):
        for sensors, times in _growing_sizes(skims, time, label, features):
            require_joined_size(sensors, times)


def _growing_sizes(skims: Sequence[Skim], time: str, label: str, features: object) -> Iterator[tuple[int, int]]:
    """The sensors, and the distinct times found so far. Other faults are left to the full reading."""
    with contextlib.suppress(InputError):
        samples = [skim.sample for skim in skims]
        sensors = len(features) if isinstance(features, list) else count_sensors(samples, time, label)
        yield sensors, 0
        if sensors * sum(skim.rows for skim in skims) > MAX_VALUES:
            times = np.empty(0)
            for skim in skims:
                times = np.union1d(times, readable_times(skim.whole_column(skim.sample.require(time)), 0))
                yield sensors, len(times)
