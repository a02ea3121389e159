"""Tables: rows given inline, as a data frame, or as the cells of a file that `optim.load` has read."""

from formulations.tables.field import Grids, Table
from formulations.tables.frames import as_grid
from formulations.tables.grid import Grid
from formulations.tables.headers import header_key
from formulations.tables.rows import models_of, rows_of
from formulations.tables.settings import TABLE_SETTINGS, TableFile

__all__ = ["TABLE_SETTINGS", "Grid", "Grids", "Table", "TableFile", "as_grid", "header_key", "models_of", "rows_of"]
