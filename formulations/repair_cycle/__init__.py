"""Nested repair cycles: each part's interval is a whole multiple of the one before."""

from formulations.repair_cycle.problem import RepairCycle

__all__ = ["RepairCycle"]
