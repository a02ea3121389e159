"""One run of a solver: its budget, random streams, evaluation count, history and progress."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from formulations.core.errors import InputError
from formulations.core.fields import Count, Positive
from formulations.core.model import Model
from formulations.core.space import Point, Space
from formulations.numerics.arrays import Floats
from formulations.numerics.streams import random_stream
from formulations.problem import Decision, Estimates, Problem

StoppedBy = Literal["completed", "time_limit", "max_evaluations", "callback", "interrupt"]
_SIMULATIONS_BETWEEN_CHECKS = 8


class Budget(Model):
    time_limit: Positive | None = None
    max_evaluations: Count | None = None


@dataclass(frozen=True)
class Progress:
    """The state of a run. `objective` is the search's own estimate; `fraction` is the share done, where known."""

    evaluations: float
    seconds: float
    objective: float | None
    decision: Decision | None
    fraction: float | None


Callback = Callable[[Progress], bool | None]


class Stopped(BaseException):
    """Unwinds a solver whose run is over. Not an Exception, so that a library's `except Exception` lets it pass."""

    def __init__(self, reason: StoppedBy) -> None:
        super().__init__(reason)
        self.reason = reason


class Run:
    """A solver's only way to score candidates. Every value that it hands out is to be minimised."""

    def __init__(self, problem: Problem, seed: int, budget: Budget, callback: Callback | None = None) -> None:
        self.problem = problem
        self.seed = seed
        self.evaluations = 0.0
        self.history: list[tuple[float, float, float]] = []
        self.decision: Decision | None = None
        self.bound: float | None = None
        self.optimal = False
        # What only the search can tell: more details, the nearest miss, and a proof that no plan exists.
        self.details: dict[str, object] = {}
        self.nearest: Decision | None = None
        self.infeasibility: str | None = None
        self.starts: list[Point] = []  # worth a try, such as the best plan of a simpler problem
        self._budget = budget
        self._callback = callback
        self._objective = problem.search_objective(seed)
        self._sign = 1.0 if problem.sense == "minimize" else -1.0
        self._best_value = self._decision_value = math.inf
        self._decision_effort = 0.0
        self._planned: float | None = budget.max_evaluations
        self._started = time.perf_counter()

    @cached_property
    def rng(self) -> np.random.Generator:
        """The solver's own random numbers."""
        return random_stream(self.seed, "solver")

    @cached_property
    def space(self) -> Space:
        space = self.problem.space()
        if space is None:
            raise InputError(f"{self.problem.kind} has no space of variables to search")
        return space

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        return (self._budget.time_limit or math.inf) - self.seconds

    @property
    def evaluations_left(self) -> float:
        return (self._budget.max_evaluations or math.inf) - self.evaluations

    def plan(self, default: int) -> int:
        """How many evaluations to plan for: the user's `max_evaluations` if given, or else the solver's default."""
        self._planned = planned = self._budget.max_evaluations or default
        return planned

    def score(self, points: Sequence[Mapping[str, float]], effort: float = 1.0, stream: int = 0) -> Estimates:
        """Score points of the space; an infeasible one gets infinity. Ends the search when the budget is spent.

        For a simulated objective, `effort` is the length of each run in standard search lengths, which is what it costs
        in evaluations, and calls with the same `stream` share their random numbers.
        """
        if not 0 < effort < math.inf:
            raise InputError(f"the effort of a simulation must be positive, not {effort}")
        effort = effort if self.problem.simulated else 1.0
        decisions = self.problem.decode_all([dict(point) for point in points])
        batches, done = [Estimates(np.empty(0), np.empty(0))], 0
        while done < len(decisions):
            if self.evaluations:
                self.check()
            size = int(min(self._batch_size(effort), len(decisions) - done))
            batches.append(self._score_batch(decisions[done : done + size], effort, stream))
            done += size
        return Estimates(*map(np.concatenate, zip(*batches, strict=True)))

    def offer(self, decision: Mapping[str, Any]) -> float:
        """Score a decision that a specialised solver built. It is kept even if it comes just after the time limit."""
        return float(self._score_batch([dict(decision)], 1.0, 0).values[0])

    def count(self) -> None:
        """Count an evaluation that a specialised solver is about to make itself, or end the search if none is left."""
        if self.evaluations_left < 1:
            raise Stopped("max_evaluations")
        self.evaluations += 1

    def keep(self, decision: Mapping[str, Any]) -> float:
        """Like `offer`, for a decision from an evaluation that has been counted already."""
        self.evaluations -= 1
        return self.offer(decision)

    def recommend(self, point: Mapping[str, float]) -> None:
        """Make this point the answer, in place of the lowest estimate, which noise flatters."""
        self.decision, self._decision_effort = self.problem.decode(dict(point)), math.inf

    def prove_bound(self, bound: float) -> None:
        """Record that no decision has a better objective than `bound`, which is in the problem's own sense."""
        if math.isfinite(bound) and (self.bound is None or self._sign * (bound - self.bound) > 0):
            self.bound = bound

    def prove_optimal(self) -> None:
        """Record that no decision is better than the best one scored."""
        self.optimal = True

    def prove_infeasible(self, reason: str) -> None:
        """Record that no decision meets the constraints, with a sentence that says why."""
        self.infeasibility = reason

    def check(self) -> None:
        """Report progress, and end the search if the callback or the time limit says so. Call it in long loops."""
        if self.report():
            raise Stopped("callback")
        if self.seconds_left <= 0:
            raise Stopped("time_limit")

    def report(self) -> bool:
        """Tell the callback how the run stands. True if it asks to stop."""
        return self._callback is not None and bool(self._callback(self._progress()))

    def _batch_size(self, effort: float) -> float:
        """How many candidates to score before the next check: under a time limit, what half the time left allows."""
        most = _SIMULATIONS_BETWEEN_CHECKS / min(max(effort, 1 / 16), 1) if self.problem.simulated else math.inf
        if self._budget.time_limit is None:
            return most
        if not self.evaluations:
            return 1
        return min(most, max(self.seconds_left / 2 / (effort * self.seconds / self.evaluations), 1))

    def _score_batch(self, decisions: list[Decision], effort: float, stream: int) -> Estimates:
        affordable = int(min(len(decisions), self.evaluations_left / effort + 1e-9))
        if affordable:
            found, std_errors = self._objective(decisions[:affordable], effort, stream)
            values = np.where(np.isfinite(found), self._sign * found, np.inf)
            self._record(decisions, values, effort)
        if affordable < len(decisions):
            raise Stopped("max_evaluations")
        return Estimates(values, std_errors)

    def _record(self, decisions: list[Decision], values: Floats, effort: float) -> None:
        best_before = np.minimum.accumulate(np.concatenate(([self._best_value], values[:-1])))
        seconds = self.seconds
        for index in np.flatnonzero(values < best_before).tolist():
            self._best_value = float(values[index])
            self.history.append((self.evaluations + (index + 1) * effort, seconds, self._sign * self._best_value))
        self.evaluations += len(values) * effort
        # A longer simulation outranks a shorter one, whatever the two values.
        best = int(values.argmin())
        if values[best] < math.inf and (-effort, values[best]) < (-self._decision_effort, self._decision_value):
            self.decision, self._decision_value, self._decision_effort = decisions[best], float(values[best]), effort

    def _progress(self) -> Progress:
        shares = [self.evaluations / self._planned] if self._planned else []
        if self._budget.time_limit:
            shares.append(self.seconds / self._budget.time_limit)
        objective = self._sign * self._decision_value if self._decision_value < math.inf else None
        fraction = min(max(shares), 1.0) if shares else None
        return Progress(self.evaluations, self.seconds, objective, self.decision, fraction)
