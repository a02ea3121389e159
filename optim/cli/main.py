"""The `optim` command: its subcommands, and what each kind of ending means for the exit status."""

import contextlib
import gc
import io
import logging
import os
import sys
from typing import Annotated, NoReturn

import typer

from formulations.core.errors import InputError
from optim.cli.answers import BAD_INPUT, INTERRUPTED
from optim.cli.commands.compare import compare
from optim.cli.commands.decide import decide
from optim.cli.commands.evaluate import evaluate
from optim.cli.commands.example import example
from optim.cli.commands.fault_tree import fault_tree
from optim.cli.commands.fit import life, wear
from optim.cli.commands.fmeca import fmeca
from optim.cli.commands.generate import generate
from optim.cli.commands.schedule import schedule
from optim.cli.commands.schema import schema
from optim.cli.commands.solve import solve
from optim.cli.commands.solvers import solvers
from optim.cli.commands.sweep import sweep
from optim.cli.commands.watch import watch
from optim.cli.terminal import tell
from optim.writing.inputs import protecting_inputs
from solvers.version import VERSION

# In the order of `--help`, which puts groups, such as `fit`, last.
COMMANDS = (
    solve,
    evaluate,
    fmeca,
    fault_tree,
    schedule,
    decide,
    watch,
    compare,
    sweep,
    example,
    generate,
    solvers,
    schema,
)


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


def _show_version(asked: bool) -> None:
    if asked:
        print(f"optim {VERSION}")
        raise typer.Exit


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

    @app.callback()
    def optim(
        version: Annotated[
            bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
        ] = False,
    ) -> None:
        """When to inspect, service and replace, at least cost. Start with `optim example`."""

    fits = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Estimate lives or wear from records.")
    app.add_typer(fits, name="fit")
    for group, commands in ((app, COMMANDS), (fits, (life, wear))):
        for command in commands:
            group.command()(command)
    return app


def run(arguments: list[str]) -> int:
    """Carry out a command line and return its exit status."""
    log, notices = logging.getLogger("optim"), _Notices()
    level = log.level
    log.addHandler(notices)
    log.setLevel(logging.INFO)
    try:
        with protecting_inputs():
            build_app()(arguments, prog_name="optim")
    except SystemExit as ending:
        return int(ending.code or 0)
    except InputError as error:
        tell(f"Error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        log.removeHandler(notices)
        log.setLevel(level)
    return 0


def main() -> NoReturn:
    # Our matrices are small, so BLAS threads would only fight the simulator's for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make objects by the million and free few, so frequent collections would be a tenth of a short command.
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except (OSError, AttributeError):  # already reported; keep the interpreter from trying again as it exits
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    gc.freeze()  # or exiting would walk them all again
    sys.exit(status)
