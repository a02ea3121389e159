"""The command line that repeats a run, for its report."""

import re
import shlex
import sys
from collections.abc import Iterable

import typer
from typer.core import TyperOption

# They say where the answer goes and who works it out. A repeat must not overwrite, or resume from, the first run.
_NOT_REPEATED = {"out", "report", "as_json", "workers", "scheduler"}


def command_line(context: typer.Context, **settled: object) -> str:
    """The running command, for a shell. `settled` spells out options left open."""
    names, options = context.command_path.split(), []
    for parameter in context.command.params:
        value = context.params.get(parameter.name or "")
        values = list(value) if isinstance(value, list | tuple) else [] if value is None else [value]
        if not isinstance(parameter, TyperOption):
            names += [f"./{path}" if re.match("-.", str(path)) else str(path) for path in values]
        elif parameter.name in settled and value == parameter.default:
            options += [parameter.opts[0], str(settled[parameter.name])]
        elif parameter.name not in _NOT_REPEATED and value != parameter.default and value is not None:
            for each in values:
                options += [parameter.opts[0]] if parameter.is_flag else [parameter.opts[0], str(each)]
    return shell_line([*names, *options])


def shell_line(words: Iterable[str]) -> str:
    """Quoted for this computer's shells."""
    return " ".join(map(_for_windows if sys.platform == "win32" else shlex.quote, words))


def _for_windows(word: str) -> str:
    """Double quotes are the ones that the Command Prompt and PowerShell share."""
    if re.fullmatch(r"[\w.:=+/\\-]+", word):
        return word
    # Backslashes are special only before a quote, the closing one included.
    return '"' + re.sub(r'(\\*)("|\Z)', r"\1\1\2\2", word) + '"'
