"""What a log says of each place, which is one part of one asset: its entries as read, and the history they give."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats, Indices, Mask
from optim.reading.records.table import Events


class Names(NamedTuple):
    """Distinct names, and for each entry or place its position among them."""

    labels: list[str]
    index: Indices  # type: ignore[assignment]


class Entries(NamedTuple):
    """First the rows of the table, then any events from elsewhere, whose `row` is -1 or the row that they match.

    `names` is by role. `day` has the dates of a log that is timed by a meter, and NaN where there are none.
    """

    names: dict[str, Names]
    moment: Floats
    event: Events
    number: Floats
    row: Indices
    day: Floats

    def places(self) -> Indices:
        """A number from 0 for each combination of names."""
        place = np.zeros(len(self.row), dtype=np.intp)
        for labels, index in self.names.values():
            place = np.unique(place * len(labels) + index, return_inverse=True)[1] if place.any() else index
        return place

    def joined(self, more: "Entries") -> "Entries":
        """The labels of `more` must begin with these entries' own."""
        names = {
            role: Names(labels, np.concatenate([self.names[role].index, index]))
            for role, (labels, index) in more.names.items()
        }
        return Entries(names, *(np.append(getattr(self, key), getattr(more, key)) for key in self._fields[1:]))


class History(NamedTuple):
    """One part of one asset. Times are on the log's clock.

    `failures` counts the failures at each of `times`; where it is 0, the part was installed, replaced or retired.
    `last_renewal` is None if no part is in service. Under minimal repair no failure is a renewal.
    """

    asset: str
    part: str
    times: Floats
    failures: Floats
    last_renewal: float | None
    end: float


@dataclass(frozen=True, eq=False)
class Log:
    """The histories of all places as arrays. Times are days from `clock.EPOCH` if `dated`, or else meter readings.

    A span of time, times `factor`, is in the unit of the lives.
    """

    dated: bool
    factor: float
    place_of_row: Indices
    # For each event, in order of place and time.
    place: Indices
    moment: Floats
    failures: Floats
    planned: Mask  # whether a part that had not failed was replaced
    # For each place.
    names: dict[str, Names]
    last_renewal: Floats  # NaN if no part is in service
    start: Floats  # of observation: its first event, or `since`
    end: Floats
    # For each place of a log with both a meter and dates, and otherwise NaN: its asset's mean usage, and the day of
    # the reading at `end`.
    usage_a_day: Floats
    last_day: Floats

    def __len__(self) -> int:
        return len(self.end)

    def histories(self) -> list[History]:
        """Of the places that have an event. A name that the log does not give is empty."""
        edges = np.searchsorted(self.place, np.arange(len(self) + 1)).tolist()
        return [
            History(
                self._name(place, "asset", "position"),
                self._name(place, "component"),
                self.moment[first:last],
                self.failures[first:last],
                None if np.isnan(self.last_renewal[place]) else float(self.last_renewal[place]),
                float(self.end[place]),
            )
            for place, (first, last) in enumerate(pairwise(edges))
            if first < last
        ]

    def _name(self, place: int, *roles: str) -> str:
        return " / ".join(labels[index[place]] for role, (labels, index) in self.names.items() if role in roles)
