from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NotRequired, TypedDict

import typer

from optim.cli import options
from optim.cli.terminal import printable, show_json, write

if TYPE_CHECKING:
    from formulations.problem import Problem
    from solvers.protocol import Solver


class _Entry(TypedDict):
    name: str
    description: str
    options: dict[str, dict[str, object]]
    fits: NotRequired[bool]
    reason: NotRequired[str | None]
    default: NotRequired[bool]


def solvers(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="Say which fit this instance.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """List the solvers with their options."""
    from solvers.table import every_solver, solver_names

    problem = options.load_instance(file, None) if file else None
    entries = [_entry(name, solver, problem) for name, solver in zip(solver_names(), every_solver(), strict=True)]
    if as_json:
        return show_json(entries)
    lines = []
    for entry in sorted(entries, key=lambda entry: not entry.get("fits", True)):
        if not entry.get("fits", True):
            lines.append(f"{entry['name']:<13} Does not fit: {entry['reason']}.")
            continue
        lines.append(f"{entry['name']:<13} {'(default) ' if entry.get('default') else ''}{entry['description']}")
        for key, option in entry["options"].items():
            default = "auto" if option["default"] is None else option["default"]
            lines.append(f"{'':<15} {key}={default}: {option['description'] or ''}".removesuffix(": "))
    return write("\n".join(map(printable, lines)))


def _entry(name: str, solver: "Solver", problem: "Problem | None") -> _Entry:
    from solvers.plugins import Unusable
    from solvers.protocol import options_of
    from solvers.result import json_ready

    fields, broken = getattr(type(solver), "model_fields", {}), isinstance(solver, Unusable)
    entry: _Entry = {
        "name": name,
        "description": solver.reason if isinstance(solver, Unusable) else (solver.__doc__ or "").partition("\n")[0],
        "options": {
            key: {"default": default, "description": fields[key].description if key in fields else None}
            for key, default in json_ready({} if broken else options_of(solver)).items()
        },
    }
    if problem is not None:
        reason = solver.why_not(problem)
        entry |= {"fits": reason is None, "reason": reason, "default": name == problem.default_solver}
    return entry
