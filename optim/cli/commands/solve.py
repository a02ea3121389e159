from typing import TYPE_CHECKING, Annotated

import typer

from optim.cli import options
from optim.cli.answers import deliver_result, refuse_overwriting
from optim.cli.terminal import progress_bar
from optim.reading.documents.arguments import assignments

if TYPE_CHECKING:
    from solvers.run import Progress


def solve(
    context: typer.Context,
    file: options.InstanceFile,
    solver: options.SolverName = None,
    option: options.SolverOptions = None,
    seed: options.Seed = 0,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Answer within this long, after start-up and compiling.")
    ] = None,
    max_evaluations: options.MaxEvaluations = None,
    overrides: options.Overrides = None,
    column: options.Columns = None,
    word: options.Words = None,
    cross_check: Annotated[
        bool, typer.Option("--cross-check", help="Test the answer by a second, independent method.")
    ] = False,
    out: options.ResultFile = None,
    report: options.ReportFile = None,
    as_json: options.AsJson = False,
) -> None:
    """Find the best plan for an instance."""
    from optim.answers.wording import number
    from optim.api import solving
    from optim.cli.own_solvers import solver_and_options

    refuse_overwriting(file, out, report)
    chosen, settings = solver_and_options(solver, assignments(option, "--option"))
    problem = options.load_instance(file, overrides, column, word)
    with progress_bar(f"Solving {file.name}") as update:

        def show_progress(progress: "Progress") -> None:
            update(progress.fraction, f"best so far {number(progress.objective)}")

        result = solving.solve(
            problem,
            chosen,
            seed=seed,
            time_limit=time_limit,
            max_evaluations=max_evaluations,
            options=settings,
            cross_check=cross_check,
            callback=show_progress,
        )
    deliver_result(context, problem, result, as_json, out, report)
