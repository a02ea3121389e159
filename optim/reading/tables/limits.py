"""Moved."""

from optim.reading.cells.limits import *  # noqa: F403
