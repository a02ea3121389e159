"""The lives that every layout of records gives."""

from dataclasses import dataclass, replace

import numpy as np

from formulations.numerics.arrays import Indices, Mask
from formulations.reliability.fitting.lives import Lives
from optim.reading.records.table import Layout, Records, split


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


def checked(records: Records, layout: Layout, lives: Lives, rows: Indices, unit: str) -> LifeRecords:
    """The lives that carry information. One that is impossible is refused."""
    lower, upper, entry, counted = lives.lower, lives.upper, lives.entry, lives.count > 0

    def refuse(bad: Mask, cause: str, role: str) -> None:
        if bad.any():
            in_table = np.bincount(rows, bad & counted, len(records.grid)) > 0
            records.refuse(in_table, cause, records.columns.used.get(role))

    advice = "give its true age, or leave out parts that never worked"
    refuse(upper == 0, f"a failure at age 0 fits no lifetime; {advice}", "time")
    if entry.any():
        lower = np.where((lower == 0) & (upper > entry) & np.isfinite(upper), entry, lower)  # found failed
        cause = "the entry is after the exit: a unit cannot come under observation after it ended"
        refuse(entry > lower, cause, "entry")
    unseen = (lower == 0) & (upper == np.inf)
    records.warn(
        rows[unseen & counted], "a life of length 0 that did not fail says nothing, and was left out", left_out=True
    )
    lives, kept = replace(lives, lower=lower), ~unseen & counted
    return LifeRecords(records, layout, lives if kept.all() else lives.take(kept), rows[kept], unit)
