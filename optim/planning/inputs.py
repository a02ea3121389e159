"""What `schedule` and `decide` both start from: a kind's facet, a plan, and a table with a row for each name."""

import dataclasses
import datetime
from collections.abc import Mapping, Sequence
from types import ModuleType
from typing import Any

from formulations.core.errors import InputError, listed, quote, suggest
from formulations.core.fields import as_text
from formulations.problem import Problem
from optim.api.solving import evaluate, solve
from optim.kinds import facet, kinds_with
from optim.reading.instances.plans import Plan
from optim.reading.tables import Grid
from optim.reading.tables.opening import is_table_file, read_table
from solvers.result import Result

NAME_HEADERS = ("name", "component", "part", "level", "item")


class InfeasiblePlan(InputError):
    """There is no plan that meets the constraints to work from. The command line then exits with 1, not 2."""

    def __init__(self, cause: str, status: str = "infeasible", violations: Sequence[str] = ()) -> None:
        super().__init__(cause)
        self.args = (cause, status, violations)
        self.status, self.violations = status, list(violations)


def facet_for(problem: Problem, command: str) -> ModuleType:
    if module := facet(problem.kind, command):
        return module
    raise InputError(f"`{command}` does not apply to {problem.kind}, only to {listed(kinds_with(command))}")


def scored_plan(problem: Problem, plan: Plan | None, seed: int) -> Result:
    """The given plan, which may be infeasible, or else the best one."""
    result = solve(problem, seed=seed) if plan is None else evaluate(problem, plan, seed=seed)
    if result.stopped_by == "interrupt":  # half a search is nothing to send a crew out on
        raise KeyboardInterrupt
    if result.decision is None:
        violations = result.details.get("violations", [])
        cause = "no plan is feasible." if result.status == "infeasible" else "no plan was found."
        raise InfeasiblePlan(" ".join([cause, *violations[:3]]), result.status, violations)
    return result


def named_table(source: Any, argument: str, headers: Sequence[str], settings: Mapping[str, str | None]) -> Grid:
    """Any table, or a mapping from names to values of the first header. One in memory is called `argument`."""
    plain = isinstance(source, Mapping) and not is_table_file(source)
    if plain and all(isinstance(cell, str | datetime.date) or not hasattr(cell, "__len__") for cell in source.values()):
        source = {"name": list(source), headers[0]: list(source.values())}
    try:
        grid = read_table(source, expected=[*NAME_HEADERS, *headers], **settings)  # type: ignore[arg-type]
    except InputError as error:
        raise (error if is_table_file(source) else error.at(argument)) from None
    grid = dataclasses.replace(grid, source=grid.source or argument)
    if not len(grid):
        raise grid.error("has no rows")
    return grid


def rows_named(grid: Grid, column: int, names: Sequence[str]) -> list[int]:
    """The row of each name. A name that is unknown, repeated or missing is an error."""
    # A cell's spaces and line breaks may have been changed by whatever saved it.
    known = {_spaced(name): name for name in names} | {name: name for name in names}
    rows: dict[str, int] = {}
    for row, text in enumerate(map(as_text, grid.texts(column, required=True).tolist())):
        # The apostrophe is what keeps a name such as =1+1 from being a formula in a CSV file.
        name = known.get(text) or known.get(_spaced(text)) or known.get(text.removeprefix("'"))
        if name is None:
            raise grid.error(f"the instance has nothing named {quote(text)}; {suggest(text, names)}", row, column)
        if rows.setdefault(name, row) != row:
            raise grid.error(f"{quote(name)} is given twice, first in row {grid.row_numbers[rows[name]]}", row, column)
    if missing := [name for name in names if name not in rows]:
        raise grid.error(f"has no row for {listed(map(quote, missing))}")
    return [rows[name] for name in names]


def _spaced(name: str) -> str:
    return " ".join(name.split())
