"""Tables: rows given inline, as a data frame, or as the cells of a file that `optim.load` has read."""

from formulations.core.tables import Grids, Table
from optim.reading.tables.frames import as_grid
from optim.reading.tables.grid import Grid
from optim.reading.tables.settings import TABLE_SETTINGS, TableFile
from optim.reading.vocabulary.headers import header_key

__all__ = ["TABLE_SETTINGS", "Grid", "Grids", "Table", "TableFile", "as_grid", "header_key"]
