from pathlib import Path
from typing import Annotated

import typer

from formulations.core.errors import InputError
from optim.cli import options
from optim.cli.answers import refuse_overwriting
from optim.cli.terminal import progress_bar, show_json, show_summary
from optim.writing.atomic import write_atomically


def export(
    file: options.InstanceFile,
    out: Annotated[Path, typer.Option(metavar="MODEL.mps|.lp", help="The file to write.")],
    overrides: options.Overrides = None,
    column: options.Columns = None,
    word: options.Words = None,
    as_json: options.AsJson = False,
) -> None:
    """Write the MILP of a repair cycle or a fleet, for another solver."""
    from optim.answers.summary import Summary
    from optim.api.exporting import pyomo_model

    if out.suffix.lower() not in (".mps", ".lp"):
        raise InputError("must end in .mps or .lp, which chooses the format", place=str(out))
    refuse_overwriting(file, out)
    problem = options.load_instance(file, overrides, column, word)
    with progress_bar(f"Exporting {file.name}"):
        try:
            model = pyomo_model(problem).model
        except InputError as error:
            raise error.at(str(file)) from None
        from solvers.milp.files import model_text

        write_atomically(out, model_text(model, "lp" if out.suffix.lower() == ".lp" else "mps"))
    sizes, warnings = {"variables": model.nvariables(), "constraints": model.nconstraints()}, problem.origin.warnings
    if as_json:
        return show_json({"file": str(out), **sizes, "warnings": list(warnings)})
    counts = " and ".join(f"{count:,} {what}" for what, count in sizes.items())
    return show_summary(Summary(f"Wrote {out}, with {counts}.", warnings=warnings))
