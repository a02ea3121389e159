"""Limits on fault trees, apart from their code so that the command line can show them without importing it."""

MAX_GATES = 100_000
MAX_EVENTS = 100_000
MAX_PRIORITY_INPUTS = 12
MAX_CUT_SETS = 100_000
DEFAULT_CUT_SETS = 100
DEFAULT_MEGABYTES = 1800
