import contextlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from optim.cli import options
from optim.cli.answers import NO_ANSWER, deliver_answer, refuse_overwriting
from optim.cli.terminal import progress_bar, show_json, tell
from optim.reading.documents.arguments import column_roles, given_plan, word_meanings


@contextlib.contextmanager
def working_from(file: Path, plan: object, as_json: bool) -> Iterator[None]:
    """Shows a bar while a plan is solved for, and ends with status 1 if there is no feasible one."""
    from optim.planning.inputs import InfeasiblePlan

    try:
        with progress_bar(f"Solving {file.name}") if plan is None else contextlib.nullcontext():
            yield
    except InfeasiblePlan as refusal:
        tell(f"{file}: {refusal}")
        if as_json:
            show_json({"status": refusal.status, "violations": refusal.violations})
        raise typer.Exit(NO_ANSWER) from None


def schedule(
    file: options.InstanceFile,
    start: Annotated[str, typer.Option(metavar="DATE", help="The first day, such as 2027-01-01.")],
    until: Annotated[
        str | None, typer.Option(metavar="DATE", help="The last day. For a fleet, it is its horizon's end by default.")
    ] = None,
    plan: options.GivenPlan = None,
    usage_per_day: Annotated[
        float | None, typer.Option(metavar="N", help="The km, hours or other units of use in a calendar day.")
    ] = None,
    last_service: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of `name` and `date`; without it, all starts new.")
    ] = None,
    out: Annotated[
        list[Path] | None, typer.Option(metavar="PLAN.csv|.xlsx|.ics|.json", help="Save it; may be repeated.")
    ] = None,
    seed: options.Seed = 0,
    overrides: options.Overrides = None,
    as_json: options.AsJson = False,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    dates: options.Dates = None,
    column: options.Columns = None,
    word: options.Words = None,
) -> None:
    """Date a plan's jobs, and give the budget by year."""
    from optim import planning
    from optim.planning.formats import writer_for
    from optim.planning.schedule_text import summarise_schedule

    paths, given = out or [], None if plan is None else given_plan(plan, "--plan")
    refuse_overwriting(file, *paths)
    writers = [writer_for(path) for path in paths]
    problem = options.load_instance(file, overrides)
    with working_from(file, given, as_json):
        answer = planning.schedule(
            problem,
            given,
            start=start,
            until=until,
            usage_per_day=usage_per_day,
            last_service=last_service,
            seed=seed,
            sheet=sheet,
            encoding=encoding,
            dates=dates,
            columns=column_roles(column),
            words=word_meanings(word),
        )
    outputs = [(path, partial(writer, answer)) for path, writer in zip(paths, writers, strict=True)]
    deliver_answer(answer, summarise_schedule, as_json, *outputs)
