"""The `optim` command: its subcommands, and what each kind of ending means for the exit status."""

import contextlib
import gc
import io
import logging
import os
import sys
from typing import Annotated, NoReturn, cast

import typer

from formulations.core.errors import InputError
from optim.cli.answers import BAD_INPUT, INTERRUPTED
from optim.cli.commands.check_solver import check_solver
from optim.cli.commands.compare import compare
from optim.cli.commands.decide import decide
from optim.cli.commands.evaluate import evaluate
from optim.cli.commands.example import example
from optim.cli.commands.export import export
from optim.cli.commands.fault_tree import fault_tree
from optim.cli.commands.fit import life, wear
from optim.cli.commands.fmeca import fmeca
from optim.cli.commands.generate import generate
from optim.cli.commands.plan import plan
from optim.cli.commands.schedule import schedule
from optim.cli.commands.schema import schema
from optim.cli.commands.solve import solve
from optim.cli.commands.solvers import solvers
from optim.cli.commands.suites import suites
from optim.cli.commands.sweep import sweep
from optim.cli.commands.watch import watch
from optim.cli.errors import reporting_errors
from optim.cli.terminal import tell
from optim.writing.inputs import protecting_inputs
from solvers.version import VERSION

# In the order of `--help`, which puts groups, such as `fit`, last.
COMMANDS = (
    plan,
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
    suites,
    solvers,
    check_solver,
    export,
    schema,
)

# Typer exports only the subclass; the class itself lives in Click or in Typer, by the version.
_UsageError = cast(type[typer.BadParameter], typer.BadParameter.__base__)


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
        """When to inspect, service and replace, at least cost. Start with `optim plan LOG`, or `optim example`."""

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
    as_json = "--json" in arguments
    with reporting_errors(as_json, endless=arguments[:1] == ["watch"]) as errors, protecting_inputs():
        try:
            # Left to itself, Typer words a wrong flag and exits.
            return build_app()(arguments, prog_name="optim", standalone_mode=not as_json) or 0
        except SystemExit as ending:
            return int(ending.code or 0)
        except InputError as error:
            errors.append(error)
        except _UsageError as error:
            errors.append(InputError(error.format_message(), place="command line"))
        except KeyboardInterrupt:
            return INTERRUPTED
        finally:
            log.removeHandler(notices)
            log.setLevel(level)
    return BAD_INPUT


def main() -> NoReturn:
    # Our matrices are small, so BLAS threads would only fight the simulator's for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make objects by the million and free few, so frequent collections would be a tenth of a short command.
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe on Windows gets the local code page, which cannot hold every name.
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except (OSError, AttributeError):  # already reported; keep the interpreter from trying again as it exits
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    gc.freeze()  # or exiting would walk them all again
    sys.exit(status)
