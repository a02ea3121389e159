"""Answers as typed figures, tables and charts, and the wording of numbers."""
