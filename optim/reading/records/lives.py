"""The lives that every layout of records gives."""

from dataclasses import dataclass, replace

import numpy as np

from formulations.numerics.arrays import Indices, Mask
from formulations.reliability.fitting.lives import Lives
from optim.reading.records.history import Log
from optim.reading.records.table import Layout, Records, split


@dataclass(frozen=True, eq=False)
class LifeRecords:
    """The lives, with the row of the table in which each of them ends (-1 if none), and the unit of their ages.

    Records that are a log also give that `log`, whose places are the numbers in `lives.history`.
    """

    records: Records
    layout: Layout
    lives: Lives
    rows: Indices
    unit: str
    log: Log | None = None

    def groups(self, column: int) -> dict[str, Indices]:
        """The positions among `lives` of each name in a column."""
        if self.log is None:
            names, places = self.records.groups(column)
            return split(names, places[self.rows])
        assert self.lives.history is not None
        names, group = self.group_of_each_place(column)
        return split(names, group[self.lives.history])

    def group_of_each_place(self, column: int) -> tuple[list[str], Indices]:
        """A life spans rows, so its group is that of its asset and part, which one row may give for all."""
        records, log = self.records, self.log
        assert log is not None
        for role, own in log.names.items():
            if records.columns.used[role] == column:
                return own
        names, places = records.groups(column)
        named = np.array([bool(name) for name in names])[places]
        names = names if "" in names else [*names, ""]
        group = np.full(len(log), names.index(""))
        group[log.place_of_row[named]] = places[named]
        if (changed := named & (group[log.place_of_row] != places)).any():
            raise records.grid.error(
                "changes within one asset's log; if it names parts of the asset, each with a life of its own, "
                f"add {records.advice.column('component', records.columns.header(column))}",
                int(np.argmax(changed)),
                column,
            )
        return names, group


def checked(
    records: Records, layout: Layout, lives: Lives, rows: Indices, unit: str, brand_new: Mask | None = None
) -> LifeRecords:
    """The lives that carry information, and the `brand_new` parts in service. One that is impossible is refused."""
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
    unseen = (lower == 0) & (upper == np.inf) & (True if brand_new is None else ~brand_new)
    records.warn(
        rows[unseen & counted], "a life of length 0 that did not fail says nothing, and was left out", left_out=True
    )
    lives, kept = replace(lives, lower=lower), ~unseen & counted
    return LifeRecords(records, layout, lives if kept.all() else lives.take(kept), rows[kept], unit)
