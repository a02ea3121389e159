"""Workbooks in each format, as sheets of cells."""
