"""Limits that every kind shares. Each kind states its own beside its code; docs/limits.md lists them all."""

FORMAT = 1
LARGEST_NUMBER = 1e30
SMALLEST_NUMBER = 1e-30
