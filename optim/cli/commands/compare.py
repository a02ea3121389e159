from pathlib import Path
from typing import Annotated

import typer

from formulations.core.errors import InputError
from optim.cli import batches, options
from optim.cli.answers import refuse_overwriting
from optim.reading.documents.arguments import matching_paths


def compare(
    context: typer.Context,
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="FILE_OR_FOLDER...", help="Instances, or folders of them.")
    ] = None,
    suite: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A set that `optim suites` lists; may be repeated.")
    ] = None,
    solver: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME[:KEY=VALUE,...]",
            help="A solver, or your own FILE.py; may be repeated. By default, all that fit.",
        ),
    ] = None,
    seeds: Annotated[int, typer.Option(metavar="N", help="Runs of each solver that draws random numbers.")] = 10,
    max_evaluations: options.MaxEvaluations = None,
    time_limit: options.TimeLimit = None,
    scoring_effort: Annotated[
        float, typer.Option(metavar="TIMES", help="Score simulated plans on this many times the usual length.")
    ] = 1.0,
    tolerance: Annotated[
        float, typer.Option(metavar="GAP", help="The gap, as a fraction, that counts as a hit.")
    ] = 1e-4,
    out: batches.RunsFolder = None,
    workers: batches.Workers = None,
    scheduler: batches.Scheduler = None,
    report: options.ReportFile = None,
    as_json: options.AsJson = False,
) -> None:
    """Compare solvers on instances under one budget."""
    from optim import comparison
    from optim.cli.own_solvers import named_solver
    from optim.comparison.comparison_text import summarise_comparison

    if not files and not suite:
        raise InputError("name some instances, or a set of them with --suite", place="command line")
    files = matching_paths(files or ())
    for file in files:
        refuse_overwriting(file, report)
    with batches.counting_runs("Comparing") as callback:
        answer = comparison.compare(
            [*files, *(case for name in suite or () for case in comparison.suite(name))],
            [named_solver(text) for text in solver] if solver else None,
            seeds=seeds,
            max_evaluations=max_evaluations,
            time_limit=time_limit,
            scoring_effort=scoring_effort,
            tolerance=tolerance,
            out=out,
            workers=workers,
            scheduler=scheduler,
            callback=callback,
        )
    found = any(reference.objective is not None for reference in answer.instances)
    batches.deliver_batch(context, answer, summarise_comparison, as_json, out, report, found)
