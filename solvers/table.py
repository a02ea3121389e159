"""The solvers by name. Each is imported when first asked for."""

from collections.abc import Mapping
from typing import Any

from formulations.core.errors import InputError, quote, suggest
from formulations.core.first_use import imported
from formulations.problem import Problem
from solvers.plugins import Unusable, entry_points, installed_solver
from solvers.protocol import BuiltInSolver, Solver

SOLVERS = {
    "dp": "solvers.dp:DynamicProgramme",
    "milp": "solvers.milp:Milp",
    "power-of-two": "solvers.power_of_two:PowerOfTwo",
    "lagrange": "solvers.lagrange:Lagrange",
    "exact": "solvers.exact:Exact",
    "rule": "solvers.rule:Rule",
    "exhaustive": "solvers.exhaustive:Exhaustive",
    "ga": "solvers.ga:Genetic",
    "bayes": "solvers.bayes:Bayes",
    "es": "solvers.es:EvolutionStrategy",
    "random": "solvers.random_search:RandomSearch",
    "optuna": "solvers.optuna_tpe:OptunaTpe",
}


def solver_names() -> list[str]:
    """Our own, then those of installed packages, which cannot replace one of ours."""
    return list(dict.fromkeys([*SOLVERS, *entry_points()]))


def every_solver() -> list[Solver]:
    """At their defaults."""

    def made(name: str) -> Solver:
        try:
            return make_solver(name)
        except InputError as error:
            return Unusable(name, str(error))

    return [made(name) for name in solver_names()]


def solver_class(name: str) -> type[BuiltInSolver]:
    if name not in SOLVERS:
        raise InputError(f"unknown solver {quote(name)}; {suggest(name, solver_names())}")
    return imported(SOLVERS[name])


def make_solver(name: str, options: Mapping[str, Any] | None = None) -> Solver:
    if name not in SOLVERS and name in entry_points():
        return installed_solver(name, options or {})
    model = solver_class(name)
    for key in map(str, options or {}):
        if key not in model.model_fields:
            raise InputError(f"solver {name} has no option {quote(key)}; {suggest(key, model.model_fields)}")
    try:
        return model(**(options or {}))  # type: ignore[return-value]
    except InputError as error:
        raise error.at(f"option of solver {name}") from None


def fitting_solvers(problem: Problem) -> list[str]:
    return [name for name in SOLVERS if make_solver(name).why_not(problem) is None]


def choose_solver(problem: Problem, solver: str | Solver | None, options: Mapping[str, Any] | None) -> Solver:
    """The solver that a user asked for, or the problem's default, once it has agreed to the problem."""
    if solver is None or isinstance(solver, str):
        solver = make_solver(problem.default_solver if solver is None else solver, options)
    elif isinstance(solver, type) or not isinstance(solver, Solver):
        raise InputError("a solver is a name, or an object with `name`, `why_not(problem)` and `solve(run)`")
    elif options:
        raise InputError("options go with a solver's name; a solver object carries its own")
    if (reason := solver.why_not(problem)) is not None:
        others = ", ".join(fitting_solvers(problem))
        raise InputError(f"solver {solver.name} cannot solve this {problem.kind} instance: {reason}. Try {others}")
    return solver
