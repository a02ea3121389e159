"""Moved."""

from formulations.core.tables import Table as Table
from optim.reading.tables.settings import several_tables


def is_one_table(value: object) -> bool:
    return not several_tables(value)
