"""How to repeat a run."""

import importlib
import shlex
from typing import Any

from solvers.result import Result

# They say where the answer goes and who works it out. A repeat must not overwrite, or resume from, the first run.
_NOT_REPEATED = {"out", "report", "as_json", "workers", "scheduler"}


def running_command(**settled: Any) -> str | None:
    """The command line now running, if one is, quoted for a POSIX shell. `settled` spells out options left open."""
    context = _typer_context()
    if context is None or context.find_root().info_name != "optim":
        return None
    names, options = context.command_path.split(), []
    for parameter in context.command.params:
        value = context.params.get(parameter.name)
        values = list(value) if isinstance(value, list | tuple) else [value]
        if parameter.param_type_name == "argument":
            names += [f"./{path}" if str(path).startswith("-") else str(path) for path in values]
        elif parameter.name in settled:
            options += [parameter.opts[0], str(settled[parameter.name])]
        elif parameter.name not in _NOT_REPEATED and value != parameter.default and value is not None:
            for each in values:
                options += [parameter.opts[0]] if parameter.is_flag else [parameter.opts[0], str(each)]
    return shlex.join([*names, *options])


def python_call(result: Result) -> str:
    """For a result that no command line made."""
    if result.solver == "given":
        return f"optim.evaluate(problem, decision, seed={result.seed})"
    keys = {"solver": result.solver, "seed": result.seed, **result.budget, "options": result.options or None}
    keys["cross_check"] = "cross_check" in result.details or None
    return f"optim.solve(problem, {', '.join(f'{key}={value!r}' for key, value in keys.items() if value is not None)})"


def _typer_context() -> Any:
    try:
        return importlib.import_module("typer._click.globals").get_current_context(silent=True)
    except ImportError:  # Typer offers no public way to the context from outside a command's own arguments
        return None
