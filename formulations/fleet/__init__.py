"""A calendar of jobs for many assets that share a workshop."""

from formulations.fleet.problem import Fleet

__all__ = ["Fleet"]
