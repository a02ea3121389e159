from pathlib import Path
from typing import Annotated

import typer

from optim.cli import options
from optim.cli.repeat import shell_line
from optim.cli.terminal import show_json, show_summary


def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example to copy.")] = None,
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put it.")] = Path(),
    as_json: options.AsJson = False,
) -> None:
    """List the examples, or copy one with its tables."""
    from optim.answers.summary import Summary, TextTable
    from optim.api.examples import copy_example, example_paths
    from optim.reading.documents.document import read_document

    if name is not None:
        copies = [str(path) for path in copy_example(name, folder)]
        log, costs = (str(folder / f"{name}-{table}.csv") for table in ("log", "costs"))
        command = ["plan", log, "--costs", costs] if log in copies else ["solve", copies[0]]
        next_step = f"Next: optim {shell_line(command)}"
        return (
            show_json({"files": copies})
            if as_json
            else show_summary(Summary(f"Wrote {', '.join(copies)}", [next_step]))
        )
    columns = ("name", "kind", "description")
    instances = {name: read_document(path).data for name, path in example_paths().items()}
    rows = [(name, keys["kind"], keys.get("description", "")) for name, keys in instances.items()]
    if as_json:
        return show_json([dict(zip(columns, row, strict=True)) for row in rows])
    return show_summary(Summary("Copy one with `optim example NAME`.", tables=[TextTable("", columns, rows)]))
