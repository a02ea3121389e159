"""Users' own solvers, from installed packages that name them in the entry-point group `optim.solvers`."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from formulations.core.errors import InputError, quote, shorten, suggest
from formulations.problem import Problem
from solvers.protocol import Solver
from solvers.run import Run

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

GROUP = "optim.solvers"


@dataclass(frozen=True)
class Unusable:
    """Stands in a list for a solver that could not be made, so that one broken package spoils no other solver."""

    name: str
    reason: str

    def why_not(self, problem: Problem) -> str:
        return self.reason

    def solve(self, run: Run) -> None:
        raise InputError(self.reason)


@cache
def entry_points() -> dict[str, "EntryPoint"]:
    from importlib import metadata

    return {entry.name: entry for entry in sorted(metadata.entry_points(group=GROUP), key=lambda entry: entry.name)}


def installed_solver(name: str, options: Mapping[str, object]) -> Solver:
    entry = entry_points()[name]
    try:
        source = entry.load()
    except Exception as error:
        raise InputError(f"{entry.value} cannot be loaded: {described(error)}", place=f"solver {name}") from error
    return solver_from(source, options, f"solver {name}")


def solver_from(source: object, options: Mapping[str, object], place: str) -> Solver:
    """`source` is a solver, or a class or function that makes one from the options."""
    if isinstance(source, Solver) and not isinstance(source, type):
        if options:
            raise InputError("is a finished solver, which takes no options; name its class instead", place=place)
        return source
    made = None
    if callable(source):
        parameters = inspect.signature(source).parameters
        takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
        for key in () if takes_any else options.keys() - parameters.keys():
            raise InputError(f"has no option {quote(key)}; {suggest(key, parameters)}", place=place)
        try:
            made = source(**options)
        except Exception as error:
            raise InputError(f"cannot be made: {described(error)}", place=place) from error
    if not isinstance(made, Solver) or not isinstance(made.name, str):
        raise InputError("is no solver, which has a `name`, `why_not(problem)` and `solve(run)`", place=place)
    return made


def described(error: BaseException) -> str:
    return shorten(f"{type(error).__name__}: {error}".removesuffix(": "), 300)
