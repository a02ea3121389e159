"""Moved."""

from optim.reading.cells.dates import *  # noqa: F403
