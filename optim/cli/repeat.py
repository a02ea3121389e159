"""The command line that repeats a run, for its report."""

import shlex

import typer
from typer.core import TyperOption

# They say where the answer goes and who works it out. A repeat must not overwrite, or resume from, the first run.
_NOT_REPEATED = {"out", "report", "as_json", "workers", "scheduler"}


def command_line(context: typer.Context, **settled: object) -> str:
    """The running command, quoted for a POSIX shell. `settled` spells out options left open."""
    names, options = context.command_path.split(), []
    for parameter in context.command.params:
        value = context.params.get(parameter.name or "")
        values = list(value) if isinstance(value, list | tuple) else [value]
        if not isinstance(parameter, TyperOption):
            names += [f"./{path}" if str(path).startswith("-") else str(path) for path in values]
        elif parameter.name in settled:
            options += [parameter.opts[0], str(settled[parameter.name])]
        elif parameter.name not in _NOT_REPEATED and value != parameter.default and value is not None:
            for each in values:
                options += [parameter.opts[0]] if parameter.is_flag else [parameter.opts[0], str(each)]
    return shlex.join([*names, *options])
