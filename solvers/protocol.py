"""What a solver is."""

import dataclasses
from typing import Any, ClassVar, Protocol, runtime_checkable

from formulations.core.model import Model
from formulations.problem import Problem
from solvers.run import Run


@runtime_checkable
class Solver(Protocol):
    """A frozen set of options, such as a frozen dataclass, with one method that runs it.

    It may also have `deterministic = True`, if the seed makes no difference to it, and a `prepare()` method for work
    that belongs outside the clock.
    """

    @property
    def name(self) -> str: ...

    def why_not(self, problem: Problem) -> str | None:
        """The reason that it cannot solve this problem, or None if it can."""

    def solve(self, run: Run) -> None:
        """Search through `run`, which keeps the best decision and ends the search when the budget is spent."""


class BuiltInSolver(Model):
    """Our own solvers: the fields are the options, and the docstring's first line is shown by `optim solvers`."""

    name: ClassVar[str]
    deterministic: ClassVar[bool] = False

    def why_not(self, problem: Problem) -> str | None:
        if problem.space() is None:
            return f"it searches a space of variables, and {problem.kind} has only specialised solvers"
        return None

    def prepare(self) -> None:
        """Import or compile what the search needs."""


def options_of(solver: Solver) -> dict[str, Any]:
    if isinstance(solver, Model):
        return solver.model_dump()
    if dataclasses.is_dataclass(solver):
        return {field.name: getattr(solver, field.name) for field in dataclasses.fields(solver) if field.name != "name"}
    return {key: value for key, value in getattr(solver, "__dict__", {}).items() if not key.startswith("_")}
