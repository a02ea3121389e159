"""How far a stage of the search has come, which sets its step or its temperature."""

from collections.abc import Callable, Iterator

from solvers.run import Run

_PASSES_BETWEEN_REPORTS = 200
# The share of its time that a stage may fall behind before it is hurried.
_GRACE = 0.1


class Pace:
    """Stages go by their passes, so that a run repeats. One that would be late goes by the clock, and is `hurried`."""

    def __init__(self, run: Run, report: Callable[[], None]) -> None:
        self._run, self._report = run, report
        self.hurried = False

    def stage(self, passes: int, seconds: float, finished: Callable[[], bool] = lambda: False) -> Iterator[float]:
        """The share that is done with each pass, rising to 1. Each pass is an evaluation."""
        run, started = self._run, self._run.seconds
        for done in range(1, passes + 1):
            if done % _PASSES_BETWEEN_REPORTS == 0:
                self._report()
            if finished():
                break
            run.check()
            run.count()
            by_clock = ((run.seconds - started) / max(seconds, 1e-9) - _GRACE) / (1 - _GRACE)
            self.hurried |= by_clock > done / passes
            yield min(max(done / passes, by_clock), 1.0)
            if by_clock >= 1:
                break
        self._report()
