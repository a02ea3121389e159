"""Enumeration of a finite space."""

import itertools
from collections.abc import Iterator, Sequence

from formulations.core.space import Integer, Point, Real
from formulations.problem import Problem
from solvers.protocol import BuiltInSolver
from solvers.run import Run

MAX_POINTS = 10_000_000
_LARGEST_BATCH = 4096
_SECONDS_A_BATCH = 0.05
_LONGEST_PLAIN_SWEEP = 10_000


class Exhaustive(BuiltInSolver):
    """Scores every point of a finite space, which proves the best one optimal."""

    name = "exhaustive"
    deterministic = True

    def why_not(self, problem: Problem) -> str | None:
        space = problem.space()
        if space is None:
            return super().why_not(problem)
        if space.size is None:
            return "it needs a finite space, and this one has real variables"
        if space.size > MAX_POINTS:
            return f"the grid has more than the limit of {MAX_POINTS:,} points"
        return None

    def solve(self, run: Run) -> None:
        run.plan(run.space.size or 0)
        points, size = grid_points(run.space.variables), 1
        while batch := list(itertools.islice(points, size)):
            started = run.seconds
            run.score(batch)
            # Batches as large as the objective's speed allows, since the run can stop only between them.
            quick = run.seconds - started < _SECONDS_A_BATCH
            size = min(2 * size, _LARGEST_BATCH) if quick else max(size // 2, 1)
        run.prove_optimal()


def grid_points(variables: Sequence[Integer | Real]) -> Iterator[Point]:
    """Every point of a finite space. The last variable changes fastest, so that a kind can share work along it."""
    *outer, last = variables
    for start in _coarse_to_fine_points(outer):
        # In rising order a tie goes to the lowest value, but a long slope would fill the history with improvements.
        plain = isinstance(last, Integer) and last.high - last.low < _LONGEST_PLAIN_SWEEP
        for value in range(int(last.low), int(last.high) + 1) if plain else _coarse_to_fine(last):
            yield {**start, last.name: value}


def _coarse_to_fine_points(variables: Sequence[Integer | Real]) -> Iterator[Point]:
    fixed = {variable.name: variable.low for variable in variables}
    free = [variable for variable in variables if variable.low < variable.high]

    def points(start: Point, depth: int) -> Iterator[Point]:
        if depth == len(free):
            yield start
            return
        for value in _coarse_to_fine(free[depth]):
            yield from points({**start, free[depth].name: value}, depth + 1)

    return points(fixed, 0)


def _coarse_to_fine(variable: Integer | Real) -> Iterator[float]:
    """Each value once, at ever shorter strides, so that a search that is cut short has seen the whole range."""
    yield variable.low
    if isinstance(variable, Integer):
        for power in reversed(range((variable.high - variable.low).bit_length())):
            yield from range(variable.low + 2**power, variable.high + 1, 2 ** (power + 1))
