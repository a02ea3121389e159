from typing import Annotated

import typer

from optim.cli import batches, options
from optim.cli.answers import refuse_overwriting
from optim.reading.documents.arguments import assignments, value_lists


def sweep(
    context: typer.Context,
    file: options.InstanceFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=A,B,...", help="Values to try, as in costs.setup=4,8,16; may be repeated."),
    ] = None,
    scale: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=A,B,...", help="Factors for a value or a column, as in parts.cost=0.5,1,2."),
    ] = None,
    solver: options.SolverName = None,
    option: options.SolverOptions = None,
    seed: options.Seed = 0,
    max_evaluations: options.MaxEvaluations = None,
    time_limit: options.TimeLimit = None,
    overrides: options.Overrides = None,
    column: options.Columns = None,
    word: options.Words = None,
    out: batches.RunsFolder = None,
    workers: batches.Workers = None,
    scheduler: batches.Scheduler = None,
    report: options.ReportFile = None,
    as_json: options.AsJson = False,
) -> None:
    """Solve again as some numbers change, and show what keeping the plan would cost."""
    from optim import comparison
    from optim.cli.own_solvers import solver_and_options
    from optim.comparison.sweep_text import summarise_sweep

    refuse_overwriting(file, out, report)
    chosen, settings = solver_and_options(solver, assignments(option, "--option"))
    with batches.counting_runs(f"Sweeping {file.name}") as callback:
        answer = comparison.sweep(
            options.load_instance(file, overrides, column, word) if overrides or column or word else file,
            value_lists(vary, "--vary"),
            value_lists(scale, "--scale"),
            solver=chosen,
            options=settings,
            seed=seed,
            max_evaluations=max_evaluations,
            time_limit=time_limit,
            out=out,
            workers=workers,
            scheduler=scheduler,
            callback=callback,
        )
    found = any(point.figures["status"] in ("optimal", "feasible") for point in answer.points)
    batches.deliver_batch(context, answer, summarise_sweep, as_json, out, report, found)
