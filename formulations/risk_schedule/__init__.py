"""Replacement intervals from FMECA ratings, lifetimes and a fault tree."""

from formulations.risk_schedule.problem import RiskSchedule

__all__ = ["RiskSchedule"]
