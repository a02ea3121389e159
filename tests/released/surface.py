"""What programs can depend on: each name with its parameters, each command's flags, and each instance's keys."""

import inspect

import typer.main

import optim
from optim.cli.main import build_app
from optim.kinds import KINDS, problem_class
from solvers.table import SOLVERS, solver_class

MEMBERS = {
    "Result": ["to_dict", "to_json", "from_json", "from_dict"],
    "Run": ["plan", "score", "recommend", "offer", "prove_bound", "prove_optimal", "check"],
    "Problem": ["replace", "to_dict", "space"],
    "Space": ["from_unit", "to_unit"],
    "Solver": ["why_not", "solve"],
}
CONSTRUCTED = ["Formulation", "Integer", "Real", "Space", "InputError", "Progress"]


def parameters(function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"position {position}"
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        yield f"{parameter.name}{default}, {place}"


def flags(command, path):
    yield from (f"{path} {flag}" for parameter in command.params for flag in parameter.opts if flag[0] == "-")
    for name, inner in getattr(command, "commands", {}).items():
        yield from flags(inner, f"{path} {name}")


def surface():
    lines = {f"optim.{name}" for name in optim.__all__}
    callables = {name: getattr(optim, name) for name in optim.__all__ if name[0].islower() or name in CONSTRUCTED}
    callables |= {f"{name}.{key}": getattr(getattr(optim, name), key) for name in MEMBERS for key in MEMBERS[name]}
    lines |= {f"optim.{name}: {parameter}" for name in callables for parameter in parameters(callables[name])}
    lines |= set(flags(typer.main.get_command(build_app()), "optim"))
    for kind in KINDS:
        schema = problem_class(kind).model_json_schema()
        for title, model in {"": schema, **schema.get("$defs", {})}.items():
            lines |= {f"{kind}{'' if title else ' top-level'} key {key}" for key in model.get("properties", ())}
    lines |= {
        f"solver {name} {option}".strip() for name in SOLVERS for option in ("", *solver_class(name).model_fields)
    }
    return lines
