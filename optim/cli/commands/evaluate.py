from typing import Annotated

import typer

from optim.cli import options
from optim.cli.answers import deliver_result, refuse_overwriting
from optim.reading.documents.arguments import given_plan


def evaluate(
    context: typer.Context,
    file: options.InstanceFile,
    decision: Annotated[
        list[str],
        typer.Option(metavar="PLAN", help="KEY=VALUE, which may be repeated; or JSON, YAML or a result file."),
    ],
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
    given = ",".join(decision) if all("=" in text for text in decision) else decision[-1]
    result = solving.evaluate(problem, given_plan(given, "--decision"), seed=seed)
    deliver_result(context, problem, result, as_json, out, report)
