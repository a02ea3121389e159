"""Limits that every kind and file shares. Each kind states its own beside its code; docs/limits.md lists them all."""

FORMAT = 1
LARGEST_NUMBER = 1e30
SMALLEST_NUMBER = 1e-30
MAX_DOCUMENT_BYTES = 16 * 2**20
MAX_DOCUMENT_VALUES = 1_000_000
MAX_NESTING = 50
MAX_TABLE_ROWS = 2_000_000
