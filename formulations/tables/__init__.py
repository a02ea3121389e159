"""Tables: rows given inline, as a data frame, or as the cells of a file that `optim.load` has read."""

from formulations.tables.field import Table

__all__ = ["Table"]
