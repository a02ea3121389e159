"""Service intervals: nested levels of service, each of which resets its own flow of failures."""

from formulations.service_interval.problem import ServiceInterval

__all__ = ["ServiceInterval"]
