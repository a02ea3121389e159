"""From records in any layout to lives."""

from dataclasses import dataclass

import numpy as np

from formulations.core.errors import InputError
from formulations.numerics.arrays import Indices
from formulations.reliability.fitting.lives import Lives
from optim.reading.records.ages import from_ages
from optim.reading.records.layouts import layout_of
from optim.reading.records.logs import from_log
from optim.reading.records.opening import open_records
from optim.reading.records.request import Request
from optim.reading.records.spans import from_spans
from optim.reading.records.table import Layout, Records, split
from optim.reading.vocabulary.roles import LIFE_ROLES


@dataclass(frozen=True, eq=False)
class LifeRecords:
    """The lives, with the row of the table in which each of them ends, and the unit of their ages."""

    records: Records
    layout: Layout
    lives: Lives
    rows: Indices
    unit: str

    def groups(self, column: int) -> dict[str, Indices]:
        """The positions among `lives` of each name in a column."""
        records = self.records
        names, places = records.groups(column)
        if self.layout == "log":  # a life spans rows, so its group is that of its asset, which one row may give for all
            place, named = records.identities("asset", "component"), np.array([bool(name) for name in names])[places]
            group = np.full(place.max() + 1, names.index("") if "" in names else 0)
            group[place[named]] = places[named]
            records.refuse(
                named & (group[place] != places),
                "changes within one asset's log; if it names parts of the asset, "
                f"add {records.advice.column('component')}",
                column,
            )
            places = group[place]
        return split(names, places[self.rows])


def read_lives(table: object, request: Request) -> LifeRecords:
    records = open_records(table, LIFE_ROLES, request)
    layout = layout_of(records)
    if layout in ("date", "meter"):
        return LifeRecords(records, "log", *from_log(records, layout))
    if layout == "spans":
        return LifeRecords(records, "installations", *from_spans(records))
    if records.as_of is not None:
        raise InputError("applies to dates and logs, and these records hold ages", ("as_of",))
    return LifeRecords(records, "ages", *from_ages(records))
