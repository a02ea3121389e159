"""From cells to a table with headers, and from that to the keys of typed rows."""

from optim.reading.tables.grid import Grid
from optim.reading.tables.settings import TABLE_SETTINGS, TableFile

__all__ = ["TABLE_SETTINGS", "Grid", "TableFile"]
