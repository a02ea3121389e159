"""The delay-time kind: how often to inspect a machine that fails in three stages, and when to repair a minor defect."""

from formulations.delay_time.problem import DelayTime

__all__ = ["DelayTime"]
