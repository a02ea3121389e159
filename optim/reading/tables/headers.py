"""Moved."""

from formulations.core.tables import NAME_HEADERS as NAME_HEADERS
