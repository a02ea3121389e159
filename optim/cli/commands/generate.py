import json
from pathlib import Path
from typing import Annotated

import typer

from formulations.core.errors import InputError
from optim.cli import options
from optim.cli.answers import deliver
from optim.cli.terminal import show_json, write
from optim.writing.atomic import make_folder


def generate(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="repair-cycle, delay-time, opportunistic or fleet.")],
    size: Annotated[
        int | None, typer.Option(metavar="N", help="How many parts, intervals, components or assets.")
    ] = None,
    seed: options.Seed = 0,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save as .yaml or .json, in place of printing YAML.")
    ] = None,
    as_json: options.AsJson = False,
    scatter: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE", help="For opportunistic: a machine of any shape whose lives scatter by this, as 0.05."
        ),
    ] = None,
) -> None:
    """Invent an instance, for comparing solvers."""
    from optim.api import generating

    instance = generating.generate(kind, size, seed, scatter)
    if out is None:
        return show_json(instance) if as_json else write(generating.as_yaml(instance))
    if out.suffix.lower() not in (".yaml", ".yml", ".json"):
        raise InputError("must end in .yaml or .json", place=str(out))
    make_folder(out.parent)
    text = json.dumps(instance, indent=1) if out.suffix.lower() == ".json" else generating.as_yaml(instance)
    return deliver(lambda: show_json(instance) if as_json else None, [(out, lambda: text + "\n")])
