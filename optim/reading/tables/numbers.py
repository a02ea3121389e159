"""Moved."""

from optim.reading.cells.numbers import *  # noqa: F403
