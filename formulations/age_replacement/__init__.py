"""Age replacement: renew a part at a chosen age, or when it fails."""

from formulations.age_replacement.problem import AgeReplacement

__all__ = ["AgeReplacement"]
