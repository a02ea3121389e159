from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from optim.cli import options
from optim.cli.answers import NO_ANSWER
from optim.cli.terminal import progress_bar, show_json, show_summary
from optim.reading.documents.arguments import matching_paths


def check_solver(
    solver: Annotated[str, typer.Argument(metavar="SOLVER", help="NAME or FILE.py, with any :KEY=VALUE,...")],
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="[FILE...]", help="Instances; by default a small one of each kind.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Test whether your own solver keeps the promises that ours do."""
    from optim.answers.summary import Summary
    from optim.answers.wording import counted
    from optim.cli.own_solvers import named_solver
    from optim.comparison import contract

    with progress_bar(f"Checking {solver}"):
        checks = contract.check_solver(named_solver(solver), matching_paths(files) if files else None)
    faults = [f'On {check.instance}, "{check.promise}": {check.fault}.' for check in checks if check.fault]
    tried = f"{counted(len(checks), 'check')} on {counted(len({check.instance for check in checks}), 'instance')}"
    if as_json:
        show_json(list(map(asdict, checks)))
    else:
        show_summary(
            Summary(f"{solver} fails {len(faults)} of {tried}." if faults else f"{solver} passes {tried}.", faults)
        )
    if faults:
        raise typer.Exit(NO_ANSWER)
