from typing import Annotated

import typer

from optim.cli import options
from optim.cli.answers import deliver_result, refuse_overwriting
from optim.reading.documents.arguments import given_plan


def evaluate(
    context: typer.Context,
    file: options.InstanceFile,
    decision: Annotated[str, typer.Option(metavar="JSON", help="The plan as JSON, or the path of a result file.")],
    seed: options.Seed = 0,
    overrides: options.Overrides = None,
    column: options.Columns = None,
    word: options.Words = None,
    out: options.ResultFile = None,
    report: options.ReportFile = None,
    as_json: options.AsJson = False,
) -> None:
    """Score a given plan."""
    from optim.api import solving

    refuse_overwriting(file, out, report)
    problem = options.load_instance(file, overrides, column, word)
    result = solving.evaluate(problem, given_plan(decision, "--decision"), seed=seed)
    deliver_result(context, problem, result, as_json, out, report)
