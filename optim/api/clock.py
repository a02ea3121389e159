"""Sharing one time limit among the parts of a solve."""

import math
import time

from solvers.run import Budget

_AN_INSTANT = 1e-9


class Clock:
    """Starts when it is made. Without a limit, every share is endless."""

    def __init__(self, limit: float | None = None) -> None:
        self.limit, self._started = limit or math.inf, time.perf_counter()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    def share(self, part: float) -> float:
        """Seconds: this part of what is left, and always some, so that a search still gives its first plan."""
        return max(part * (self.limit - self.elapsed), _AN_INSTANT)

    def budget(self, part: float) -> Budget:
        return Budget(time_limit=self.share(part) if self.limit < math.inf else None)
